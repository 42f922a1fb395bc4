using ForecastService.Core.Calendars;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Intervals;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Data.Output;

/// <summary>Forecasts in the long layout of Nixtla's libraries, in the file's own units.</summary>
public sealed class ForecastTable
{
    private readonly TableWriter table;
    private readonly IReadOnlyList<decimal> levels;
    private readonly Dictionary<long, IReadOnlyList<string?>>? issueTimes;

    /// <param name="grid">That of the forecasts, which gives the times their type.</param>
    /// <param name="prefix">What stands before the name of each interval's column.</param>
    /// <param name="issueTimes">From <see cref="IssueTimes"/>. The rows of a log that are scored then go with their time of issue.</param>
    public ForecastTable(
        TableWriter table,
        TimeGrid? grid,
        IReadOnlyList<decimal> levels,
        string prefix,
        Dictionary<long, IReadOnlyList<string?>>? issueTimes = null)
    {
        this.table = table;
        this.levels = levels;
        this.issueTimes = issueTimes;
        HasIssued = issueTimes is not null && prefix.Length == 0;
        string[] numbers = ["y", "baseline", "forecast", .. levels.SelectMany(Headings).Select(heading => prefix + heading)];
        table.Begin("forecasts", [
            OutputColumn.Text("unique_id"),
            OutputColumn.Time("ds", grid),
            OutputColumn.Time("cutoff", grid),
            .. numbers.Select(OutputColumn.Number),
            .. HasIssued ? [IssuedColumn(grid)] : Array.Empty<OutputColumn>(),
        ]);
    }

    /// <summary>The ways to name the intervals' columns.</summary>
    public static IReadOnlyList<string> Namings { get; } = ["plain", "nixtla"];

    /// <summary>Nixtla's tools would take one more column for a model.</summary>
    private bool HasIssued { get; }

    /// <summary>By the grid position of each forecast's start, its variables' times of issue; null if the file has none.</summary>
    public static Dictionary<long, IReadOnlyList<string?>>? IssueTimes(Series series, OutsideForecasts? outside) =>
        outside?.Issued is [{ IssueTimes: not null }, ..] issued
            ? issued.ToDictionary(forecast => series.Start + forecast.Row, forecast => forecast.IssueTimes!)
            : null;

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

    /// <param name="actuals">[variable][step]</param>
    public void Write(Forecast forecast, double[][] actuals)
    {
        string cutoff = forecast.TimeOf(-1 - forecast.Delay);
        string[] times = [.. Enumerable.Range(0, forecast.Horizon).Select(forecast.TimeOf)];
        Interval?[] intervals =
            [.. levels.Select(level => forecast.Intervals.FirstOrDefault(interval => interval.Level == level))];
        for (int v = 0; v < forecast.Variables.Count; v++)
        {
            for (int h = 0; h < times.Length; h++)
            {
                if (double.IsNaN(forecast.Baseline[v][h]) || (issueTimes is not null && double.IsNaN(actuals[v][h])))
                    continue;
                table.Text(forecast.Variables[v]);
                table.Text(times[h]);
                table.Text(cutoff);
                table.Number(actuals[v][h]);
                table.Number(forecast.Baseline[v][h]);
                table.Number(forecast.Values[v][h]);
                foreach (Interval? interval in intervals)
                {
                    table.Number(interval?.Lower[v][h] ?? double.NaN);
                    table.Number(interval?.Upper[v][h] ?? double.NaN);
                }

                if (HasIssued)
                    table.Text(issueTimes![forecast.Start][v]);
                table.EndRow();
            }
        }
    }

    /// <summary>Times of issue are on the grid's axis, which has an offset only where it counts elapsed time.</summary>
    private static OutputColumn IssuedColumn(TimeGrid? grid) => grid is CalendarGrid calendar
        ? calendar.CountsElapsedTime ? OutputColumn.Time("issued", grid) : new("issued", ColumnType.Time)
        : OutputColumn.Number("issued");
}
