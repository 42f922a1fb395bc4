using System.Runtime.InteropServices;
using ForecastService.Core.Forecasts;

namespace ForecastService.Core.Verdicts;

/// <summary>Counts the actuals at or below each quantile, and between each pair of quantiles about the median.</summary>
internal sealed class CoverageTally
{
    private readonly Dictionary<double, (long All, long Before, long After)> below = [], between = [];

    public void Add(ScoredForecast scored, int v)
    {
        foreach (QuantileForecast upper in scored.Quantiles)
        {
            Count(below, upper.Level, scored.Actuals[v], v, lower: null, upper);
            if (upper.Level > 0.5 && Array.Find(scored.Quantiles, other => Math.Abs(other.Level + upper.Level - 1) < 1e-9) is { } lower)
                Count(between, Math.Round(upper.Level - lower.Level, 9), scored.Actuals[v], v, lower, upper);
        }
    }

    public Coverage[] Quantiles() => Shares(below);

    public Coverage[] Intervals() => Shares(between);

    private static void Count(
        Dictionary<double, (long All, long Before, long After)> counts, double level, double[] actuals, int v,
        QuantileForecast? lower, QuantileForecast upper)
    {
        ref var count = ref CollectionsMarshal.GetValueRefOrAddDefault(counts, level, out _);
        for (int h = 0; h < actuals.Length; h++)
        {
            double actual = actuals[h];
            if (double.IsNaN(actual + upper.Baseline[v][h] + (lower?.Baseline[v][h] ?? 0)))
                continue;
            count.All++;
            count.Before += actual <= upper.Baseline[v][h] && !(actual < lower?.Baseline[v][h]) ? 1 : 0;
            count.After += actual <= upper.Values[v][h] && !(actual < lower?.Values[v][h]) ? 1 : 0;
        }
    }

    private static Coverage[] Shares(Dictionary<double, (long All, long Before, long After)> counts) =>
    [
        .. from level in counts
           let count = level.Value
           where count.All > 0
           orderby level.Key
           select new Coverage(level.Key, (double)count.Before / count.All, (double)count.After / count.All),
    ];
}
