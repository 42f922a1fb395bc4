using ForecastService.Storage.Memory;

namespace ForecastService.Storage.Streams;

/// <summary>
/// Streams between their calls. They give way, the longest unused first, to each other and to any request that claims the memory.
/// </summary>
internal sealed class StreamCache : IDisposable
{
    private readonly Dictionary<string, LinkedListNode<(HeldStream Stream, long Bytes)>> byId = [];
    private readonly LinkedList<(HeldStream Stream, long Bytes)> byUse = [];
    private readonly MemoryBudget memory;
    private readonly long mostBytes;
    private long bytes;

    public StreamCache(long mostBytes, MemoryBudget memory)
    {
        this.mostBytes = mostBytes;
        this.memory = memory;
        memory.Claiming += ShrinkTo;
    }

    /// <summary>The stream leaves the cache, so that a call that fails halfway leaves nothing stale.</summary>
    public HeldStream? Take(string id)
    {
        lock (byId)
        {
            if (!byId.Remove(id, out var node))
                return null;
            byUse.Remove(node);
            bytes -= node.Value.Bytes;
            return node.Value.Stream;
        }
    }

    public void Put(HeldStream stream)
    {
        long size = StreamMemory.AtRest(stream.Stream.Size);
        if (mostBytes == 0)
            return;
        lock (byId)
        {
            Take(stream.Id);
            byId[stream.Id] = byUse.AddLast((stream, size));
            bytes += size;
        }

        // The latest stays even if it has outgrown the cache, while nothing else needs the memory.
        ShrinkTo(Math.Min(Math.Max(mostBytes, size), memory.Free));
    }

    public void Dispose() => memory.Claiming -= ShrinkTo;

    private void ShrinkTo(long most)
    {
        if (Interlocked.Read(ref bytes) <= most)
            return;
        lock (byId)
        {
            while (bytes > most && byUse.First is { } idlest)
                Take(idlest.Value.Stream.Id);
        }
    }
}
