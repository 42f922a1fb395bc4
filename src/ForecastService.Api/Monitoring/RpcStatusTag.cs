using ForecastService.Api.Protocols.Rpc;
using Microsoft.AspNetCore.Http.Features;

namespace ForecastService.Api.Monitoring;

/// <summary>A gRPC failure travels as HTTP 200, so the metric of requests gets the call's own status as a label.</summary>
internal static class RpcStatusTag
{
    private const string Header = "grpc-status";

    public static Task InvokeAsync(HttpContext http, RequestDelegate next) =>
        RpcStatus.IsRpc(http.Request) ? TagAsync(http, next) : next(http);

    private static async Task TagAsync(HttpContext http, RequestDelegate next)
    {
        await next(http);

        // A reply without a message has its status among the headers.
        string? status = (string?)http.Response.Headers[Header] ?? http.Features.Get<IHttpResponseTrailersFeature>()?.Trailers[Header];
        if (status is not null)
            http.Features.Get<IHttpMetricsTagsFeature>()?.Tags.Add(new("rpc.grpc.status_code", status));
    }
}
