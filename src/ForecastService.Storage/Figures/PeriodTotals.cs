using System.Runtime.InteropServices;
using ForecastService.Core.Firewall;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;
using ForecastService.Core.Streams.State;

namespace ForecastService.Storage.Figures;

/// <summary>
/// A period's <see cref="Scorer"/> as it is stored: the cells, [variable, step], with the stream's own loss alone, then each
/// level and its counts, [variable, band]. Losses are kept by cell, since NDR cannot be had from anything coarser.
/// Once variables have been added to the stream, a period starts with minus the number that it has.
/// </summary>
internal static class PeriodTotals
{
    /// <param name="periods">Each from <see cref="Write"/>, or empty.</param>
    public static Scorer Read(StreamSettings settings, params IEnumerable<byte[]> periods)
    {
        var scorer = new Scorer(settings.Variables, settings.Horizon, settings.Loss);
        foreach (byte[] period in periods.Where(period => period.Length > 0))
            Add(scorer, settings, period, firstVariable: 0);
        return scorer;
    }

    /// <summary>Adds a period to a scorer of some or all of the stream's variables.</summary>
    public static void Add(Scorer scorer, StreamSettings settings, ReadOnlySpan<byte> bytes, int firstVariable)
    {
        int variables = MemoryMarshal.Read<long>(bytes) < 0
            ? (int)-Take<long>(ref bytes, 1)[0]
            : settings.Variables.Count - settings.Added;
        int bands = Band.Count(settings.Horizon), skipped = Math.Min(firstVariable, variables);
        ReadOnlySpan<Cell> cells = Take<Cell>(ref bytes, variables * settings.Horizon)[(skipped * settings.Horizon)..];
        for (int i = 0; i < Math.Min(cells.Length, scorer.Cells.Length); i++)
        {
            var (values, changed, before, after) = cells[i];
            scorer.Cells[i].Add(new LossTotals(values, changed, 0, 0, ErrorSums.OfLoss(before), ErrorSums.OfLoss(after), default));
        }

        while (!bytes.IsEmpty)
        {
            CoverageTotals[] counts = scorer.CoverageAt((decimal)Take<double>(ref bytes, 1)[0]) ?? [];
            ReadOnlySpan<CoverageTotals> more = Take<CoverageTotals>(ref bytes, variables * bands)[(skipped * bands)..];
            for (int i = 0; i < Math.Min(more.Length, counts.Length); i++)
                counts[i] += more[i];
        }
    }

    public static byte[] Write(Scorer scorer, StreamSettings settings)
    {
        using var bytes = new MemoryStream();
        if (settings.Added > 0)
            bytes.Write(BitConverter.GetBytes((long)-settings.Variables.Count));
        Loss loss = settings.Loss;
        Cell[] cells =
            [.. scorer.Cells.Select(cell => new Cell(cell.Count, cell.Changed, cell.Baseline(loss), cell.Corrected(loss)))];
        bytes.Write(MemoryMarshal.AsBytes(cells.AsSpan()));
        foreach (var (level, counts) in scorer.Coverage)
        {
            bytes.Write(BitConverter.GetBytes((double)level));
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

    /// <summary>The order of these fields is a stored format.</summary>
    private readonly record struct Cell(long Values, long Changed, double BaselineLoss, double Loss);
}
