using ForecastService.Core.Forecasts;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Totals;

namespace ForecastService.UseCases.Replays;

/// <summary>Finds a forecast's actuals in the file. Those of a total are the sums of its parts'.</summary>
public sealed class FileActuals
{
    private readonly Series series;
    private readonly Dictionary<string, double[]> values;

    /// <param name="until">The first row that is not scored.</param>
    public FileActuals(Series series, int until, IReadOnlyDictionary<string, IReadOnlyList<string>>? totals)
    {
        this.series = series;
        values = series.Names.Zip(series.Values, (name, own) => (name, until < own.Length ? own[..until] : own)).ToDictionary();
        if (totals is null)
            return;
        var hierarchy = Hierarchy.Of(totals, totals.Values.SelectMany(parts => parts), "totals");
        foreach (string total in hierarchy.Order)
            values[total] = Sum(hierarchy.LeavesOf(total), until);
    }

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

    /// <summary>A part counts as zero before its first actual and after its last. A gap between them is a gap in the total.</summary>
    private double[] Sum(IReadOnlyList<string> leaves, int rows)
    {
        var sums = new double[rows];
        var hasPart = new bool[rows];
        foreach (double[] part in leaves.Select(leaf => values.GetValueOrDefault(leaf, [])))
        {
            for (int row = Gaps.FirstKnown(part), end = Gaps.EndOfKnown(part); row < end; row++)
                (sums[row], hasPart[row]) = (sums[row] + part[row], true);
        }

        return [.. sums.Select((sum, row) => hasPart[row] ? sum : double.NaN)];
    }
}
