using ForecastService.Api.Keys;
using ForecastService.Api.Models;
using ForecastService.Api.Replays;
using ForecastService.Core.Streams;
using ForecastService.Core.Verdicts;
using ForecastService.Data.Options;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Databases;
using ForecastService.Storage.Streams;
using ForecastService.UseCases.Replays;

namespace ForecastService.Api.Streams;

/// <param name="Id">That of its audit record.</param>
/// <param name="From">The start of the first forecast.</param>
/// <param name="To">The start of the last.</param>
/// <param name="Credit">Whether the books count it, and so whether it has earned a balance.</param>
internal sealed record HistoryReply(
    Guid Id, int Forecasts, string From, string To, bool Credit, IReadOnlyList<WarmedVariable> Variables, NextForecast Next,
    IReadOnlyList<string> Warnings)
{
    /// <summary>In words: how good the past forecasts were, and how much live harm their credit allows.</summary>
    public IReadOnlyList<string> Findings { get; init; } = [];
}

/// <param name="Reason">Why its firewall is ready to open, or is not.</param>
internal sealed record WarmedVariable(string Name, double BaselineLoss, double Balance, string Reason);

/// <summary>Starts a stream warm, from a file of the forecasts that were made before it.</summary>
internal sealed class StreamHistory(StreamStore store, StreamUpdates updates, LiveModels models, ReplaySlots slots)
{
    public static IReadOnlyList<OptionInfo> Options { get; } = [.. ReplayOptions.All, ReplayOptions.CreditOption];

    public async Task<HistoryReply> LoadAsync(string id, HttpContext http)
    {
        StreamInfo stream = await store.GetAsync(id, http.RequestAborted);
        AuditRecord record = await slots.RunAsync(async cancellation =>
        {
            UploadedLog log = await UploadedLog.ReadAsync(http, Options, cancellation);
            using LoadedModel? model = stream.Model is null ? null : await models.AcquireAsync(stream.Model, version: null, cancellation);
            ReplayPlan plan = await ReplaySlots.AsideAsync(
                () => slots.Admit(log.Read(own => HistoryPlan.Read(own.Files, own.Values, stream.Settings.Live(), model?.Forecaster))),
                cancellation);
            return await updates.LoadHistoryAsync(
                stream, log.Fingerprint(), (blank, keep, recordId) => Play(plan, blank, keep, cancellation) with { Id = recordId },
                http.Caller().Id, cancellation);
        }, http.RequestAborted);

        return StoredJson.Read<HistoryReply>(record.Detail);
    }

    private static HistoryReply Play(ReplayPlan plan, ForecastStream stream, Action<StreamUpdate> keep, CancellationToken cancellation)
    {
        int forecasts = 0;
        var (file, breakdown) = (plan.Actuals(), plan.NewBreakdown());
        string[] warnings = plan.Play(stream, update =>
        {
            keep(update);
            if (update.Forecast is not { } forecast)
                return;
            file.Show(forecast, breakdown.Add);
            forecasts++;
        }, cancellation);

        IReadOnlyList<VariableStatus> variables = stream.Variables;
        string?[] accuracy = breakdown.Summarise("the history") is { } summary ? [summary.Accuracy(), FindingWords.Skill(summary)] : [];
        return new HistoryReply(
            Guid.Empty,
            forecasts,
            plan.Replay.Series.TimeOf(plan.Replay.Windows[0]),
            plan.Replay.Series.TimeOf(plan.Replay.Windows[^1]),
            plan.Replay.Credit,
            [.. variables.Select(variable => new WarmedVariable(variable.Name, variable.BaselineLoss, variable.Balance, variable.Reason))],
            HistoryPlan.Next(plan),
            [.. plan.Warnings, .. warnings])
        {
            Findings = [.. accuracy.OfType<string>(), CreditWords.Of(variables, plan.Settings, forecasts)],
        };
    }
}
