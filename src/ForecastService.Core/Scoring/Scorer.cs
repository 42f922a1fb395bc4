using ForecastService.Core.Forecasts;
using ForecastService.Core.Intervals;

namespace ForecastService.Core.Scoring;

/// <summary>Sums errors per cell, in each variable's own units. Its size does not grow with the number of forecasts.</summary>
public sealed class Scorer(IReadOnlyList<string> variables, int horizon, Loss loss)
{
    private readonly LossTotals[] cells = new LossTotals[variables.Count * horizon];
    private readonly SortedDictionary<decimal, (long Inside, long Count)> coverage = [];
    private long windows;

    /// <summary>Scores a forecast against its actuals, [variable][step]. Gaps on either side are left out.</summary>
    public void Add(Forecast forecast, IReadOnlyList<double[]> actuals)
    {
        bool scored = false;
        for (int v = 0; v < variables.Count; v++)
        {
            double[] actual = actuals[v], baseline = forecast.Baseline[v], corrected = forecast.Values[v];
            for (int h = 0; h < horizon; h++)
            {
                if (double.IsNaN(actual[h] - baseline[h]))
                    continue;
                cells[v * horizon + h].Add(actual[h], baseline[h], corrected[h]);
                scored = true;
            }
        }

        windows += scored ? 1 : 0;
        foreach (Interval interval in forecast.Intervals)
            AddCoverage(interval, actuals);
    }

    /// <summary>The score, with each variable divided by its scale; null if nothing was scored.</summary>
    public Score? ToScore(IReadOnlyList<double> scales) =>
        ScoreTable.Summarise(variables, cells, scales, loss, windows, coverage
            .Where(level => level.Value.Count > 0)
            .ToDictionary(level => Levels.Name(level.Key), level => (double)level.Value.Inside / level.Value.Count));

    /// <summary>[variable][step]: the share of each cell's loss that the correction removed, to a thousandth and no lower than −10.</summary>
    public float[][] CellGains() => [.. cells.Select(cell =>
        cell.Corrected(loss) == cell.Baseline(loss) ? 0 : (float)Math.Round(Math.Max(-10, 1 - cell.Corrected(loss) / cell.Baseline(loss)), 3)).Chunk(horizon)];

    private void AddCoverage(Interval interval, IReadOnlyList<double[]> actuals)
    {
        var (inside, count) = coverage.GetValueOrDefault(interval.Level);
        for (int v = 0; v < variables.Count; v++)
        {
            double[] actual = actuals[v], lower = interval.Lower[v], upper = interval.Upper[v];
            for (int h = 0; h < horizon; h++)
            {
                count += double.IsNaN(actual[h] - lower[h]) ? 0 : 1;
                inside += lower[h] <= actual[h] && actual[h] <= upper[h] ? 1 : 0;
            }
        }

        coverage[interval.Level] = (inside, count);
    }
}
