using System.Data.Common;
using ForecastService.Core.Streams;
using ForecastService.Core.Streams.State;
using ForecastService.Storage.Databases;
using ForecastService.Storage.Figures;
using ForecastService.Storage.Memory;

namespace ForecastService.Storage.Streams;

/// <summary>One call's way to its stream's rows.</summary>
/// <param name="locked">The transaction that holds the stream's lock, if the call has had to take that first.</param>
internal sealed class StreamRows(Database database, ForecastDb? locked)
{
    /// <summary>A smaller stream is read unasked. For a larger one, memory is claimed first, and more time allowed.</summary>
    private const long SmallBytes = 2 << 20;

    private const long PartBytes = 16 << 20;

    private const string IsWanted = "EXISTS (SELECT 1 FROM streams WHERE id = @id AND revision <> @known AND size <= @room)";

    /// <summary>One round trip. The revision is read again at the end, since each statement may see a later moment.</summary>
    private const string Sql = $"""
        SELECT revision, size FROM streams WHERE id = @id;
        SELECT generation, model, CASE WHEN @from = 0 THEN settings ELSE '' END, state, status, created, updated FROM streams
            WHERE id = @id AND {IsWanted};
        SELECT page, bytes FROM stream_pages WHERE stream = @id AND page >= @from AND {IsWanted} ORDER BY page;
        SELECT start, state FROM open_forecasts WHERE stream = @id AND @from = 0 AND {IsWanted};
        SELECT first, last, totals, (SELECT count(*) FROM stream_periods WHERE stream = @id) FROM stream_periods
            WHERE stream = @id AND {IsWanted} ORDER BY first DESC LIMIT 1;
        SELECT revision FROM streams WHERE id = @id
        """;

    /// <summary>The stream's stored size, as far as it is known.</summary>
    public long Size { get; private set; }

    public static Database For(Database database, long size) => size > SmallBytes ? database.WithLongTimeout : database;

    public Task<T> ReadAsync<T>(Func<ForecastDb, CancellationToken, Task<T>> work, CancellationToken cancellation) =>
        locked is null ? For(database, Size).ReadAsync(work, cancellation) : work(locked, cancellation);

    /// <inheritdoc cref="ForecastDb.CommitAsync"/>
    /// <param name="pages">
    /// They join the write. If they are many, they follow it in parts within one transaction, and are never all in memory.
    /// </param>
    public Task<bool> CommitAsync(StreamWrite write, IEnumerable<(long Key, byte[] Bytes)> pages, CancellationToken cancellation)
    {
        Size = write.Size;
        if (Size > PartBytes && pages.Skip(2).Any())
        {
            return locked is not null ? InPartsAsync(locked, write, pages, cancellation)
                : database.WithLongTimeout.WriteAsync(
                    StreamStore.Subject(write.Id), (db, token) => InPartsAsync(db, write, pages, token), cancellation);
        }

        foreach (var (key, bytes) in pages)
            write.Rows.First(rows => rows.Table == StreamTable.Pages).Write(key, bytes);
        return locked?.CommitAsync(write, cancellation)
            ?? For(database, Size).ExecuteAsync((db, token) => db.CommitAsync(write, token), cancellation);
    }

    /// <summary>Brings a copy up to date, by the journal if other replicas have called the stream.</summary>
    /// <returns>False if it must be read anew.</returns>
    /// <exception cref="NotFoundException" />
    public async Task<bool> CatchUpAsync(HeldStream held, MemoryBudget.Account memory, CancellationToken cancellation)
    {
        var (revision, found) =
            await ReadAsync((db, token) => FetchAsync(db, held.Id, held.Revision, held.Archive.NextKey, long.MaxValue, token), cancellation);
        if (found is null)
            return revision == held.Revision;
        memory.ClaimUpTo(StreamMemory.ForCall(held.Stream.Size));
        if (!held.Archive.CatchUp(held.Revision, found.Mark, found.Rows))
            return false;
        (held.Revision, held.Updated, held.Brief, held.Figures) = (revision, found.Updated, found.Status, found.Figures);
        return true;
    }

