using ForecastService.Api.Forecasts;
using ForecastService.Api.Keys;
using ForecastService.Api.Models;
using ForecastService.Api.Replays;
using ForecastService.Core.Forecasts;
using ForecastService.Data.Options;
using ForecastService.Data.Output;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Streams;
using ForecastService.UseCases.Replays;
using ForecastService.UseCases.Reports;

namespace ForecastService.Api.Streams;

/// <summary>Passes a running stream the forecasts and actuals of a table.</summary>
internal sealed class StreamFiles(
    StreamStore store, StreamUpdates updates, StreamCatalog catalog, StreamForecasts streams, LiveModels models, ReplaySlots slots)
{
    public Task<IResult> IssueAsync(string id, IReadOnlyList<BodyPart> parts, HttpContext http) => slots.RunAsync(async cancellation =>
    {
        var log = UploadedLog.Of(http, UploadedLog.FromQuery(http.Request.Query, LiveFile.Options), parts);
        TableFormat? format = FileReply.WantedTable(http.Request);
        var rows = RowOptions.Read(log.Values);
        if (format is null)
            RowOptions.Refuse(log.Values, [RowOptions.Columns], "Add 'Accept: text/csv'.");

        StreamInfo stream = await store.GetAsync(id, cancellation);
        LiveFile file = await ReadAsync(stream, log, cancellation);
        if (file.Joining() is { } change)
            await catalog.ChangeAsync(id, change, http.Caller().Id, cancellation);

        var (records, isRepeat) = await IssueAsync(stream, file, format, http.Caller().Id, cancellation);
        IReadOnlyList<string> late = file.OtherActuals(isRepeat) is { } actuals
            ? (await updates.ReportAsync(id, actuals, http.Caller().Id, cancellation)).Warnings
            : [];
        TableReply.Claim(records.Sum(ForecastRecord.CountNumbers), stream.Settings.Variables, 0, rows);
        ServedForecast[] served = [.. records.Select(record =>
            new ServedForecast(record.Id, record.Model, record.Version, ForecastRecord.Unpack(record, rows.HasReasons)))];
        string[] warnings = [.. served.SelectMany(each => each.Forecast.Warnings).Union(late)];
        return format is null ? Latest(served, warnings) : Table(file.Plan, served, warnings, format, rows);
    }, http.RequestAborted);

    public Task<ActualsReply> ReportAsync(string id, IReadOnlyList<BodyPart> parts, HttpContext http) => slots.RunAsync(async cancellation =>
    {
        OptionValues values = UploadedLog.FromQuery(http.Request.Query, LiveFile.ActualsOptions);
        var log = UploadedLog.Of(http, values, [.. parts.Select(part => part with { Field = "file" })]);
        StreamInfo stream = await store.GetAsync(id, cancellation);
        var (request, warnings) = await ReplaySlots.AsideAsync(
            () => log.Read(own => LiveFile.ReadActuals(own.Files, values, stream.Settings)), cancellation);
        ActualsReply reply = await streams.ReportAsync(id, new ForecastInput(request, []), http.Caller().Id, cancellation);
        return reply with { Warnings = [.. warnings, .. reply.Warnings] };
    }, http.RequestAborted);

    /// <summary>JSON has room for one forecast.</summary>
    private static IResult Latest(ServedForecast[] served, string[] warnings)
    {
        string[] others = served.Length == 1 ? [] :
            [$"This is the last of the file's {served.Length} new forecasts. Send it again with 'Accept: text/csv' to get all of them."];
        return ReplyJson.Writing((served[^1] with { Forecast = served[^1].Forecast with { Warnings = [.. others, .. warnings] } }).Write);
    }

    private static FileReply Table(ReplayPlan plan, ServedForecast[] served, string[] warnings, TableFormat format, RowOptions options)
    {
        Forecast[] forecasts = [.. served.Select(each => each.Forecast)];
        FileReply reply = FileReply.Of(format, writer =>
        {
            // A repeat may lack the earlier forecasts of the file that was answered first.
            int first = plan.Replay.Windows[0];
            var (table, actuals) = (plan.File.Table(writer, options, RowExtras.Unscored), plan.Actuals());
            Array.ForEach(forecasts, forecast => actuals.Show(forecast, table.Write, first));
        });
        reply.Headers = [.. TableReply.Headers(served, warnings), ("Forecast-Verdict", LatestCycle.Describe(forecasts))];
        return reply;
    }

    private async Task<LiveFile> ReadAsync(StreamInfo stream, UploadedLog log, CancellationToken cancellation)
    {
        using LoadedModel? model = stream.Model is null ? null : await models.AcquireAsync(stream.Model, version: null, cancellation);
        LiveFile file = await ReplaySlots.AsideAsync(
            () => log.Read(own => LiveFile.Read(own.Files, own.Values, stream.Settings.Live(), model?.Forecaster)), cancellation);
        slots.Admit(file.Plan);
        return file;
    }

    private async Task<(IReadOnlyList<AuditRecord>, bool IsRepeat)> IssueAsync(
        StreamInfo stream, LiveFile file, TableFormat? format, string? actor, CancellationToken cancellation)
    {
        try
        {
            return await updates.IssueAllAsync(stream, file.Last(), (state, warnings) =>
            {
                warnings.AddRange(file.Plan.Warnings);
                ForecastRequest[] requests = file.NewTo(state, warnings);
                format?.CheckSize(requests.Sum(FileRequest.CountValues));
                return requests;
            }, actor, cancellation);
        }
        catch (ConflictException order) when (order.Faults is [{ Field: "start" } fault])
        {
            throw new ConflictException(
                "file",
                $"The file has no new forecast. {fault.Problem}",
                "Add the new cycle's rows. To change a forecast that has been served and has no actual yet, give --replace.");
        }
    }
}
