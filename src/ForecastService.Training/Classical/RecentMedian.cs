using ForecastService.Training.Tensors;

namespace ForecastService.Training.Classical;

/// <summary>
/// The median of each phase over the last cycles. With a season of 1, that of the last values; with one cycle, naive.
/// </summary>
internal sealed class RecentMedian(int season, int cycles, int horizon) : IClassical
{
    /// <summary>The median of [series, any, count] over its last axis, which stays.</summary>
    public static Tensor Median(Tensor values, int count)
    {
        Tensor upper = values.Largest(count / 2 + 1);
        return (upper.Slice(2, count / 2, 1) + upper.Slice(2, (count - 1) / 2, 1)) / 2;
    }

    public Tensor Forward(History history)
    {
        Tensor median = Median(history.Last(cycles * season).Values.Reshape(-1, cycles, season).Permute(0, 2, 1), cycles);
        return median.Reshape(-1, season).Gather(1, [.. Enumerable.Range(0, horizon).Select(step => (long)(step % season))]);
    }
}
