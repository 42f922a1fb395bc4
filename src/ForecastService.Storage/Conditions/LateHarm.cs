using ForecastService.Core.Streams;

namespace ForecastService.Storage.Conditions;

/// <summary>Harm in a stream's latest blocks of evidence that is both real and material.</summary>
/// <param name="Share">What the corrections added, over the baseline's loss on the same values.</param>
public sealed record LateHarm(long Values, double Share)
{
    /// <summary>Steady harm lasts three blocks, lies so many standard errors above none, and comes to this share of a usual block's loss.</summary>
    private const double StandardErrors = 3, LeastBlocks = 0.5;

    /// <summary>Sudden harm comes to the loss of so many usual blocks, and to more than the one worst value can count for.</summary>
    private const double SuddenBlocks = 3, SuddenValues = 10;

    /// <param name="blocks">Oldest first.</param>
    /// <returns>That of the shortest run of latest blocks that shows any; null if none does.</returns>
    public static LateHarm? In(IReadOnlyList<LateBlock> blocks)
    {
        double usual = blocks.Sum(block => block.BaselineLoss) / blocks.Count;
        for (int count = 1; count <= blocks.Count; count++)
        {
            LateBlock[] run = [.. blocks.TakeLast(count)];
            double[] excess = Array.ConvertAll(run, block => block.Loss - block.BaselineLoss);
            double total = excess.Sum(), mean = total / count;
            double standardError = Math.Sqrt(excess.Sum(own => (own - mean) * (own - mean)) / (count - 1) / count);
            bool isSteady = count >= 3 && total > LeastBlocks * usual && mean >= StandardErrors * standardError;
            if (isSteady || total >= Math.Max(SuddenBlocks * usual, SuddenValues))
                return new LateHarm(run.Sum(block => block.Values), total / run.Sum(block => block.BaselineLoss));
        }

        return null;
    }
}
