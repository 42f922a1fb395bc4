using System.Numerics.Tensors;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.Windows;

/// <summary>A move from one level to another, far larger than any other as quick, after which a series has steadied.</summary>
/// <param name="From">The first row of the move.</param>
/// <param name="To">The first row at the new level.</param>
/// <param name="Stretch">What the new level has made of the swings about it.</param>
internal sealed record LevelShift(int From, int To, int Block, double Before, double After, double Stretch)
{
    /// <summary>A shift is this many times as large as any other change that was as quick and as lasting.</summary>
    private const double FarOut = 3;

    /// <summary>The longest move, in blocks, and the fewest values before it.</summary>
    private const int MostBlocks = 6, FewestBefore = 8;

    /// <summary>The share of the move at each end that does not count towards its length, being hard to tell from noise.</summary>
    private const double Edge = 0.1;

    /// <summary>A series has steadied once it has stayed within the first share of the move, for the second share of its length.</summary>
    private const double Stray = 0.25, Stay = 0.25;

    /// <summary>Null if there is none.</summary>
    /// <param name="block">The steps over which a level is taken: a short season, or a few steps.</param>
    public static LevelShift? Find(double[] series, int block)
    {
        int first = Gaps.FirstKnown(series), end = Gaps.EndOfKnown(series);

        // Rare sales have no level to speak of.
        if (end - first < FewestBefore + 3 * block || 2 * series.AsSpan().Count(0.0) > end - first)
            return null;
        double[] values = Gaps.Fill(series[first..end]), means = Means(values, block);
        bool isPositive = means.Min() > 0;
        if (Move(isPositive ? Array.ConvertAll(means, Math.Log) : means, MostBlocks * block) is not var (a, b))
            return null;

        int margin = (int)Math.Round(Edge * (b - a)), from = a + block / 2 - margin, to = Math.Min(b + block / 2 + margin, means.Length - 1);
        if (from < to - from + block)
            return null;
        double[] before = values[Math.Max(0, from - 2 * block)..from], after = values[to..Math.Min(values.Length, to + 2 * block)];

        // A launch or a closure is a matter of the series' lifetime.
        if (before.Average() == 0 || after.Average() == 0)
            return null;

        // Swings grow with the level, with its root as counts do, or not at all.
        double ratio = isPositive ? after.Average() / before.Average() : 1, swings = Swing(values[to..], block) / Swing(values[..from], block);
        double stretch = double.IsNormal(swings) && values.Length - to > FewestBefore
            ? new[] { ratio, Math.Sqrt(ratio), 1 }.MinBy(candidate => Math.Abs(Math.Log(candidate / swings)))
            : ratio;
        return new LevelShift(first + from, first + to, block, before.Average(), after.Average(), stretch);
    }

    /// <summary>The series as if it had always been at the new level. The steps of the move repeat those before them.</summary>
    public double[] Applied(double[] series)
    {
        double[] moved = [.. series];
        bool isNonNegative = !series.Any(value => value < 0);
        for (int row = 0, back = (To - From + Block - 1) / Block * Block; row < To; row++)
        {
            double value = After + Stretch * (series[row < From ? row : row - back] - Before);
            moved[row] = isNonNegative ? Math.Max(0, value) : value;
        }

        return moved;
    }

    private static double[] Means(double[] values, int block)
    {
        var means = new double[values.Length - block + 1];
        for (int i = 0; i < means.Length; i++)
            means[i] = TensorPrimitives.Average<double>(values.AsSpan(i, block));
        return means;
    }

    /// <summary>The mean change from step to step, over the last few blocks.</summary>
    private static double Swing(double[] values, int block) =>
        values.Skip(1).Zip(values, (next, value) => Math.Abs(next - value)).TakeLast(Math.Max(24, 4 * block)).DefaultIfEmpty().Average();

    /// <returns>The last of the levels before the largest move and the first after it, if that move is a shift.</returns>
    private static (int Before, int After)? Move(double[] levels, int longest)
    {
        int last = levels.Length - 1;
        double Change(int from, int steps, int until) => Math.Abs(levels[Math.Min(from + steps, until)] - levels[from]);
        int start = Enumerable.Range(0, last).MaxBy(i => Change(i, longest, last)), stop = Math.Min(start + longest, last);
        double size = levels[stop] - levels[start];
        double Progress(int i) => (levels[i] - levels[start]) / size;
        if (size == 0)
            return null;

        int b = Enumerable.Range(start, stop - start + 1).First(i => Progress(i) >= 1 - Edge);
        int a = Enumerable.Range(start, b - start).Last(i => Progress(i) <= Edge), span = b - a;
        if (a < Math.Max(FewestBefore, 2 * span) || last - b < Stay * span
            || Enumerable.Range(b, last - b + 1).Any(i => Math.Abs(Progress(i) - 1) > Stray))
            return null;

        // A dip that was over sooner than this move has lasted, such as a holiday week, is no rival to it.
        int stay = Math.Min(last - b, span);
        double Lasting(int i, int from, int until) =>
            Math.Min(Change(i, span, until), Change(Math.Max(from, i - stay), span + 2 * stay, until));
        double others = Enumerable.Range(0, last).Max(i => i < a ? Lasting(i, 0, a) : i >= b ? Lasting(i, b, last) : 0);
        return Math.Abs(levels[b] - levels[a]) > FarOut * others ? (a, b) : null;
    }
}
