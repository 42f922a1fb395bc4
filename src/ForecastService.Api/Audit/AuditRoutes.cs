using System.Text.Json;
using ForecastService.Api.Forecasts;
using ForecastService.Api.Hosting;
using ForecastService.Api.Keys;
using ForecastService.Api.Protocols.Swagger;
using ForecastService.Data.Output;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Keys;
using ForecastService.Storage.Memory;

namespace ForecastService.Api.Audit;

/// <param name="Generation">Which of the streams that have had that id, from 1.</param>
/// <param name="Actor">The id of the caller's key.</param>
/// <param name="Detail">What happened; its fields depend on the kind. For a forecast it is the reply that was served.</param>
internal sealed record AuditEntry(
    long Sequence,
    Guid Id,
    DateTime Time,
    string Kind,
    string? Model,
    int? Version,
    string? Stream,
    int? Generation,
    string? Actor,
    JsonElement Detail);

/// <param name="Next">The cursor of the next page; null on the last.</param>
internal sealed record AuditReply(IReadOnlyList<AuditEntry> Records, string? Next);

internal static class AuditRoutes
{
    public static void MapAudit(this IEndpointRouteBuilder routes)
    {
        RouteGroupBuilder group = routes.MapGroup("/v1/audit").WithTags("Audit").Allow(Roles.Read).KeepsToScope();
        group.MapGet("", ListAsync).Produces<AuditReply>().AlsoGives(FileReply.Tables)
            .Describe("ListAudit", "Pages through the audit log, or exports it as a table.");
        group.MapGet("/{id}", GetAsync)
            .Produces<AuditEntry>()
            .Describe("GetAuditRecord", "Finds one record, such as a forecast by the id in its reply.");
    }

    /// <summary>A record outside the caller's scope is not found.</summary>
    public static async Task<AuditRecord> FindAsync(string id, HttpContext http, AuditLog log)
    {
        AuditRecord record = Guid.TryParse(id, out Guid parsed)
            ? await log.GetAsync(parsed, http.RequestAborted, http.Caller().Scope)
            : throw new InputException(
                "id", $"'{id}' is no record's id.", "Give the 'id' of a forecast reply or of an audit record.");
        RequestMemory.ClaimForAudit([record]);
        return record;
    }

    private static async Task<IResult> ListAsync([AsParameters] Filters filters, HttpContext http, AuditLog log)
    {
        var (query, format, focus) = QueryFields.Read(filters.Read);
        query = query with { Scope = http.Caller().Scope, Keeps = focus.IsNarrow ? focus.Concerns : null };
        if (query.Stream is not null)
            http.Caller().RequireInScope("stream", query.Stream);
        if (query.Model is not null)
            http.Caller().RequireInScope("model", query.Model);
        if (query is { Generation: not null, Stream: null })
            throw new InputException("generation", "'generation' counts the streams of one id.", "Add 'stream', or leave it out.");
        TableFormat? table = format is null
            ? FileReply.WantedTable(http.Request)
            : TableFormat.All.FirstOrDefault(own => own.Extension == $".{format}");
        AuditPage page = await log.ReadAsync(query, http.RequestAborted);
        RequestMemory.ClaimForAudit(page.Records);
        ClaimForReasons(page.Records, focus);
        if (table is null)
            return ReplyJson.Writing(json => AuditJson.Write(json, page, focus));
        Task<AuditPage> NextAsync(long cursor) => log.ReadAsync(query with { Cursor = cursor }, http.RequestAborted);
        return new AuditTable(table, page, string.IsNullOrEmpty(filters.Limit) ? NextAsync : null, focus, query.Generation is not null);
    }

    private static async Task<IResult> GetAsync(string id, string? reasons, HttpContext http, AuditLog log)
    {
        var focus = new AuditFocus(null, null, Values: true, QueryFields.Reasons(reasons));
        AuditRecord record = await FindAsync(id, http, log);
        ClaimForReasons([record], focus);
        return ReplyJson.Writing(json => AuditJson.Write(json, record, focus));
    }

    private static void ClaimForReasons(IEnumerable<AuditRecord> records, AuditFocus focus)
    {
        if (focus is { Reasons: true, Variable: null })
            MemoryBudget.Claim(records.Where(record => record.Kind == AuditKinds.Forecast).Sum(ForecastRecord.CountNumbers) * ServedForecast.ReasonBytes / 2);
    }

    internal sealed record Filters(
        string? Model,
        string? Stream,
        string? Generation,
        string? Kind,
        string? From,
        string? To,
        string? Order,
        string? Cursor,
        string? Limit,
        string? Values,
        string? Format,
        string? Variable,
        string? For,
        string? Reasons)
    {
        public (AuditQuery Query, string? Format, AuditFocus Focus) Read(QueryFields fields) => (
            new AuditQuery
            {
                Model = fields.Name("model", Model),
                Stream = fields.Name("stream", Stream),
                Generation = Generation == "all"
                    ? AuditQuery.AllGenerations
                    : (int?)fields.Whole("generation", Generation, 1, int.MaxValue),
                Kinds = [.. (Kind ?? "")
                    .Split(',')
                    .Select(kind => fields.Choice("kind", kind, AuditKinds.All))
                    .OfType<string>()
                    .Distinct()],
                From = fields.Time("from", From),
                To = fields.Time("to", To),
                OldestFirst = fields.Choice("order", Order, "newest", "oldest") == "oldest",
                Cursor = fields.Whole("cursor", Cursor, 0, long.MaxValue),
                Limit = fields.Limit(Limit),
            },
            fields.Choice("format", Format, ["json", .. TableFormat.All.Select(own => own.Extension[1..])]),
            new AuditFocus(
                Variable is "" ? null : Variable, Times(fields), fields.Truth("values", Values) ?? true, fields.Truth("reasons", Reasons) ?? false));

        private ForecastTimes? Times(QueryFields fields)
        {
            ForecastTimes? times = ForecastTimes.Parse(QueryFields.TimeText(For) ?? "");
            if (times is null)
                fields.Refuse("for", For, ForecastTimes.Forms);
            return times;
        }
    }
}
