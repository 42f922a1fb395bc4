using ForecastService.Api.Forecasts;
using ForecastService.Api.Hosting;
using ForecastService.Api.Keys;
using ForecastService.Api.Models;
using ForecastService.Api.Streams;
using ForecastService.Storage.Keys;
using ForecastService.Storage.Memory;
using Grpc.Core;
using Microsoft.AspNetCore.RateLimiting;

namespace ForecastService.Api.Protocols.Rpc;

/// <summary>forecast.v1.Forecasting: the calls that forecast from a model.</summary>
[BindServiceMethod(typeof(ForecastingService), nameof(Bind))]
internal sealed partial class ForecastingService(
    LiveModels models,
    ModelForecasts forecasts,
    ModelCatalog catalog,
    ModelRegistry registry,
    StreamCatalog streamCatalog,
    StreamForecasts streams,
    StreamFeedback feedback,
    KeyRing keys,
    RequestLimiter limiter,
    MemoryBudget memory,
    ServiceSettings settings,
    IHostApplicationLifetime lifetime) : V1.Forecasting.ForecastingBase
{
    public static void Bind(ServiceBinderBase binder, V1.Forecasting.ForecastingBase service) =>
        V1.Forecasting.BindService(new CheckingBinder(binder), service);

    [Allow(Roles.Forecast)]
    public override async Task<V1.ForecastReply> Forecast(V1.ForecastRequest request, ServerCallContext context) =>
        (await ServeAsync(request, context)).ToMessage();

    [Allow(Roles.Forecast)]
    public override async Task<V1.ForecastBatchReply> ForecastBatch(V1.ForecastBatchRequest request, ServerCallContext context)
    {
        using LoadedModel model = await models.AcquireAsync(request.Model, Pinned(request.Version), context.CancellationToken);
        ForecastOutcome[] outcomes = await forecasts.ForecastBatchAsync(
            model,
            request.Requests.Count,
            request.Requests.Select(window => Read(window, request.Reasons)),
            Actor(context),
            context.CancellationToken);
        return new V1.ForecastBatchReply { Results = { outcomes.Select(outcome => outcome.ToMessage()) } };
    }

    [Allow(Roles.Forecast)]
    public override async Task<V1.Explanation> Explain(V1.ForecastRequest request, ServerCallContext context)
    {
        using LoadedModel model = await models.AcquireAsync(request.Model, Pinned(request.Version), context.CancellationToken);
        return ModelForecasts.Explain(model, Read(request.Window)).As<V1.Explanation>();
    }

    /// <summary>
    /// The call may stay open for days, so each message, and not the call, is admitted and has its key checked.
    /// </summary>
    [Allow(Roles.Forecast)]
    [DisableRateLimiting]
    [KeepsToScope]
    public override async Task ForecastEach(
        IAsyncStreamReader<V1.ForecastRequest> requestStream,
        IServerStreamWriter<V1.ForecastResult> responseStream,
        ServerCallContext context)
    {
        while (true)
        {
            using MemoryBudget.Account account = memory.Open();
            if (!await NextAsync(requestStream))
                return;
            Caller caller = await keys.RequireAsync(context.GetHttpContext().Request, context.CancellationToken);
            ForecastOutcome outcome;
            try
            {
                caller.RequireInScope("model", requestStream.Current.Model);
                using IDisposable place = limiter.Enter(caller);
                outcome = new ForecastOutcome(await ServeAsync(requestStream.Current, context), null);
            }
            catch (Exception fault) when (Problem.From(fault) is { } problem)
            {
                outcome = new ForecastOutcome(null, problem);
            }

            await responseStream.WriteAsync(outcome.ToMessage(), context.CancellationToken);
        }
    }

    private static int? Pinned(int version) => version == 0 ? null : version;

    private static Caller Caller(ServerCallContext context) => context.GetHttpContext().Caller();

    private static string? Actor(ServerCallContext context) => Caller(context).Id;

    private ForecastInput Read(V1.Window? window, bool wantsReasons = false) =>
        ForecastBody.Read(new MessageFields(window ?? new()), settings.Variables) with { WantsReasons = wantsReasons };

    private async Task<ServedForecast> ServeAsync(V1.ForecastRequest request, ServerCallContext context)
    {
        using LoadedModel model = await models.AcquireAsync(request.Model, Pinned(request.Version), context.CancellationToken);
        return await forecasts.ForecastAsync(model, Read(request.Window, request.Reasons), Actor(context));
    }

    /// <summary>An idle call would otherwise hold up a shutdown for its whole timeout.</summary>
    private async Task<bool> NextAsync(IAsyncStreamReader<V1.ForecastRequest> requests)
    {
        try
        {
            lifetime.ApplicationStopping.ThrowIfCancellationRequested();
            return await requests.MoveNext().WaitAsync(lifetime.ApplicationStopping);
        }
        catch (OperationCanceledException) when (lifetime.ApplicationStopping.IsCancellationRequested)
        {
            throw new RefusedException(
                StatusCodes.Status503ServiceUnavailable, "", "This replica is shutting down.", "Open the call again.");
        }
    }
}
