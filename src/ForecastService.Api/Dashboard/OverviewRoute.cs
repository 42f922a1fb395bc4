using ForecastService.Api.Keys;
using ForecastService.Storage.Conditions;
using ForecastService.Storage.Keys;
using ForecastService.Storage.Streams;

namespace ForecastService.Api.Dashboard;

/// <param name="Next">The cursor of the next page; null on the last.</param>
internal sealed record OverviewReply(IReadOnlyList<OverviewRow> Streams, string? Next);

/// <param name="Conditions">Their kinds, the most urgent first, as last reviewed.</param>
internal sealed record OverviewRow(string Id, string? Model, DateTime Updated, StreamSummary Summary, IEnumerable<string> Conditions);

/// <summary>The streams in brief, for the dashboard's first page. It follows that page, so the OpenAPI document leaves it out.</summary>
internal static class OverviewRoute
{
    private const int PageSize = 5000;

    public static void MapOverview(this IEndpointRouteBuilder routes) =>
        routes.MapGet("/v1/overview", ListAsync).ExcludeFromDescription().Allow(Roles.Read).KeepsToScope();

    private static async Task<OverviewReply> ListAsync(string? cursor, HttpContext http, StreamStore store, ConditionStore conditions)
    {
        string? after = QueryFields.Read(query => query.Name("cursor", cursor));
        List<ListedStream> streams = await store.SummariesAsync(http.Caller().Scope, after, PageSize + 1, http.RequestAborted);
        ILookup<string, string> kinds = await conditions.KindsAsync([.. streams.Select(stream => stream.Id)], http.RequestAborted);
        return new OverviewReply(
            [.. streams.Take(PageSize).Select(own => new OverviewRow(own.Id, own.Model, own.Updated, own.Summary, kinds[own.Id]))],
            streams.Count > PageSize ? streams[PageSize - 1].Id : null);
    }
}
