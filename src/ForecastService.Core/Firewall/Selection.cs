using ForecastService.Core.Scoring;

namespace ForecastService.Core.Firewall;

/// <summary>
/// The selection gate: a non-negative mix of proposers for each variable and band. It is cross-fitted, so that each
/// block can be judged under a mix that never saw it.
/// </summary>
internal sealed class Selection
{
    /// <summary>
    /// A few blocks say little about one variable, so its own mix is averaged with that of all variables together.
    /// </summary>
    private const double PooledShare = 0.5;

    /// <summary>Rounds of reweighting that turn least squares into least absolute errors.</summary>
    private const int AbsoluteRounds = 4;

    private readonly double[][][][] mixes; // [band][target][block left out, or the block count for none][proposer]

    public Selection(Blocks blocks, ClippedProposals clipped, Loss loss)
    {
        mixes = new double[clipped.Bands.Length][][][];
        for (int band = 0; band < mixes.Length; band++)
        {
            for (int round = 0; round < (loss.Degree == 2 ? 1 : AbsoluteRounds); round++)
            {
                var moments = new MixMoments[clipped.Targets][];
                Parallel.For(0, clipped.Targets, v => moments[v] = Measure(blocks, clipped, v, band, mixes[band]?[v][^1]));
                mixes[band] = CrossFit(moments, clipped.Proposers);
            }
        }
    }

    public double[] Mix(int target, int band, int? without = null) => mixes[band][target][without ?? ^1];

    /// <param name="previous">The mix of the round before, by whose absolute errors the values are reweighted.</param>
    private static MixMoments[] Measure(Blocks blocks, ClippedProposals clipped, int target, int band, double[]? previous)
    {
        Span<double> proposals = stackalloc double[clipped.Proposers];
        double smallest = 0.05 * clipped.TypicalError(target);
        var moments = new MixMoments[blocks.Items.Count];
        var (from, to) = clipped.Cells(target, band);
        for (int b = 0; b < moments.Length; b++)
        {
            moments[b] = new MixMoments(clipped.Proposers);
            foreach (Observation observation in blocks.Items[b])
            {
                for (int cell = from; cell < to; cell++)
                {
                    if (clipped.Read(observation, target, cell, proposals) is var error && !double.IsNaN(error))
                        moments[b].Add(
                            proposals,
                            error,
                            previous is null
                                ? 1
                                : 1 / (Math.Abs(error - ClippedProposals.Mixed(proposals, previous)) + smallest));
                }
            }
        }

        return moments;
    }

    private static double[][][] CrossFit(MixMoments[][] moments, int proposers)
    {
        int blocks = moments[0].Length;
        MixMoments[] totals =
            [.. moments.Select(own => own.Aggregate(new MixMoments(proposers), (sum, block) => sum.Add(block)))];
        double[][][] mixes = [.. moments.Select(_ => new double[blocks + 1][])];
        for (int without = 0; without <= blocks; without++)
        {
            var pooled = new MixMoments(proposers);
            for (int v = 0; v < moments.Length; v++)
            {
                MixMoments own = new MixMoments(proposers).Add(totals[v]);
                if (without < blocks)
                    own.Add(moments[v][without], -1);
                if (own.Energy > 0)
                    pooled.Add(own, 1 / own.Energy);
                mixes[v][without] = own.Solve();
            }

            double[] shared = pooled.Solve();
            foreach (double[][] own in mixes)
                own[without] = [.. own[without].Zip(
                    shared, (alone, together) => (1 - PooledShare) * alone + PooledShare * together)];
        }

        return mixes;
    }
}
