using ForecastService.Core.Streams.Requests;
using Google.Protobuf;

namespace ForecastService.Core.Streams.State;

/// <summary>What a store must write after some calls to a stream, all or nothing.</summary>
/// <param name="Mark">In place of the last one.</param>
/// <param name="Written">Pages are packed as they are asked for, which must be before the stream's next call.</param>
/// <param name="Settled">If it is time to sum the stream up, the values that have settled since that was last done; otherwise null.</param>
public sealed record StateChanges(byte[] Mark, IEnumerable<(long Key, byte[] Bytes)> Written, List<long> Removed, List<Settlement>? Settled);

/// <summary>
/// A stream as a mark and numbered rows. A routine call adds one row to the journal, with what it served and the accounts that it left.
/// Now and then, and after any other call, the pages of the variables that have changed are written too. To open a stream is to read its
/// pages and make the later calls again, which gives the learners the same numbers.
/// </summary>
public sealed class StreamArchive
{
    /// <summary>Row 0 is the head, and the pages follow it. The journal's rows are this far on.</summary>
    public const long Journal = 1L << 48;

    /// <summary>Pages are written after so many calls or values, which bounds the work of opening the stream.</summary>
    private const int MostCalls = 24, MostValues = 1_500_000;

    /// <summary>Summing up reads every open value, so where there are many it waits until a share of them has changed.</summary>
    private const int QuicklySummed = 10_000, SummedForEachChanged = 64;

    private readonly List<(StreamRequest? Request, StreamUpdate? Update)> unsaved = [];

    /// <summary>The rows that the store has.</summary>
    private readonly SortedSet<long> keys = [];

    private Stored.Mark mark = new();
    private List<Settlement> unsummed = [];
    private long unpagedValues, unsummedValues;

    /// <summary>The state that the pages hold. If the stream has another, all are written anew.</summary>
    private StreamState? paged;
    private bool isPaged;

    /// <summary>For a stream that is not stored yet.</summary>
    public StreamArchive(ForecastStream stream)
    {
        Stream = stream;
        stream.Called = Note;
    }

    /// <summary>The mark of a stream that has had no call, and has no rows.</summary>
    public static byte[] Blank => StateFormat.Write(new Stored.Mark());

    public ForecastStream Stream { get; }

    /// <summary>The key of the journal's next row.</summary>
    public long NextKey => Journal + mark.Calls + 1;

    private bool ArePagesDue => mark.Calls - mark.PagedCalls >= MostCalls || unpagedValues >= MostValues;

    /// <param name="rows">In the order of their keys. Each is let go of once it is read.</param>
    /// <param name="oldForecasts">The open forecasts that formats 1 and 2 kept apart.</param>
    /// <exception cref="NewerStateException" />
    public static StreamArchive Open(StreamSettings settings, byte[] mark, Queue<(long Key, byte[] Bytes)> rows, IEnumerable<byte[]> oldForecasts)
    {
        long[] keys = [.. rows.Select(row => row.Key)];
        StreamArchive archive = StateFormat.Of(mark) < StateFormat.Current
            ? new(Format2.Read(settings, mark, Drain(rows, long.MaxValue).Select(row => row.Bytes), oldForecasts))
            : OpenCurrent(settings, StateFormat.Read(mark, Stored.Mark.Parser), rows);
        archive.keys.UnionWith(keys);
        return archive;
    }

    /// <summary>Makes the calls that another copy has saved since this one's last.</summary>
    /// <param name="revision">That of the store when this copy was last like it.</param>
    /// <param name="rows">Those from <see cref="NextKey"/> on.</param>
    /// <returns>False if the journal does not lead from here to there. Nothing has then changed.</returns>
    public bool CatchUp(Guid revision, byte[] nextMark, Queue<(long Key, byte[] Bytes)> rows)
    {
        if (StateFormat.Of(nextMark) != StateFormat.Current || !isPaged)
            return false;
        Stored.Mark next = StateFormat.Read(nextMark, Stored.Mark.Parser);
        if (rows.Count == 0 || rows.Count != next.Calls - mark.Calls
            || new Guid(StateFormat.Read(rows.Peek().Bytes, Stored.Call.Parser).Revision.Span) != revision)
            return false;
        keys.UnionWith(rows.Select(row => row.Key));
        Redo(next, rows);
        return true;
    }

