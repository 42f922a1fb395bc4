using ForecastService.Api.Hosting;
using ForecastService.Api.Models;
using ForecastService.Api.Monitoring;
using ForecastService.Core.Forecasts;
using ForecastService.Inference.Forecasting;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Memory;

namespace ForecastService.Api.Forecasts;

/// <summary>Forecasts from a model and records them. Every protocol comes through here.</summary>
internal sealed class ModelForecasts(AuditWriter audit, StageTimer stages, ServiceSettings settings, TimeProvider clock)
{
    public static Explanation Explain(LoadedModel model, ForecastInput input)
    {
        MemoryBudget.Claim(RequestMemory.ForForecast(model.Forecaster.Spec, input.Request, RequestMemory.ValueBytes));
        return input.Use(model.Forecaster.Explain);
    }

    public Task<ServedForecast> ForecastAsync(LoadedModel model, ForecastInput input, string? actor)
    {
        MemoryBudget.Claim(
            RequestMemory.ForForecast(model.Forecaster.Spec, input.Request, RequestMemory.ValueBytes + RequestMemory.TextBytes));
        return ServeAsync(model, input, actor);
    }

    /// <summary>
    /// A faulty request spoils only its own result. The records of the others are queued together, and share commits.
    /// </summary>
    /// <param name="inputs">Not enumerated unless <paramref name="count"/> is within the limits.</param>
    public Task<ForecastOutcome[]> ForecastBatchAsync(
        LoadedModel model, int count, IEnumerable<ForecastInput> inputs, string? actor, CancellationToken cancellation)
    {
        int cells = model.Forecaster.Spec.Targets * model.Forecaster.Spec.Horizon;
        int most = Math.Clamp(settings.BatchCells / cells, 1, settings.BatchSize);
        if (count > most)
        {
            throw new RefusedException(
                StatusCodes.Status413PayloadTooLarge,
                "requests",
                $"The batch has {count} requests; this model takes {most} at once.",
                $"Split it, or raise {(most < settings.BatchSize ? "Limits:BatchCells" : "Limits:BatchSize")}.");
        }

        // All is claimed first, so that a batch that is refused leaves no record. Its reply is text only one result at a time.
        ForecastInput[] all = [.. inputs];
        long Needs(ForecastInput input, int bytesPerValue) =>
            RequestMemory.ForForecast(model.Forecaster.Spec, input.Request, bytesPerValue);
        MemoryBudget.Claim(
            all.Sum(input =>
                Needs(input, RequestMemory.ValueBytes)) + (all.Max(input => (long?)Needs(input, RequestMemory.TextBytes)) ?? 0));

        // A panel's requests hold any number of series, so their size is known only as they are read.
        long asked = 0;
        return Task.WhenAll(all.Select(async input =>
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                asked += (long)input.Request.Series.Count * cells;
                if (model.Forecaster.Spec.IsPanel && count > 1 && asked > settings.BatchCells)
                {
                    throw new InputException(
                        "series",
                        $"With these series the batch passes {settings.BatchCells} forecast values.",
                        "Split it, or raise Limits:BatchCells.");
                }
                return new ForecastOutcome(await ServeAsync(model, input, actor), null);
            }
            catch (InputException fault)
            {
                return new ForecastOutcome(null, Problem.From(fault));
            }
        }));
    }

    private async Task<ServedForecast> ServeAsync(LoadedModel model, ForecastInput input, string? actor)
    {
        if (input.WantsReasons)
            MemoryBudget.Claim(RequestMemory.ForForecast(model.Forecaster.Spec, input.Request, ServedForecast.ReasonBytes / 2));

        Forecast forecast;
        using (stages.Time("forecast"))
        {
            forecast = settings.ShareRuns
                ? await model.Forecaster.ForecastAsync(
                    input.Use(request => RequestWindow.Read(model.Forecaster.Spec, request)), input.Request.Levels)
                : input.Use(model.Forecaster.Forecast);
        }
        model.Remember(input.Request);
        if (input.Warnings.Count > 0)
            forecast = forecast with { Warnings = [.. input.Warnings, .. forecast.Warnings] };

        using (stages.Time("audit"))
        {
            AuditRecord record =
                ForecastRecord.Pack(forecast, new AuditOrigin(clock.GetUtcNow().UtcDateTime, actor, model.Name, model.Version));
            await audit.WriteAsync(record);

            // The record rounds the reasons, and must hold the reply as it was served.
            forecast = input.WantsReasons ? ForecastRecord.Unpack(record, withReasons: true) : forecast with { Reasons = null };
            return new ServedForecast(record.Id, model.Name, model.Version, forecast);
        }
    }
}
