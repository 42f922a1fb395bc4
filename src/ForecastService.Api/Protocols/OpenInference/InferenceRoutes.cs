using ForecastService.Api.Keys;
using ForecastService.Api.Monitoring;
using ForecastService.Storage.Keys;
using ForecastService.V2;

namespace ForecastService.Api.Protocols.OpenInference;

/// <summary>
/// The Open Inference Protocol over REST. It has a specification of its own, so the OpenAPI document leaves it out.
/// </summary>
internal static class InferenceRoutes
{
    public static void MapInferenceProtocol(this IEndpointRouteBuilder routes)
    {
        RouteGroupBuilder v2 = routes.MapGroup("/v2").ExcludeFromDescription().Allow(Access.AnyRole);
        v2.MapGet("", TensorInference.Server).KeepsToScope();
        v2.MapGet("/health/live", () => new { live = true }).OpenToAll();
        v2.MapGet(
            "/health/ready",
            (Readiness readiness) => Probe(readiness, new { live = true, ready = readiness.IsReady })).OpenToAll();
        foreach (string model in new[] { "/models/{name}", "/models/{name}/versions/{version}" })
        {
            v2.MapGet(model, DescribeAsync);
            v2.MapGet($"{model}/config", ConfigAsync);
            v2.MapGet($"{model}/ready", ReadyAsync);
            v2.MapPost($"{model}/infer", InferAsync).Allow(Roles.Forecast);
        }
    }

    private static Task<ModelMetadataResponse> DescribeAsync(
        string name, string? version, TensorInference inference, CancellationToken cancellation) =>
        inference.DescribeAsync(name, version ?? "", cancellation);

    private static async Task<object> ConfigAsync(string name, string? version, TensorInference inference, CancellationToken cancellation) =>
        TritonConfig.Json(await DescribeAsync(name, version, inference, cancellation));

    private static async Task<IResult> ReadyAsync(
        string name, string? version, TensorInference inference, Readiness readiness, CancellationToken cancellation)
    {
        await inference.RequireReadyAsync(name, version ?? "", cancellation);
        return Probe(readiness, new { name, ready = readiness.IsReady });
    }

    private static async Task<object> InferAsync(string name, string? version, HttpContext http, TensorInference inference)
    {
        using PooledBuffer body = await http.ReadBodyAsync();
        ModelInferRequest request = InferenceJson.Read(body.Bytes, http.Request.Headers[InferenceJson.JsonLengthHeader]);
        request.ModelName = name;
        request.ModelVersion = version ?? "";
        return InferenceJson.Write(await inference.InferAsync(request, http.Caller().Id, http.RequestAborted));
    }

    private static IResult Probe(Readiness readiness, object reply) =>
        Results.Json(reply, statusCode: readiness.IsReady ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable);
}
