using System.Text.Json;
using ForecastService.Api.Hosting;
using ForecastService.Api.Keys;
using ForecastService.Api.Models;
using ForecastService.Api.Monitoring;
using ForecastService.Api.Protocols.Swagger;
using ForecastService.Inference.Forecasting;
using ForecastService.Storage.Keys;

namespace ForecastService.Api.Forecasts;

internal static class ForecastRoutes
{
    public static void MapForecasts(this IEndpointRouteBuilder routes)
    {
        RouteGroupBuilder group = routes.MapGroup("/v1/models/{name}/forecast").WithTags("Forecasts").Allow(Roles.Forecast);
        group.MapPost("", ForecastAsync).Describe("Forecast", "Forecasts from one window, given as JSON or as a file.")
            .Takes<ForecastBody>(orFile: true).Produces<ForecastReply>().AlsoGivesRows();
        group.MapPost("/batch", ForecastBatchAsync)
            .Describe("ForecastBatch", "Forecasts from many windows. Each result is a reply or a problem.")
            .Takes<BatchBody>().Produces<BatchReply>().AlsoGivesRows();
        routes.MapPost("/v1/models/{name}/explain", ExplainAsync)
            .WithTags("Forecasts")
            .Allow(Roles.Forecast)
            .Takes<ForecastBody>(orFile: true)
            .Describe("Explain", "Says which variable leads which in one window, and what each proposer added.");
    }

    private static async Task<IResult> ForecastAsync(
        string name,
        string? version,
        string? level,
        string? reasons,
        HttpContext http,
        LiveModels models,
        ModelForecasts forecasts,
        ServiceSettings settings,
        StageTimer stages)
    {
        using LoadedModel model = await models.AcquireAsync(name, QueryFields.Version(version), http.RequestAborted);
        ForecastInput input;
        using (PooledBuffer body = await http.ReadBodyAsync())
        using (stages.Time("read"))
            input = ReadWindow(http.Request, body, model, settings) with { WantsReasons = QueryFields.Reasons(reasons) };

        ServedForecast served =
            await forecasts.ForecastAsync(model, level is null ? input : WithQueryLevels(input, http.Request), http.Caller().Id);
        return TableReply.OrJson(http.Request, served);
    }

    private static async Task<IResult> ForecastBatchAsync(
        string name, string? version, string? reasons, HttpContext http, LiveModels models, ModelForecasts forecasts, ServiceSettings settings)
    {
        bool wantsReasons = QueryFields.Reasons(reasons);
        using LoadedModel model = await models.AcquireAsync(name, QueryFields.Version(version), http.RequestAborted);
        var (count, inputs) = await http.ReadJsonAsync(fields =>
        {
            JsonElement? requests = fields.Require("requests", "Add an array of forecast requests.").Array("requests");
            ForecastInput[] read = [.. requests?.EnumerateArray().Take(settings.BatchSize).Select(ReadRequest) ?? []];
            return (requests?.GetArrayLength() ?? 0, read);
        });
        ForecastOutcome[] outcomes =
            await forecasts.ForecastBatchAsync(model, count, inputs, http.Caller().Id, http.RequestAborted);

        // Rows have no place for a refusal, so a batch with one is answered as JSON.
        return FileReply.WantedTable(http.Request) is { } format && outcomes.All(outcome => outcome.Reply is not null)
            ? TableReply.Of(format, [.. outcomes.Select(outcome => outcome.Reply!)], TableReply.Prefix(http.Request))
            : ReplyJson.WritingEach("results", outcomes, WriteOutcome);

        ForecastInput ReadRequest(JsonElement request) => new JsonFields(request, "", [])
            .ReadAll(fields => ForecastBody.Read(fields, settings.Variables) with { WantsReasons = wantsReasons })
            .WithoutQueryLevels(http.Request);
    }

    private static async Task<Explanation> ExplainAsync(
        string name, string? version, HttpContext http, LiveModels models, ServiceSettings settings)
    {
        using LoadedModel model = await models.AcquireAsync(name, QueryFields.Version(version), http.RequestAborted);
        using PooledBuffer body = await http.ReadBodyAsync();
        return ModelForecasts.Explain(model, ReadWindow(http.Request, body, model, settings));
    }

    private static ForecastInput ReadWindow(
        HttpRequest request, PooledBuffer body, LoadedModel model, ServiceSettings settings) =>
        FileBody.Is(request, body.Bytes.Span)
        ? FileBody.Read(body.Bytes, model.Forecaster.Bundle.Manifest)
        : ForecastBody.Parse(body.Bytes, settings.Variables);

    /// <summary>A file has no place for levels but the query string, so JSON requests may give them there too.</summary>
    private static ForecastInput WithQueryLevels(ForecastInput input, HttpRequest request)
    {
        List<Fault> faults = [.. input.Faults];
        decimal[] levels = [.. input.Request.Levels, .. LevelText.Parse(request.Query["level"], faults)];
        return input with { Request = input.Request with { Levels = levels }, Faults = faults };
    }

    private static void WriteOutcome(Utf8JsonWriter json, ForecastOutcome outcome)
    {
        if (outcome.Reply is not null)
            outcome.Reply.Write(json);
        else
            JsonSerializer.Serialize(json, outcome.Problem, ReplyJson.Options);
    }
}
