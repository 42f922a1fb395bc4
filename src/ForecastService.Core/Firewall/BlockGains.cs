using ForecastService.Core.Scoring;
using ForecastService.Core.TimeSeries;
using MathNet.Numerics.Distributions;

namespace ForecastService.Core.Firewall;

/// <summary>
/// The shrink-to-baseline gate for one variable and band: what each weight on a grid would have gained, block by block.
/// The frozen firewall counts all blocks alike; a stream lets old ones fade.
/// </summary>
public sealed class BlockGains
{
    /// <summary>The grid is 0.05, 0.10 … 1.</summary>
    public const int GridSize = 20;

    private const double Confidence = 0.9;

    private static readonly double[] Grid = [.. Enumerable.Range(0, GridSize).Select(WeightAt)];
    private static readonly double[] StudentQuantiles =
        [.. Enumerable.Range(1, 200).Select(freedom => StudentT.InvCDF(0, 1, freedom, Confidence))];

    /// <summary>Per weight, the sum of the blocks' gains.</summary>
    public double[] Sum { get; init; } = new double[GridSize];

    public double[] SumOfSquares { get; init; } = new double[GridSize];

    /// <summary>The sum of what each block still counts for.</summary>
    public double Mass { get; set; }

    public double MassOfSquares { get; set; }

    /// <summary>The number of equal blocks that would hold as much evidence.</summary>
    public double EffectiveBlocks() => Mass == 0 ? 0 : Mass * Mass / MassOfSquares;

    public bool IsEnough(int fewest = Blocks.Fewest) => EffectiveBlocks() >= fewest - 0.5;

    public static double WeightAt(int index) => (index + 1.0) / GridSize;

    public static int IndexOf(double weight) => (int)Math.Round(weight * GridSize) - 1;

    /// <summary>Adds what one value gains at each weight to a block's totals.</summary>
    public static void Accumulate(Span<double> block, Loss loss, double error, double proposal, int sign = 1)
    {
        double before = loss.Of(error);
        for (int i = 0; i < GridSize; i++)
            block[i] += sign * (before - loss.Of(error - Grid[i] * proposal));
    }

    /// <param name="block">Per weight, the block's gain.</param>
    /// <param name="retention">What earlier blocks still count for afterwards, as a share.</param>
    public void Add(ReadOnlySpan<double> block, double retention = 1)
    {
        for (int i = 0; i < GridSize; i++)
        {
            Sum[i] = retention * Sum[i] + block[i];
            SumOfSquares[i] = retention * SumOfSquares[i] + block[i] * block[i];
        }

        Mass = retention * Mass + 1;
        MassOfSquares = retention * retention * MassOfSquares + 1;
    }

    /// <summary>The weight whose gain has the highest lower bound; 0 if none is above zero.</summary>
    /// <param name="overlap">Multiplies the standard error.</param>
    /// <param name="least">What the lower bound must pass, in place of zero.</param>
    public double BestWeight(double overlap = 1, double confidence = Confidence, double least = 0)
    {
        double[] bounds = LowerBounds(overlap, confidence);
        return Best(i => bounds[i] > least, i => bounds[i]);
    }

    /// <summary>Of the weights whose lower bound is above zero, the one that gains most; 0 if there is none.</summary>
    public double LargestSureGain(double confidence = Confidence, int fewest = Blocks.Fewest)
    {
        double[] bounds = LowerBounds(overlap: 1, confidence, fewest);
        return Best(i => bounds[i] > 0, i => Sum[i]);
    }

    /// <summary>The largest weight whose lower bound is not under <paramref name="floor"/>; 0 if there is none.</summary>
    public double LargestAbove(double floor, double overlap, double confidence)
    {
        double[] bounds = LowerBounds(overlap, confidence);
        return Best(i => bounds[i] >= floor, i => i);
    }

    /// <summary>The same evidence with every gain multiplied by a factor, as when its units change.</summary>
    public BlockGains Scaled(double factor) => new()
    {
        Sum = [.. Sum.Select(sum => factor * sum)],
        SumOfSquares = [.. SumOfSquares.Select(sum => factor * factor * sum)],
        Mass = Mass,
        MassOfSquares = MassOfSquares,
    };

    private static double Best(Func<int, bool> passes, Func<int, double> merit) =>
        WeightAt(Enumerable.Range(0, GridSize).Where(passes).DefaultIfEmpty(-1).MaxBy(i => i < 0 ? 0 : merit(i)));

    /// <summary>Per weight, <c>mean − t·se</c>; NaN without enough blocks.</summary>
    private double[] LowerBounds(double overlap, double confidence, int fewest = Blocks.Fewest)
    {
        if (!IsEnough(fewest))
            return Gaps.Empty(GridSize);
        double blocks = EffectiveBlocks();
        int freedom = Math.Min((int)Math.Round(blocks) - 1, StudentQuantiles.Length);
        double t = confidence == Confidence
            ? StudentQuantiles[freedom - 1]
            : confidence == 0.5 ? 0
            : StudentT.InvCDF(0, 1, freedom, Math.Min(confidence, 1 - 1e-8));
        return [.. Sum.Zip(SumOfSquares, (sum, squares) =>
        {
            double mean = sum / Mass, variance = Math.Max(0, squares / Mass - mean * mean);
            return mean - overlap * t * Math.Sqrt(variance / (blocks - 1));
        })];
    }
}
