using System.Runtime.InteropServices;
using ForecastService.Core.Scoring;
using Google.Protobuf;

namespace ForecastService.Core.Streams.State;

/// <summary>A <see cref="Scorer"/> in a stream's books.</summary>
internal static class StoredTotals
{
    public static Stored.Totals Save(this Scorer scorer) => new()
    {
        Windows = scorer.Windows,
        Cells = Pack(scorer.Cells),
        Coverage =
        {
            scorer.Coverage.Select(level => new Stored.Coverage
            {
                Level = (double)level.Key,
                Count = { level.Value.Select(band => band.Count) },
                Inside = { level.Value.Select(band => band.Inside) },
            }),
        },
    };

    public static ByteString Pack(LossTotals[] cells) => ByteString.CopyFrom(MemoryMarshal.AsBytes(Array.ConvertAll(cells, Format2Totals.Of).AsSpan()));

    /// <summary>Variables that were added since it was stored have no totals yet.</summary>
    public static Scorer Restore(Stored.Totals? stored, StreamSettings settings)
    {
        var scorer = new Scorer(settings.Variables, settings.Horizon, settings.Loss) { Windows = stored?.Windows ?? 0 };
        foreach (var (i, cell) in MemoryMarshal.Cast<byte, Format2Totals>(stored is null ? [] : stored.Cells.Span).ToArray().Index())
            scorer.Cells[i] = cell.Upgraded();
        foreach (Stored.Coverage level in stored?.Coverage ?? [])
        {
            for (int i = 0; i < level.Count.Count; i++)
                scorer.CoverageAt((decimal)level.Level)![i] = new CoverageTotals(level.Count[i], level.Inside[i]);
        }

        return scorer;
    }
}
