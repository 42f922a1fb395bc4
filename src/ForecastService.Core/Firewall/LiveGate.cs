using ForecastService.Core.Scoring;
using ForecastService.Core.Streams.State;

namespace ForecastService.Core.Firewall;

/// <summary>
/// The shrink-to-baseline gate of one proposer, for one variable or for all, kept live. It is judged on what was proposed, whether
/// or not that was served, so a closed gate can reopen. The evidence and its lower bound are the frozen gate's, but any sure gain
/// opens it: the frozen gate asks for 1% because nothing will ever close it again, and no budget stands behind it.
/// </summary>
internal sealed class LiveGate(Stored.Gate state, int horizon, GateRules rules)
{
    /// <summary>A long good record is slow to turn, so the last three or so blocks can close the gate by themselves…</summary>
    private const double RecentRetention = 0.7;

    /// <summary>…when the proposal would have raised their loss by this share.</summary>
    private const double RecentHarm = 0.3;

    /// <summary>Gains stop here, so that their squares stay finite.</summary>
    private const double LargestGain = 1e150;

    public bool IsTripped => state.RecentGain < -RecentHarm * state.RecentLoss;

    public bool HasEvidence => state.Bands.Any(band => Evidence(band).IsEnough(rules.FewestBlocks));

    public double MeanWeight => state.Bands.Count == 0 ? 0 : Enumerable.Range(0, horizon).Average(Weight);

    public double Weight(int step) => IsTripped ? 0 : state.Bands[Band.IndexOf(step)].Weight;

    /// <summary>Notes a proposal. Those from before a <see cref="Reset"/> are no evidence.</summary>
    public void Watch(long start)
    {
        if (state.Bands.Count == 0)
            SetBands(_ => new BlockGains());
        state.Since = state.HasSince ? Math.Min(state.Since, start) : start;
    }

    /// <summary>Starts again from a model's evidence, or from none.</summary>
    /// <param name="unit">The loss in which that evidence is counted.</param>
    public void Reset(IReadOnlyList<BlockGains>? prior = null, double unit = 1)
    {
        state.ClearSince();
        state.Bands.Clear();
        state.RecentGain = state.RecentLoss = 0;
        if (prior is not null)
            SetBands(band => prior[band].Scaled(Math.Min(unit, LargestGain)));
    }

    /// <param name="error">What the earlier proposers left.</param>
    /// <param name="sign">-1 takes back what a revised actual had shown.</param>
    public void Observe(long start, int step, Loss loss, double error, double change, int sign = 1)
    {
        if (!state.HasSince || start < state.Since || !double.IsFinite(change + error))
            return;
        Stored.GateBand band = state.Bands[Band.IndexOf(step)];
        BlockGains.Accumulate(band.Block.AsSpan(), loss, error, change, sign);
        band.Count += sign;
        band.BlockLoss += sign * loss.Of(error);
    }

    public void CloseBlock()
    {
        Stored.GateBand[] observed = [.. state.Bands.Where(band => band.Count > 0)];
        if (observed.Length == 0)
            return;
        double gained = observed.Sum(band => band.Weight > 0 ? band.Block[BlockGains.IndexOf(band.Weight)] : 0);
        state.RecentGain = RecentRetention * state.RecentGain + gained;
        state.RecentLoss = RecentRetention * state.RecentLoss + observed.Sum(band => band.BlockLoss);
        foreach (Stored.GateBand band in observed)
        {
            foreach (ref double gain in band.Block.AsSpan())
                gain = Math.Clamp(gain / band.Count, -LargestGain, LargestGain);
            BlockGains gains = Evidence(band);
            gains.Add(band.Block.AsSpan(), rules.Retention);
            Judge(band, gains);
            band.Block.AsSpan().Clear();
            band.BlockLoss = band.Count = 0;
        }
    }

    private static BlockGains Evidence(Stored.GateBand band) => new()
    {
        Sum = band.Sum.AsSpan().ToArray(),
        SumOfSquares = band.SumOfSquares.AsSpan().ToArray(),
        Mass = band.Mass,
        MassOfSquares = band.MassOfSquares,
    };

    private void SetBands(Func<int, BlockGains> evidence)
    {
        for (int index = 0; index < Band.Count(horizon); index++)
        {
            state.Bands.Add(new Stored.GateBand { Block = { new double[BlockGains.GridSize] } });
            Judge(state.Bands[index], evidence(index));
        }
    }

    private void Judge(Stored.GateBand band, BlockGains gains)
    {
        gains.Sum.CopyTo(band.Sum.Sized(BlockGains.GridSize).AsSpan());
        gains.SumOfSquares.CopyTo(band.SumOfSquares.Sized(BlockGains.GridSize).AsSpan());
        band.Mass = gains.Mass;
        band.MassOfSquares = gains.MassOfSquares;
        band.Weight = gains.IsEnough(rules.FewestBlocks) ? gains.LargestSureGain(rules.Confidence, rules.FewestBlocks)
            : rules.StartsOpen ? 1
            : 0;
    }
}

/// <param name="Retention">What evidence still counts for after a block.</param>
/// <param name="Confidence">How sure a gain must be.</param>
/// <param name="StartsOpen">Whether it lets all through until it has evidence, for a proposer that has passed a test elsewhere.</param>
internal sealed record GateRules(double Retention, double Confidence, int FewestBlocks, bool StartsOpen = false)
{
    /// <summary>Evidence fades over about 120 blocks.</summary>
    public static GateRules Usual { get; } = new(1 - 1.0 / 120, 0.9, Blocks.Fewest);

    /// <summary>The shared learner improves from cycle to cycle, and its logs are short.</summary>
    public static GateRules Shared { get; } = new(0.97, 0.9, FewestBlocks: 3);

    /// <summary>
    /// A remark has passed its test, and need only go on gaining. The learners may soon take its place, so it is judged on late evidence.
    /// </summary>
    public static GateRules Remarks { get; } = new(0.85, 0.5, FewestBlocks: 2, StartsOpen: true);
}
