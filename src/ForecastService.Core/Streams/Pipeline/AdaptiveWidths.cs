using System.Numerics.Tensors;
using ForecastService.Core.Streams.State;

namespace ForecastService.Core.Streams.Pipeline;

/// <summary>
/// One variable's interval widths. Each step has a spread, its recent mean absolute error; a fading histogram records
/// each error as a multiple of the spread that was known when its forecast was made. A level's width is the spread times
/// that level's quantile, so every level follows the stream's own misses. A fleet's variables share one histogram.
/// </summary>
internal readonly struct AdaptiveWidths(Stored.Widths state)
{
    /// <summary>Bin 0 holds multiples below 2⁻⁸; the rest climb by an eighth of a doubling.</summary>
    private const int Bins = 129, BinsPerDoubling = 8, LowestPower = -8;

    /// <summary>Spreads fade over about 10 blocks, and the histogram over about 30.</summary>
    private const double SpreadRetention = 0.9, Retention = 1 - 1.0 / 30;

    private const int FewestBlocks = 4;

    /// <summary>NaN until the step has had an error.</summary>
    public double Spread(int step) => step < state.Sums.Count ? state.Sums[step] / state.Counts[step] : double.NaN;

    /// <param name="miss">The size of an error.</param>
    public void Measure(int step, int horizon, double miss)
    {
        // A spike is a miss, but should not widen every interval for weeks.
        double spread = Spread(step);
        state.Sums.Sized(horizon)[step] += spread > 0 ? Math.Min(miss, 20 * spread) : miss;
        state.Counts.Sized(horizon)[step]++;
    }

    public void Count(double miss, double spreadThen)
    {
        double place = Math.Ceiling(BinsPerDoubling * (Math.Log2(miss / spreadThen) - LowestPower));
        if (!double.IsNaN(spreadThen))
            state.Histogram.Sized(Bins)[miss == 0 ? 0 : (int)Math.Clamp(place, 0, Bins - 1)]++;
    }

    /// <summary>The multiple of the spread that holds the level, or NaN while too few errors have been seen.</summary>
    public double Multiple(decimal level)
    {
        Span<double> histogram = state.Histogram.AsSpan();
        double total = TensorPrimitives.Sum<double>(histogram), rank = (total + 1) * (double)level / 100;
        if (state.Blocks < FewestBlocks || rank > total)
            return double.NaN;

        int bin = 0;
        for (; bin < Bins - 1 && rank > histogram[bin]; bin++)
            rank -= histogram[bin];
        return bin == 0
            ? Math.Pow(2, LowestPower)
            : Math.Pow(2, LowestPower + (bin - 1 + Math.Min(1, rank / histogram[bin])) / BinsPerDoubling);
    }

    public void CloseBlock()
    {
        Span<double> histogram = state.Histogram.AsSpan(), sums = state.Sums.AsSpan(), counts = state.Counts.AsSpan();
        state.Blocks = Math.Min(FewestBlocks, state.Blocks + (TensorPrimitives.Sum<double>(histogram) > 0 ? 1 : 0));
        TensorPrimitives.Multiply(histogram, Retention, histogram);

        // A step with little left to forget keeps it, so that its spread stays defined.
        for (int step = 0; step < counts.Length; step++)
        {
            double retention = counts[step] > 1 ? SpreadRetention : 1;
            sums[step] *= retention;
            counts[step] *= retention;
        }
    }
}
