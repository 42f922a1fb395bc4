using ForecastService.Api.Forecasts;
using ForecastService.Api.Models;
using ForecastService.Api.Monitoring;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Streams;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Memory;
using ForecastService.Storage.Streams;

namespace ForecastService.Api.Streams;

/// <summary>Passes forecasts and actuals to a stream, with its model's live version. Every protocol comes through here.</summary>
internal sealed class StreamForecasts(StreamStore store, StreamUpdates updates, LiveModels models, StageTimer stages)
{
    public async Task<ServedForecast> IssueAsync(string id, ForecastInput input, string? actor, CancellationToken cancellation)
    {
        using StageTimer.Timing timing = stages.Time("stream");
        await RefuseFaultsAsync(id, input, (blank, model) => blank.Issue(input.Request, model), cancellation);
        AuditRecord record = await updates.IssueAsync(id, input.Request, actor, input.Warnings, cancellation);
        if (input.WantsReasons)
            MemoryBudget.Claim(ForecastRecord.CountNumbers(record) * ServedForecast.ReasonBytes / 2);
        return new ServedForecast(record.Id, record.Model, record.Version, ForecastRecord.Unpack(record, input.WantsReasons));
    }

    public async Task<ActualsReply> ReportAsync(string id, ForecastInput input, string? actor, CancellationToken cancellation)
    {
        ForecastRequest actuals = input.Request;
        using StageTimer.Timing timing = stages.Time("stream");
        await RefuseFaultsAsync(id, input, (blank, model) => blank.Report(actuals.Series, actuals.End, model), cancellation);
        StreamUpdate update = await updates.ReportAsync(id, actuals, actor, cancellation);
        int Count(SettlementKind kind) => update.Settlements.Count(value => value.Kind == kind);
        return new ActualsReply(
            Count(SettlementKind.Settled), Count(SettlementKind.Revised), Count(SettlementKind.Expired), update.Warnings);
    }

    /// <param name="rehearse">
    /// The call on a blank stream, which finds the other faults of a request that is already refused for its form.
    /// </param>
    private async Task RefuseFaultsAsync(
        string id, ForecastInput input, Func<ForecastStream, IStreamModel?, StreamUpdate> rehearse, CancellationToken cancellation)
    {
        if (input.Faults.Count == 0)
            return;
        StreamInfo stream = await store.GetAsync(id, cancellation);
        using StreamModel? model = stream.Model is null ? null : await models.ForStreamAsync(stream.Model, cancellation);
        MemoryBudget.Claim(StreamMemory.ForCall(stream.Settings) / 2);
        input.Use(_ => rehearse(new ForecastStream(stream.Settings), model?.Model));
    }
}
