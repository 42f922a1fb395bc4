using ForecastService.Core.Streams;
using ForecastService.Core.Streams.State;

namespace ForecastService.Testing;

/// <summary>A stream's rows, as a database would keep them.</summary>
public sealed class KeptStream(StreamSettings settings)
{
    public SortedDictionary<long, byte[]> Rows { get; } = [];

    public byte[] Mark { get; set; } = StreamArchive.Blank;

    public Guid Revision { get; private set; }

    public StreamArchive Open() => StreamArchive.Open(settings, Mark, From(0), []);

    public Queue<(long, byte[])> From(long key) => new(Rows.Where(row => row.Key >= key).Select(row => (row.Key, row.Value)));

    public StateChanges Save(StreamArchive archive)
    {
        StateChanges changes = archive.Save(Revision);
        changes.Removed.ForEach(key => Rows.Remove(key));
        foreach (var (key, bytes) in changes.Written)
            Rows[key] = bytes;
        (Mark, Revision, settings) = (changes.Mark, Guid.NewGuid(), archive.Stream.Settings);
        return changes;
    }
}
