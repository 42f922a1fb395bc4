using ForecastService.Api.Hosting;
using ForecastService.Api.Protocols.Rpc;
using Microsoft.AspNetCore.Connections;

namespace ForecastService.Api.Protocols;

/// <summary>Turns whatever goes wrong into an error in the caller's protocol.</summary>
internal sealed class RefusalMiddleware(RequestDelegate next, ILogger<RefusalMiddleware> log)
{
    public async Task InvokeAsync(HttpContext http)
    {
        try
        {
            await next(http);
            if (!http.Response.HasStarted && Unrouted(http) is { } problem)
                await WriteAsync(http, problem);
        }
        catch (Exception fault)
            when (http.RequestAborted.IsCancellationRequested && fault is OperationCanceledException or IOException
            || fault is ConnectionResetException)
        {
            http.Abort();
        }
        catch (Exception fault) when (!http.Response.HasStarted)
        {
            Problem? problem = Problem.From(fault);
            if (problem is null || fault is OutOfMemoryException)
                log.Failed(http.GetEndpoint()?.DisplayName, fault);
            await WriteAsync(http, problem ?? Problem.Unexpected);
        }
    }

    private static Problem? Unrouted(HttpContext http) => http.Response.StatusCode switch
    {
        404 => Problem.Of(404, [new Fault("path", $"There is no route {http.Request.Path}.", "/swagger lists the routes.")]),
        405 => Problem.Of(
            405,
            [new Fault("method", $"This route does not take {http.Request.Method}.", $"Use {http.Response.Headers.Allow}.")]),
        _ => null,
    };

    private static Task WriteAsync(HttpContext http, Problem problem)
    {
        if (RpcStatus.IsRpc(http.Request))
        {
            RpcStatus.Refuse(http.Response, problem);
            return Task.CompletedTask;
        }

        http.Response.StatusCode = problem.Status;
        if (problem.IsWorthRetrying)
            http.Response.Headers.RetryAfter = "1";
        if (problem.Status == StatusCodes.Status401Unauthorized)
            http.Response.Headers.WWWAuthenticate = "Bearer";

        // KServe's client reads an error only if its type is exactly this, without a charset.
        return http.Request.Path.StartsWithSegments("/v2")
            ? http.Response.WriteAsJsonAsync(new { error = problem.Detail }, ReplyJson.Options, "application/json")
            : http.Response.WriteAsJsonAsync(problem, ReplyJson.Options, "application/problem+json");
    }
}
