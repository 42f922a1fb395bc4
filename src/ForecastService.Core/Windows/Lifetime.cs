using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.Windows;

/// <summary>Tells the zeros before an item's launch, or since its last sale, from those between its sales.</summary>
internal static class Lifetime
{
    /// <summary>A run of zeros that the item's rate of sale would give less often than this is no part of its life.</summary>
    private const double Unlikely = 1e-5;

    private const int FewestSales = 3;

    /// <summary>Fewer zeros than this, or than so many days or weeks of them, may be a closure or an empty shelf.</summary>
    private const int FewestZeros = 8, FewestCycles = 4;

    /// <returns>The row from which the series is what it is now: its first sale, the zero after its last, or 0.</returns>
    public static int Start(double[] values, int season)
    {
        int first = Array.FindIndex(values, value => value > 0), last = Array.FindLastIndex(values, value => value > 0);
        if (first < 0 || !values.Contains(0) || values.Any(value => value < 0))
            return 0;

        int sales = 0, steps = 0, longest = 0;
        for (int row = first, run = 0; row <= last; row++)
        {
            run = values[row] > 0 ? 0 : values[row] == 0 ? run + 1 : run;
            longest = Math.Max(longest, run);
            sales += values[row] > 0 ? 1 : 0;
            steps += double.IsNaN(values[row]) ? 0 : 1;
        }

        // Laplace's rule of succession, for each zero in turn.
        bool IsApart(int zeros) => sales >= FewestSales && zeros > 2 * longest
            && Enumerable.Range(0, zeros).Sum(i => Math.Log((steps - sales + 1.0 + i) / (steps + 2 + i))) < Math.Log(Unlikely);

        int end = Gaps.EndOfKnown(values), since = values.AsSpan(last).Count(0.0);

        // Zeros at this time of the season before as well make it a seasonal item.
        if (since > 0 && since < season && end > season && end - 1 - season < first && values[end - 1 - season] == 0)
            return 0;
        bool isYearly = season is 1 or 4 or 12 or 52;
        return since >= (isYearly ? FewestZeros : FewestCycles * season) && IsApart(since) ? last + 1
            : IsApart(values.AsSpan(0, first).Count(0.0)) ? first
            : 0;
    }
}
