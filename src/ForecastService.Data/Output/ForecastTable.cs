using ForecastService.Core.Calendars;
using ForecastService.Core.Correction;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Intervals;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Data.Output;

/// <summary>What a <see cref="ForecastTable"/> may have besides its usual rows and columns.</summary>
[Flags]
public enum RowExtras
{
    None = 0,

    /// <summary>A row for each quantile of a set, which a column names.</summary>
    Quantile = 1,

    /// <summary>A column <c>by-NAME</c> for each stage, and <c>reason</c>.</summary>
    Reasons = 2,

    /// <summary>The rows that have no actual, in a log with times of issue.</summary>
    Unscored = 4,
}

/// <summary>Forecasts in the long layout of Nixtla's libraries, in the file's own units.</summary>
public sealed class ForecastTable
{
    private static readonly Part[] Parts = Enum.GetValues<Part>();

    private readonly TableWriter table;
    private readonly IReadOnlyList<decimal> levels;
    private readonly Func<long, string, string?>? issueTimes;
    private readonly RowExtras extras;
    private readonly int wideCount;

    /// <param name="grid">That of the forecasts, which gives the times their type.</param>
    /// <param name="prefix">What stands before the name of each interval's column.</param>
    /// <param name="issueTimes">From <see cref="IssueTimes"/>. The rows of a log that are scored then go with their time of issue.</param>
    /// <param name="wideQuantiles">Those of the forecasts, if each is to be a column beside the forecast.</param>
    public ForecastTable(
        TableWriter table,
        TimeGrid? grid,
        IReadOnlyList<decimal> levels,
        string prefix,
        Func<long, string, string?>? issueTimes = null,
        RowExtras extras = RowExtras.None,
        IReadOnlyList<decimal>? wideQuantiles = null)
    {
        this.table = table;
        this.levels = levels;
        this.issueTimes = issueTimes;
        this.extras = extras;
        HasIssued = issueTimes is not null && prefix.Length == 0;
        wideCount = wideQuantiles?.Count ?? 0;
        IEnumerable<string> bounds = levels.SelectMany(Headings).Concat(wideQuantiles?.Select(QuantileHeading) ?? []);
        string[] numbers =
        [
            .. extras.HasFlag(RowExtras.Quantile) ? ["quantile"] : Array.Empty<string>(),
            "y", "baseline", "forecast", .. bounds.Select(heading => prefix + heading),
        ];
        OutputColumn[] reasons = [.. Parts.Select(part => OutputColumn.Number($"by-{part.Name()}")), OutputColumn.Text("reason")];
        table.Begin("forecasts", [
            OutputColumn.Text("unique_id"),
            OutputColumn.Time("ds", grid),
            OutputColumn.Time("cutoff", grid),
            .. numbers.Select(OutputColumn.Number),
            .. HasIssued ? [IssuedColumn(grid)] : Array.Empty<OutputColumn>(),
            .. extras.HasFlag(RowExtras.Reasons) ? reasons : [],
        ]);
    }

    /// <summary>The ways to name the intervals' columns.</summary>
    public static IReadOnlyList<string> Namings { get; } = ["plain", "nixtla"];

    /// <summary>Nixtla's tools would take one more column for a model.</summary>
    private bool HasIssued { get; }

    /// <summary>A variable's time of issue, by the grid position of its forecast's start; null if the file has none.</summary>
    public static Func<long, string, string?>? IssueTimes(Series series, OutsideForecasts? outside)
    {
        if (outside?.Issued is not [{ IssueTimes: not null }, ..] issued)
            return null;
        var places = series.Names.Index().ToDictionary(name => name.Item, name => name.Index);
        var times = issued.ToDictionary(
            forecast => series.Start + forecast.Row,
            forecast => (Own: forecast.IssueTimes!, Any: forecast.IssueTimes!.Max(StringComparer.Ordinal)));

        // A total is issued with the last of its parts.
        return (start, name) => (places.TryGetValue(name, out int v) ? times[start].Own[v] : null) ?? times[start].Any;
    }