    /// <returns>Null if another call changed it meanwhile.</returns>
    /// <exception cref="NotFoundException" />
    public async Task<HeldStream?> LoadAsync(string id, MemoryBudget.Account memory, CancellationToken cancellation)
    {
        var (revision, found) = await ReadAsync((db, token) => FetchAsync(db, id, Guid.Empty, from: 0, SmallBytes, token), cancellation);
        if (Size > SmallBytes)
        {
            long room = Size + Size / 4;
            memory.ClaimUpTo(room);
            (revision, found) = await ReadAsync((db, token) => FetchAsync(db, id, Guid.Empty, from: 0, room, token), cancellation);
        }

        return found is null ? null : new HeldStream
        {
            Id = id,
            Generation = found.Generation,
            Model = found.Model,
            Created = found.Created,
            Updated = found.Updated,
            Revision = revision,
            Brief = found.Status,
            Figures = found.Figures,
            OldForecasts = [.. found.OldForecasts.Select(row => row.Key)],
            Archive = StreamArchive.Open(
                StoredJson.Read<StreamSettings>(found.Settings), found.Mark, found.Rows, found.OldForecasts.Select(row => row.Bytes)),
        };
    }

    private static async Task<bool> InPartsAsync(
        ForecastDb db, StreamWrite write, IEnumerable<(long Key, byte[] Bytes)> pages, CancellationToken cancellation)
    {
        if (!await db.CommitAsync(write, cancellation))
            return false;
        using IEnumerator<(long Key, byte[] Bytes)> page = pages.GetEnumerator();
        for (bool hasMore = page.MoveNext(); hasMore;)
        {
            RowChanges[] rows = [.. StreamTable.All.Select(table => new RowChanges(table))];
            for (long bytes = 0; hasMore && bytes < PartBytes; hasMore = page.MoveNext())
            {
                rows.First(own => own.Table == StreamTable.Pages).Write(page.Current.Key, page.Current.Bytes);
                bytes += page.Current.Bytes.Length;
            }

            StreamWrite part =
                write with { Revision = write.NextRevision, RecordId = Guid.Empty, Settings = "", Summary = "", Rows = rows, Records = [] };
            if (!await db.CommitAsync(part, cancellation))
                throw new InvalidOperationException("The stream changed while its lock was held.");
        }

        return true;
    }

    private static async Task<Queue<(long Key, byte[] Bytes)>> NextRowsAsync(DbDataReader reader, CancellationToken cancellation)
    {
        Queue<(long, byte[])> rows = [];
        await reader.NextResultAsync(cancellation);
        while (await reader.ReadAsync(cancellation))
            rows.Enqueue((reader.GetInt64(0), reader.GetFieldValue<byte[]>(1)));
        return rows;
    }

    /// <returns>Nothing but the revision if that is known, if the stream is larger than the room, or if it changed meanwhile.</returns>
    private async Task<(Guid Revision, Found? Found)> FetchAsync(
        ForecastDb db, string id, Guid known, long from, long room, CancellationToken cancellation)
    {
        await using DbCommand command = await db.CommandAsync(Sql, [("id", id), ("known", known), ("from", from), ("room", room)], cancellation);
        await using DbDataReader reader = await command.ExecuteReaderAsync(cancellation);
        async Task<bool> NextRowAsync() => await reader.NextResultAsync(cancellation) && await reader.ReadAsync(cancellation);
        DateTime TimeAt(int column) => DateTime.SpecifyKind(reader.GetDateTime(column), DateTimeKind.Utc);

        Guid revision = await reader.ReadAsync(cancellation) ? reader.GetGuid(0) : throw StreamStore.Unknown(id);
        Size = reader.GetInt64(1);
        if (revision == known || !await NextRowAsync())
            return (revision, null);
        var found = new Found(
            reader.GetInt32(0), reader.IsDBNull(1) ? null : reader.GetString(1), reader.GetString(2), reader.GetFieldValue<byte[]>(3),
            StoredJson.Read<StreamStatus>(reader.GetString(4)), TimeAt(5), TimeAt(6),
            Rows: await NextRowsAsync(reader, cancellation),
            OldForecasts: await NextRowsAsync(reader, cancellation),
            Figures: await NextRowAsync()
                ? new(id, new PeriodRow(reader.GetInt64(0), reader.GetInt64(1), reader.GetFieldValue<byte[]>(2)), (int)reader.GetInt64(3))
                : new(id, null, 0));
        return (revision, await NextRowAsync() && reader.GetGuid(0) == revision ? found : null);
    }

    private sealed record Found(
        int Generation, string? Model, string Settings, byte[] Mark, StreamStatus Status, DateTime Created, DateTime Updated,
        Queue<(long Key, byte[] Bytes)> Rows, Queue<(long Key, byte[] Bytes)> OldForecasts, FigureHistory Figures);
}
