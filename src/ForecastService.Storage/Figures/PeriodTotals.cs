using System.Runtime.InteropServices;
using ForecastService.Core.Firewall;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;

namespace ForecastService.Storage.Figures;

/// <summary>The sums from which a period's figures follow. Losses are kept by cell, since NDR cannot be had from anything coarser.</summary>
internal sealed class PeriodTotals(StreamSettings settings)
{
    /// <summary>Callers choose the levels, so their number must be bounded.</summary>
    private const int MostLevels = 20;

    private readonly CellTotals[] cells = new CellTotals[settings.Variables.Count * settings.Horizon];
    private readonly SortedDictionary<double, CoverageTotals[]> coverage = [];

    public int Bands { get; } = Band.IndexOf(settings.Horizon - 1) + 1;

    public IEnumerable<double> Levels => coverage.Keys;

    /// <param name="bytes">From <see cref="ToBytes"/>; empty for a period with nothing in it.</param>
    public static PeriodTotals Read(StreamSettings settings, byte[] bytes) => new PeriodTotals(settings).Add(bytes);

    public CellTotals Cell(int variable, int step) => cells[variable * settings.Horizon + step];

    public CoverageTotals Coverage(double level, int variable, int band) => coverage[level][variable * Bands + band];

    public void Add(in Settlement value)
    {
        cells[value.Variable * settings.Horizon + value.Step] += new CellTotals(
            1, value.Served == value.Baseline ? 0 : 1, settings.Loss.Of(value.Actual - value.Baseline), settings.Loss.Of(value.Actual - value.Served));
        for (int i = 0; i < value.Levels.Count; i++)
        {
            if ((value.WithInterval >> i & 1) == 1 && At((double)value.Levels[i]) is { } counts)
                counts[value.Variable * Bands + Band.IndexOf(value.Step)] += new CoverageTotals(1, value.Covered >> i & 1);
        }
    }

    public PeriodTotals Add(ReadOnlySpan<byte> bytes)
    {
        if (bytes.IsEmpty)
            return this;

        ReadOnlySpan<CellTotals> added = Take<CellTotals>(ref bytes, cells.Length);
        for (int i = 0; i < cells.Length; i++)
            cells[i] += added[i];
        while (!bytes.IsEmpty)
        {
            CoverageTotals[]? counts = At(Take<double>(ref bytes, 1)[0]);
            ReadOnlySpan<CoverageTotals> more = Take<CoverageTotals>(ref bytes, settings.Variables.Count * Bands);
            for (int i = 0; i < counts?.Length; i++)
                counts[i] += more[i];
        }

        return this;
    }

    /// <summary>The cells, [variable, step], then each level and its counts, [variable, band]. This is a stored format.</summary>
    public byte[] ToBytes()
    {
        using var bytes = new MemoryStream();
        bytes.Write(MemoryMarshal.AsBytes(cells.AsSpan()));
        foreach (var (level, counts) in coverage)
        {
            bytes.Write(BitConverter.GetBytes(level));
            bytes.Write(MemoryMarshal.AsBytes(counts.AsSpan()));
        }

        return bytes.ToArray();
    }

    private static ReadOnlySpan<T> Take<T>(ref ReadOnlySpan<byte> bytes, int count)
        where T : struct
    {
        ReadOnlySpan<T> taken = MemoryMarshal.Cast<byte, T>(bytes)[..count];
        bytes = bytes[MemoryMarshal.AsBytes(taken).Length..];
        return taken;
    }

    private CoverageTotals[]? At(double level) =>
        coverage.GetValueOrDefault(level) ?? (coverage.Count < MostLevels ? coverage[level] = new CoverageTotals[settings.Variables.Count * Bands] : null);
}

internal readonly record struct CellTotals(long Values, long Changed, double BaselineLoss, double Loss)
{
    public static CellTotals operator +(CellTotals a, CellTotals b) =>
        new(a.Values + b.Values, a.Changed + b.Changed, a.BaselineLoss + b.BaselineLoss, a.Loss + b.Loss);
}

internal readonly record struct CoverageTotals(long Values, long Inside)
{
    public static CoverageTotals operator +(CoverageTotals a, CoverageTotals b) => new(a.Values + b.Values, a.Inside + b.Inside);
}