    /// <summary>How many rows a file's forecasts will make, before any is corrected.</summary>
    /// <param name="starts">The rows at which they start.</param>
    /// <param name="until">The first row whose actuals are not used.</param>
    public static long CountRows(Series series, OutsideForecasts outside, IEnumerable<int> starts, int until)
    {
        HashSet<int> chosen = [.. starts];
        long rows = 0;
        foreach (IssuedForecast forecast in outside.Issued.Where(forecast => chosen.Contains(forecast.Row)))
        {
            for (int v = 0; v < forecast.Values.Count; v++)
            {
                for (int cell = 0; cell < forecast.Values[v].Length; cell++)
                {
                    int row = forecast.Row + cell % forecast.Length;
                    bool isScored = row < Math.Min(until, series.Rows) && !double.IsNaN(series.Values[v][row]);
                    rows += !double.IsNaN(forecast.Values[v][cell]) && (isScored || forecast.IssueTimes is null) ? 1 : 0;
                }
            }
        }

        return rows;
    }

    /// <summary>What stands before <c>lo-90</c> under a choice of <see cref="Namings"/>; null if it is none of them.</summary>
    public static string? PrefixOf(string? naming) => naming switch
    {
        null or "plain" => "",
        "nixtla" => "forecast-",
        _ => null,
    };

    public static string[] Headings(decimal level) => [$"lo-{Levels.Name(level)}", $"hi-{Levels.Name(level)}"];

    public static string QuantileHeading(decimal quantile) => $"q-{Levels.Name(100 * quantile)}";

    /// <param name="actuals">[variable][step]</param>
    public void Write(Forecast forecast, double[][] actuals)
    {
        string cutoff = forecast.TimeOf(-1 - forecast.Delay);
        string[] times = [.. Enumerable.Range(0, forecast.Horizon).Select(forecast.TimeOf)];
        Interval?[] intervals =
            [.. levels.Select(level => forecast.Intervals.FirstOrDefault(interval => interval.Level == level))];
        IReadOnlyList<QuantileForecast> quantiles =
            forecast.Quantiles.Count > wideCount ? forecast.Quantiles : [new(double.NaN, forecast.Values, forecast.Baseline)];
        bool needsActual = issueTimes is not null && !extras.HasFlag(RowExtras.Unscored);
        for (int v = 0; v < forecast.Variables.Count; v++)
        {
            for (int cell = 0; cell < times.Length * quantiles.Count; cell++)
            {
                var (h, q) = Math.DivRem(cell, quantiles.Count);
                if (double.IsNaN(quantiles[q].Baseline[v][h]) || (needsActual && double.IsNaN(actuals[v][h])))
                    continue;
                table.Text(forecast.Variables[v]);
                table.Text(times[h]);
                table.Text(cutoff);
                if (extras.HasFlag(RowExtras.Quantile))
                    table.Number(quantiles[q].Level);
                table.Number(actuals[v][h]);
                table.Number(quantiles[q].Baseline[v][h]);
                table.Number(quantiles[q].Values[v][h]);
                foreach (Interval? interval in intervals)
                {
                    table.Number(interval?.Lower[v][h] ?? double.NaN);
                    table.Number(interval?.Upper[v][h] ?? double.NaN);
                }

                for (int wide = 0; wide < wideCount; wide++)
                    table.Number(forecast.Quantiles[wide].Values[v][h]);
                if (HasIssued)
                    table.Text(issueTimes!(forecast.Start, forecast.Variables[v]));
                if (extras.HasFlag(RowExtras.Reasons))
                    WriteReasons(forecast, v, h, q);
                table.EndRow();
            }
        }
    }

    /// <summary>A stage that did not act has 0, and all are empty where the stages were not kept.</summary>
    private void WriteReasons(Forecast forecast, int v, int h, int q)
    {
        Span<double> changes = stackalloc double[Parts.Length];
        changes.Fill(forecast.Reasons is null ? double.NaN : 0);
        foreach (var (part, change) in forecast.Reasons?[v].Parts ?? [])
            changes[(int)part] += change[q * forecast.Horizon + h];
        foreach (double change in changes)
            table.Number(change);
        table.Text(ReasonWords.Sentence(forecast, v, h, q));
    }

    /// <summary>Times of issue are on the grid's axis, which has an offset only where it counts elapsed time.</summary>
    private static OutputColumn IssuedColumn(TimeGrid? grid) => grid is CalendarGrid calendar
        ? calendar.CountsElapsedTime ? OutputColumn.Time("issued", grid) : new("issued", ColumnType.Time)
        : OutputColumn.Number("issued");
}
