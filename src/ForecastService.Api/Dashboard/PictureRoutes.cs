using ForecastService.Api.Audit;
using ForecastService.Api.Forecasts;
using ForecastService.Api.Hosting;
using ForecastService.Api.Keys;
using ForecastService.Api.Models;
using ForecastService.Core.Forecasts;
using ForecastService.Inference.Forecasting;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Databases;
using ForecastService.Storage.Keys;
using ForecastService.Storage.Memory;
using ForecastService.Storage.Streams;

namespace ForecastService.Api.Dashboard;

/// <param name="Source">'request', or 'example' for a made-up window.</param>
internal sealed record PictureReply(Picture Picture, string Source, IReadOnlyList<string> Warnings);

/// <summary>
/// Forecasts laid out for the dashboard's charts. These routes follow the dashboard, so the OpenAPI document leaves them out.
/// </summary>
internal static class PictureRoutes
{
    public static void MapPictures(this IEndpointRouteBuilder routes)
    {
        RouteGroupBuilder group = routes.MapGroup("/v1").ExcludeFromDescription().Allow(Roles.Read);
        group.MapGet("/models/{name}/picture", LatestAsync);
        group.MapPost("/models/{name}/picture", FromFileAsync).Allow(Roles.Forecast);
        group.MapGet("/streams/{id}/picture", SettledAsync);
        group.MapGet("/audit/{id}/picture", AuditedAsync).KeepsToScope();
    }

    private static async Task<PictureReply> LatestAsync(
        string name, string? version, LiveModels models, CancellationToken cancellation)
    {
        using LoadedModel model = await models.AcquireAsync(name, QueryFields.Version(version), cancellation);
        ForecastRequest? latest = model.LatestRequest;
        ForecastRequest request = (latest ?? model.Forecaster.ExampleRequest()) with { Levels = [ReportScores.Level] };
        MemoryBudget.Claim(3 * RequestMemory.ForForecast(model.Forecaster.Spec, request, RequestMemory.ValueBytes));
        return new PictureReply(
            Picture.Of(request, model.Forecaster.Forecast(request), model.Forecaster.Spec.Delay),
            latest is null ? "example" : "request",
            []);
    }

    private static async Task<PictureReply> FromFileAsync(
        string name, HttpContext http, LiveModels models, ModelForecasts forecasts)
    {
        using LoadedModel model = await models.AcquireAsync(name, version: null, http.RequestAborted);
        using PooledBuffer body = await http.ReadBodyAsync();
        ForecastInput input = FileBody.Read(body.Bytes, model.Forecaster.Bundle.Manifest);
        ServedForecast served = await forecasts.ForecastAsync(
            model, input with { Request = input.Request with { Levels = [ReportScores.Level] } }, http.Caller().Id);
        return new PictureReply(
            Picture.Of(input.Request, served.Forecast, model.Forecaster.Spec.Delay), "request", served.Forecast.Warnings);
    }

    /// <summary>One variable of an audited forecast, beside the actuals that its stream has had since.</summary>
    private static async Task<Picture> AuditedAsync(
        string id, string? variable, HttpContext http, AuditLog log, SettledForecasts settled)
    {
        AuditRecord record = await AuditRoutes.FindAsync(id, http, log);
        Forecast forecast = ForecastRows.Unpack(record);
        int v = variable is null ? 0 : forecast.Variables.ToList().IndexOf(variable);
        if (v < 0)
            throw new NotFoundException(
                "variable", $"The forecast has no variable '{variable}'.", $"Choose one of {Wording.List(forecast.Variables)}.");
        double[] actuals = record.Stream is null
            ? []
            : await settled.ActualsAsync(record, forecast, forecast.Variables[v], http.RequestAborted);
        return Picture.EndToEnd([(forecast.Only(v), [actuals])]);
    }

    private static async Task<Picture> SettledAsync(
        string id, string? variable, StreamStore store, SettledForecasts settled, CancellationToken cancellation)
    {
        StreamInfo stream = await store.GetAsync(id, cancellation);
        int steps = Picture.Span(stream.Settings.Horizon) + stream.Settings.Horizon;
        return Picture.EndToEnd(
            await settled.LatestAsync(stream, variable is null ? 0 : stream.IndexOf(variable), steps, cancellation));
    }
}
