using System.Diagnostics;
using ForecastService.Storage.Databases;
using ForecastService.Storage.Keys;
using Microsoft.EntityFrameworkCore;

namespace ForecastService.Storage.Audit;

/// <summary>Reads the audit log, and removes what has outlived its retention.</summary>
public sealed class AuditLog(Database database)
{
    /// <summary>A page ends early once it holds this much, since one forecast of a wide model can weigh megabytes.</summary>
    private const int PageBytes = 8 << 20;

    /// <summary>A search ends its page once it has read this much, counting a small record as more, to stay within the timeout.</summary>
    private const int SearchBytes = 64 << 20, LeastSearchBytes = 4 << 10;

    private const int FewestRemoved = 10, MostRemoved = 10_000;

    /// <summary>Retention sizes its transactions to take about this long, so that forecasts do not queue behind one.</summary>
    private static readonly TimeSpan RemovalTime = TimeSpan.FromMilliseconds(50);

    public Task<AuditPage> ReadAsync(AuditQuery query, CancellationToken cancellation) => database.ReadAsync(async (db, token) =>
    {
        List<AuditRecord> records = [];
        long bytes = 0, searched = 0, last = 0;
        if (query is { Stream: { } stream, Generation: null })
            query = query with { Generation = Math.Max(1, await db.LatestGenerationAsync(stream, token)) };
        AuditQuery wider = query.Keeps is null ? query : query with { Limit = SearchBytes / LeastSearchBytes };
        IQueryable<AuditRecord> page = await ScopedPage.FindAsync(db, wider, log => Select(log, wider), token);
        await foreach (AuditRecord record in page.AsAsyncEnumerable().WithCancellation(token))
        {
            if (records.Count == query.Limit || bytes >= PageBytes || searched >= SearchBytes)
                return new AuditPage(records, last);
            last = record.Sequence;
            searched += Math.Max(LeastSearchBytes, record.Detail.Length + (record.Numbers?.Length ?? 0));
            if (query.Keeps?.Invoke(record) == false)
                continue;
            records.Add(record);
            bytes += record.Detail.Length + sizeof(double) * ForecastRecord.CountNumbers(record);
        }

        return new AuditPage(records, Next: null);
    }, cancellation);

    public async Task<AuditRecord> GetAsync(Guid id, CancellationToken cancellation, Scope? scope = null) =>
        await database.ReadAsync((db, token) => db.FindRecordAsync(id, token), cancellation) is { } record
        && (scope ?? Scope.All).Reaches(record.Stream ?? record.Model)
            ? record
            : throw new NotFoundException(
                "id", $"The audit log has no record {id}.", "Give the id of a forecast that is still within the retention.");

    /// <summary>Removes the routine records from before a time. Scores, budgets and figures are stored apart, and stay.</summary>
    /// <returns>How many were removed.</returns>
    public async Task<long> PruneAsync(DateTime before, CancellationToken cancellation)
    {
        long total = 0;
        DateTime from = DateTime.UnixEpoch;
        for (int most = 10 * FewestRemoved; ;)
        {
            long began = Stopwatch.GetTimestamp();
            var (removed, reached) =
                await database.WriteAsync("retention", (db, token) => RemoveAsync(db, from, before, most, token), cancellation);
            total += removed;
            if (removed < most)
                return total;
            from = reached;
            most = Math.Clamp(Stopwatch.GetElapsedTime(began) < RemovalTime ? most + most / 2 : most / 2, FewestRemoved, MostRemoved);
        }
    }

    /// <param name="from">How far it has come. Earlier records are those that stay, and need not be passed over again.</param>
    private static async Task<(int Removed, DateTime Reached)> RemoveAsync(
        ForecastDb db, DateTime from, DateTime before, int most, CancellationToken cancellation)
    {
        // The empty text keeps SQLite off the index of kinds, by which it would sort the whole log each time.
        IQueryable<AuditRecord> due = db.AuditLog
            .Where(record => record.Time >= from && record.Time < before && AuditKinds.Routine.Contains(record.Kind + ""))
            .OrderBy(record => record.Time);
        DateTime reached = await due.Skip(most - 1).Select(record => record.Time).FirstOrDefaultAsync(cancellation);
        return (await due.Take(most).ExecuteDeleteAsync(cancellation), reached);
    }

    private static IQueryable<AuditRecord> Select(IQueryable<AuditRecord> log, AuditQuery query)
    {
        if (query.Model is { } model)
            log = log.Where(record => record.Model == model);
        if (query.Stream is { } stream)
            log = log.Where(record => record.Stream == stream);
        if (query is { Stream: not null, Generation: int generation and not AuditQuery.AllGenerations })
            log = log.OfGeneration(generation);
        if (query.Kinds is [var kind])
            log = log.Where(record => record.Kind == kind);
        else if (query.Kinds.Count > 1)
            log = log.Where(record => query.Kinds.Contains(record.Kind));
        if (query.From is { } from)
            log = log.Where(record => record.Time >= from);
        if (query.To is { } to)
            log = log.Where(record => record.Time < to);
        if (query.Cursor is { } cursor)
            log = query.OldestFirst
                ? log.Where(record => record.Sequence > cursor)
                : log.Where(record => record.Sequence < cursor);

        log = query.OldestFirst ? log.OrderBy(record => record.Sequence) : log.OrderByDescending(record => record.Sequence);
        return log.Take(query.Limit + 1);
    }
}