    /// <summary>What has changed since it was last saved. From then on it takes that as stored.</summary>
    /// <param name="revision">That of the store now, by which other copies know that they can follow.</param>
    public StateChanges Save(Guid revision)
    {
        var changes = new StateChanges([], [], [], null);
        bool isRoutine = isPaged && unsaved is [(not null, _)];
        mark.Calls++;
        long open = Stream.State is { } state ? state.Open.Sum(own => (long)own.Parts.Count * own.Leads.Length) : 0;
        long cells = (long)Stream.Settings.Variables.Count * Stream.Settings.Horizon;
        bool writesPages = !isRoutine || ArePagesDue;
        bool isSummed = writesPages || Math.Max(open, cells) <= Math.Max(QuicklySummed, SummedForEachChanged * unsummedValues);
        if (isRoutine)
        {
            Stored.Call call = StoredCalls.Save(Stream.State!, unsaved[0].Request!, unsaved[0].Update!);
            (call.Revision, call.IsSummed) = (ByteString.CopyFrom(revision.ToByteArray()), isSummed);
            changes = changes with { Written = [(Journal + mark.Calls, StateFormat.Write(call))] };
            keys.Add(Journal + mark.Calls);
        }

        if (writesPages)
            changes = WithPages(changes, keepsJournal: isRoutine);
        unsaved.Clear();
        return changes with { Mark = StateFormat.Write(mark), Settled = isSummed ? TakeUnsummed() : null };
    }

    private static StreamArchive OpenCurrent(StreamSettings settings, Stored.Mark mark, Queue<(long Key, byte[] Bytes)> rows)
    {
        Stored.Head head = rows.Count > 0 ? StateFormat.Read(rows.Dequeue().Bytes, Stored.Head.Parser) : new();
        ForecastStream stream = StoredPages.Restore(settings, head, shape => Drain(rows, Journal)
            .Select(row => ((int)(row.Key - 1) * shape.VariablesPerPage, StateFormat.Read(row.Bytes, Stored.Page.Parser))));
        var archive = new StreamArchive(stream) { paged = stream.State, isPaged = true, mark = new() { Calls = mark.PagedCalls } };
        archive.Redo(mark, rows);
        return archive.mark.Calls == mark.Calls ? archive : throw new InvalidDataException("The stream's journal is cut short.");
    }

    private static IEnumerable<(long Key, byte[] Bytes)> Drain(Queue<(long Key, byte[] Bytes)> rows, long before)
    {
        while (rows.TryPeek(out var row) && row.Key < before)
            yield return rows.Dequeue();
    }

    private void Redo(Stored.Mark next, Queue<(long Key, byte[] Bytes)> rows)
    {
        foreach (var (_, bytes) in Drain(rows, long.MaxValue).Where(row => row.Key == NextKey))
        {
            Stored.Call call = StateFormat.Read(bytes, Stored.Call.Parser);
            Count(StoredCalls.Redo(Stream, call));
            if (call.IsSummed)
                TakeUnsummed();
            if (++mark.Calls == next.PagedCalls)
                NotePaged();
        }

        mark.PagedCalls = next.PagedCalls;
    }

    private void Note(StreamRequest? request, StreamUpdate update)
    {
        // Of several calls none is kept, since they are not journalled.
        if (unsaved.Count > 0)
            unsaved[0] = default;
        else
            unsaved.Add((request, update));
        Count(update);
    }

    private void Count(StreamUpdate update)
    {
        long values = (long)update.Touched.Count * Stream.Settings.Horizon;
        (unpagedValues, unsummedValues) = (unpagedValues + values * Math.Max(1, Stream.Settings.Quantiles.Count), unsummedValues + values);
        unsummed.AddRange(update.Settlements.Where(value => value.Kind == SettlementKind.Settled));
    }

    private List<Settlement> TakeUnsummed()
    {
        List<Settlement> settled = unsummed;
        (unsummed, unsummedValues) = ([], 0);
        return settled;
    }

    /// <param name="keepsJournal">The calls since the pages were last written stay for one more round, for other copies to follow.</param>
    private StateChanges WithPages(StateChanges changes, bool keepsJournal)
    {
        StreamState? state = Stream.State;
        bool isWhole = !isPaged || state != paged;
        IEnumerable<int> pages = state is null ? []
            : isWhole ? Enumerable.Range(0, (state.Variables.Count + state.Shape.VariablesPerPage - 1) / state.Shape.VariablesPerPage)
            : state.ChangedPages.Order();
        long[] written = [0, .. pages.Select(page => page + 1L)];
        List<long> stale =
            [.. keys.GetViewBetween(isWhole ? 0 : Journal, keepsJournal ? Journal + mark.PagedCalls : long.MaxValue).Except(written)];
        keys.ExceptWith(stale);
        keys.UnionWith(written);
        (mark.PagedCalls, paged, isPaged) = (mark.Calls, state, true);
        NotePaged();
        IMessage Page(long key) => key == 0 ? StoredPages.SaveHead(Stream) : StoredPages.SavePage(state!, (int)key - 1);
        return changes with { Written = changes.Written.Concat(written.Select(key => (key, StateFormat.Write(Page(key))))), Removed = stale };
    }

    private void NotePaged()
    {
        unpagedValues = 0;
        Stream.State?.ChangedPages.Clear();
    }
}
