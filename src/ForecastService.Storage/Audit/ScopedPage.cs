using ForecastService.Storage.Databases;
using Microsoft.EntityFrameworkCore;

namespace ForecastService.Storage.Audit;

/// <summary>
/// Finds a page of the records that a scope reaches, in a time that follows the scope and not the log. No index serves a pattern, so
/// the nearest records are searched by pattern, and the rest by the names that match it.
/// </summary>
internal static class ScopedPage
{
    private const int Near = 2000;

    /// <param name="page">Applies the query's filters and order, and takes one record more than its limit.</param>
    public static async Task<IQueryable<AuditRecord>> FindAsync(
        ForecastDb db, AuditQuery query, Func<IQueryable<AuditRecord>, IQueryable<AuditRecord>> page, CancellationToken cancellation)
    {
        IQueryable<AuditRecord> log = db.AuditLog.AsNoTracking();
        IQueryable<AuditRecord> reached = query.Scope.Filter(db, log, record => record.Stream ?? record.Model!);
        if (query.Scope.IsAll || query.Stream is not null)
            return page(reached);

        IQueryable<long?> all = log.Select(record => (long?)record.Sequence);
        long start = query.Cursor ?? await (query.OldestFirst ? all.MinAsync(cancellation) : all.MaxAsync(cancellation)) ?? 0;
        Task<List<long>> SequencesAsync(IQueryable<AuditRecord> part, long? furthest) => page(
            furthest is not long edge ? part
            : query.OldestFirst ? part.Where(record => record.Sequence <= edge)
            : part.Where(record => record.Sequence >= edge)).Select(record => record.Sequence).ToListAsync(cancellation);

        List<long> found = await SequencesAsync(reached, query.OldestFirst ? start + Near : start - Near);
        if (found.Count <= query.Limit)
        {
            List<string> streams = await NamesAsync(db, query, "stream", cancellation);
            List<string> models = await NamesAsync(db, query, "model", cancellation);

            // A record of a stream belongs to the stream, whatever its model.
            foreach (IQueryable<AuditRecord> part in streams.Select(name => log.Where(record => record.Stream == name))
                .Concat(models.Select(name => log.Where(record => record.Model == name && record.Stream == null))))
            {
                IEnumerable<long> more = found.Union(await SequencesAsync(part, found.Count > query.Limit ? found[^1] : null));
                found = [.. (query.OldestFirst ? more.Order() : more.OrderDescending()).Take(query.Limit + 1)];
            }
        }

        IQueryable<AuditRecord> chosen = log.Where(record => found.Contains(record.Sequence));
        return query.OldestFirst ? chosen.OrderBy(record => record.Sequence) : chosen.OrderByDescending(record => record.Sequence);
    }

    /// <summary>Steps through a column's index from each name to the next, so that those of deleted streams are found too.</summary>
    /// <param name="column">Never a user's text.</param>
    private static Task<List<string>> NamesAsync(ForecastDb db, AuditQuery query, string column, CancellationToken cancellation)
    {
        string sql = $"""
            WITH RECURSIVE names(name) AS (
                SELECT min({column}) FROM audit_log WHERE {column} IS NOT NULL
                UNION ALL
                SELECT (SELECT min({column}) FROM audit_log WHERE {column} > name) FROM names WHERE name IS NOT NULL)
            SELECT name AS "Value" FROM names WHERE name IS NOT NULL
            """;
        return query.Scope.Filter(db, db.Database.SqlQueryRaw<string>(sql), name => name).ToListAsync(cancellation);
    }
}
