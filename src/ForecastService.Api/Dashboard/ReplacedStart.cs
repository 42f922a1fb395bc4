using ForecastService.Api.Keys;
using ForecastService.Storage.Audit;

namespace ForecastService.Api.Dashboard;

/// <summary>A replacement, which takes back its stream's earlier forecasts of the same start.</summary>
/// <param name="Sequence">That of its audit record.</param>
internal sealed record ReplacedStart(string? Stream, int Generation, string Start, long Sequence)
{
    /// <summary>The first thousand after a record.</summary>
    /// <param name="stream">Null for all that the caller may see.</param>
    public static async Task<ReplacedStart[]> ReadAsync(string? stream, long after, HttpContext http, AuditLog log)
    {
        var query = new AuditQuery
        {
            Scope = http.Caller().Scope,
            Stream = stream,
            Generation = AuditQuery.AllGenerations,
            Kinds = [AuditKinds.Replacement],
            OldestFirst = true,
            Cursor = after,
            Limit = 1000,
        };
        return
        [
            .. from record in (await log.ReadAsync(query, http.RequestAborted)).Records
               from value in SettlementRecord.Unpack(record).Take(1)
               select new ReplacedStart(record.Stream, record.Generation ?? 1, value.Start, record.Sequence),
        ];
    }
}
