using ForecastService.Core.Forecasts;
using ForecastService.Core.Streams;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Totals;

namespace ForecastService.UseCases.Replays;

/// <summary>Finds a forecast's actuals in the file. Those of a total are the sums of its parts'.</summary>
public sealed class FileActuals
{
    /// <summary>Rounded parts may miss their total by this share.</summary>
    private const double Rounding = 0.01;

    private readonly Series series;
    private readonly Dictionary<string, double[]> values;

    public FileActuals(Replay replay, IReadOnlyDictionary<string, IReadOnlyList<string>>? totals)
    {
        (series, int until) = (replay.Series, replay.Until);
        values = series.Names.Zip(series.Values, (name, own) => (name, until < own.Length ? own[..until] : own)).ToDictionary();
        if (totals is null)
            return;
        var hierarchy = Hierarchy.Of(totals, totals.Values.SelectMany(parts => parts), "totals");
        var forecasts = series.Names.Zip(replay.Outside?.Latest ?? []).ToDictionary();
        foreach (string total in hierarchy.Order)
            values[total] = Sum(hierarchy.LeavesOf(total), forecasts, until);
    }

    /// <summary>The totals whose own actuals in the file are not the sums of their parts', and at how many times.</summary>
    internal IEnumerable<(string Name, int Times)> Disagreements() =>
        from own in series.Names.Zip(series.Values)
        where series.Totals?.ContainsKey(own.First) == true
        let times = own.Second.Zip(values[own.First]).Count(pair => Math.Abs(pair.First - pair.Second) > Rounding * Math.Abs(pair.First))
        where times > 0
        select (own.First, times);

    /// <summary>Shows an observer the forecast on the file's own grid, with its actuals, [variable][step].</summary>
    /// <param name="firstRow">A forecast that starts earlier is not shown.</param>
    public void Show(Forecast forecast, Action<Forecast, double[][]> observe, int firstRow = 0)
    {
        int row = (int)(series.Grid.Locate(forecast.TimeOf(0), "file") - series.Start);
        if (row >= firstRow)
        {
            observe(
                forecast with { Grid = series.Grid, Start = series.Start + row },
                [.. forecast.Variables.Select(name => Gaps.Slice(values.GetValueOrDefault(name), row, forecast.Horizon))]);
        }
    }

    /// <summary>A part counts as zero before its first actual or forecast, and after its last. A gap between them is one in the total.</summary>
    private double[] Sum(IReadOnlyList<string> leaves, Dictionary<string, double[]> forecasts, int rows)
    {
        var sums = new double[rows];
        var hasPart = new bool[rows];
        foreach (string leaf in leaves.Where(values.ContainsKey))
        {
            double[] part = values[leaf], forecast = forecasts.GetValueOrDefault(leaf, part);
            int end = Math.Min(part.Length, Math.Max(Gaps.EndOfKnown(part), Gaps.EndOfKnown(forecast)));
            for (int row = Math.Min(Gaps.FirstKnown(part), Gaps.FirstKnown(forecast)); row < end; row++)
                (sums[row], hasPart[row]) = (sums[row] + part[row], true);
        }

        return [.. sums.Select((sum, row) => hasPart[row] ? sum : double.NaN)];
    }
}
