using ForecastService.Core.Firewall;
using ForecastService.Core.Scoring;

namespace ForecastService.Core.Streams;

/// <summary>
/// The shrink-to-baseline gate of one proposal for one variable, kept live. It is judged on what was proposed, whether
/// or not that was served, so a closed gate can reopen.
/// </summary>
internal sealed class LiveGate(int bands, Loss loss)
{
    /// <summary>Evidence fades over about 60 blocks.</summary>
    private const double Retention = 1 - 1.0 / 60;

    /// <summary>A long good record is slow to turn, so the last three or so blocks can close the gate by themselves…</summary>
    private const double RecentRetention = 0.7;

    /// <summary>…when the proposal would have raised their loss by this share.</summary>
    private const double RecentHarm = 0.1;

    /// <summary>Gains stop here, so that their squares stay finite.</summary>
    private const double LargestGain = 1e150;

    private readonly BlockGains[] gains = [.. Enumerable.Range(0, bands).Select(_ => new BlockGains())];
    private readonly double[] block = new double[bands * BlockGains.GridSize];
    private readonly long[] counts = new long[bands];
    private readonly double[] weights = new double[bands];
    private (double Gain, double Loss) recent;
    private double blockLoss;

    public bool IsTripped => recent.Gain < -RecentHarm * recent.Loss;

    public bool HasEvidence => gains.Any(band => band.EffectiveBlocks() >= Blocks.Fewest - 0.5);

    public double Weight(int band) => IsTripped ? 0 : weights[band];

    /// <summary>Starts again from a model's evidence, or from none.</summary>
    public void Reset(IReadOnlyList<BlockGains>? prior, double scale)
    {
        Array.Clear(block);
        Array.Clear(counts);
        (recent, blockLoss) = (default, 0);
        for (int band = 0; band < bands; band++)
        {
            gains[band] = prior?[band].Scaled(Math.Min(loss.Of(scale), LargestGain)) ?? new BlockGains();
            weights[band] = gains[band].BestWeight();
        }
    }

    public void Observe(int band, double error, double proposal)
    {
        BlockGains.Accumulate(Block(band), loss, error, proposal);
        counts[band]++;
        blockLoss += loss.Of(error);
    }

    public void CloseBlock()
    {
        if (!counts.AsSpan().ContainsAnyExcept(0))
            return;

        double gained = 0;
        for (int band = 0; band < bands; band++)
        {
            if (counts[band] == 0)
                continue;
            Span<double> gain = Block(band);
            gained += weights[band] > 0 ? gain[BlockGains.IndexOf(weights[band])] : 0;
            foreach (ref double value in gain)
                value = Math.Clamp(value / counts[band], -LargestGain, LargestGain);
            gains[band].Add(gain, Retention);
            weights[band] = gains[band].BestWeight();
        }

        recent = (RecentRetention * recent.Gain + gained, RecentRetention * recent.Loss + blockLoss);
        blockLoss = 0;
        Array.Clear(block);
        Array.Clear(counts);
    }

    public void Sync(Archive archive)
    {
        foreach (BlockGains band in gains)
        {
            var (mass, massOfSquares) = (band.Mass, band.MassOfSquares);
            archive.Sync(band.Sum.AsSpan());
            archive.Sync(band.SumOfSquares.AsSpan());
            archive.Sync(ref mass);
            archive.Sync(ref massOfSquares);
            (band.Mass, band.MassOfSquares) = (mass, massOfSquares);
        }

        archive.Sync(block.AsSpan());
        archive.Sync(counts.AsSpan());
        archive.Sync(weights.AsSpan());
        archive.Sync(ref recent.Gain);
        archive.Sync(ref recent.Loss);
        archive.Sync(ref blockLoss);
    }

    private Span<double> Block(int band) => block.AsSpan(band * BlockGains.GridSize, BlockGains.GridSize);
}
