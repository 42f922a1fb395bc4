using ForecastService.Api.Keys;
using ForecastService.Api.Models;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Conditions;
using ForecastService.Storage.Keys;
using ForecastService.Storage.Streams;

namespace ForecastService.Api.Dashboard;

/// <param name="Next">The cursor of the next page; null on the last.</param>
internal sealed record OverviewReply(IReadOnlyList<OverviewRow> Streams, string? Next);

/// <param name="Conditions">Their kinds, the most urgent first, as last reviewed.</param>
internal sealed record OverviewRow(string Id, string? Model, DateTime Updated, StreamSummary Summary, IEnumerable<string> Conditions);

/// <summary>What a page of audit records does not say for itself.</summary>
/// <param name="Actors">The names of keys, by their ids.</param>
internal sealed record AuditNotes(IReadOnlyDictionary<string, string> Actors, IReadOnlyList<ReplacedStart> Replaced);

/// <summary>What the dashboard's pages need to know in brief. These routes follow them, so the OpenAPI document leaves them out.</summary>
internal static class OverviewRoutes
{
    private const int PageSize = 5000;

    public static void MapOverview(this IEndpointRouteBuilder routes)
    {
        RouteGroupBuilder group = routes.MapGroup("/v1/overview").ExcludeFromDescription().Allow(Roles.Read);
        group.MapGet("", ListAsync).KeepsToScope();
        group.MapGet("/audit", NotesAsync).KeepsToScope();
        group.MapGet("/audit/{id}", ForecastRows.ReadAsync).KeepsToScope();
        group.MapGet("/models/{name}/stranded", StrandedAsync);
    }

    private static async Task<OverviewReply> ListAsync(string? cursor, HttpContext http, StreamStore store, ConditionStore conditions)
    {
        string? after = QueryFields.Read(query => query.Name("cursor", cursor));
        List<ListedStream> streams = await store.SummariesAsync(http.Caller().Scope, after, PageSize + 1, http.RequestAborted);
        ILookup<string, string> kinds = await conditions.KindsAsync([.. streams.Select(stream => stream.Id)], http.RequestAborted);
        return new OverviewReply(
            [.. streams.Take(PageSize).Select(own => new OverviewRow(own.Id, own.Model, own.Updated, own.Summary, kinds[own.Id]))],
            streams.Count > PageSize ? streams[PageSize - 1].Id : null);
    }

    /// <param name="after">The sequence of the page's oldest forecast, if it has any.</param>
    private static async Task<AuditNotes> NotesAsync(
        string[] actor, string? stream, string? after, HttpContext http, KeyStore keys, AuditLog log)
    {
        var (name, sequence) = QueryFields.Read(query => (query.Name("stream", stream), query.Whole("after", after, 0, long.MaxValue)));
        return new AuditNotes(
            (await keys.ListAsync(http.RequestAborted)).Where(key => actor.Contains(key.Id)).ToDictionary(key => key.Id, key => key.Name),
            sequence is null ? [] : await ReplacedStart.ReadAsync(name, sequence.Value, http, log));
    }

    /// <summary>The streams that a version could not serve, in words; empty if there are none.</summary>
    private static async Task<object> StrandedAsync(string name, string? version, HttpContext http, LiveModels models, ModelRegistry registry)
    {
        using LoadedModel model = await models.AcquireAsync(name, QueryFields.Version(version), http.RequestAborted);
        string[] stranded = await registry.StrandedByAsync(model, http.RequestAborted);
        return new { streams = stranded.Length == 0 ? "" : http.Caller().Scope.Describe(stranded) };
    }
}
