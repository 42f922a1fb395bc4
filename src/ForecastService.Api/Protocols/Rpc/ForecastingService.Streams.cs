using ForecastService.Api.Forecasts;
using ForecastService.Api.Keys;
using ForecastService.Api.Streams;
using ForecastService.Storage.Keys;
using Grpc.Core;

namespace ForecastService.Api.Protocols.Rpc;

internal sealed partial class ForecastingService
{
    private static readonly string[] Clearable = ["cap", "min", "max", "rivals"];

    [Allow(Roles.Forecast)]
    public override async Task<V1.Stream> PutStream(V1.PutStreamRequest request, ServerCallContext context)
    {
        var fields = new MessageFields(request.Settings ?? new());
        var (stream, _) = await streamCatalog.PutAsync(request.Id, StreamBody.Read(fields), fields.Faults, Caller(context), context.CancellationToken);
        return stream.As<V1.Stream>();
    }

    [Allow(Roles.Forecast)]
    public override async Task<V1.Stream> PatchStream(V1.PatchStreamRequest request, ServerCallContext context)
    {
        var fields = new MessageFields(request, request.Clear);
        var body = PatchBody.Read(fields);
        InputException.ThrowIfAny(
        [
            .. fields.Faults,
            .. request.Clear.Except(Clearable).Select(name =>
                new Fault("clear", $"'{name}' cannot be cleared.", $"Choose from {Wording.List(Clearable)}.")),
        ]);
        return (await streamCatalog.PatchAsync(request.Id, body, Actor(context), context.CancellationToken)).As<V1.Stream>();
    }

    [Allow(Roles.Admin)]
    public override async Task<V1.DeleteReply> DeleteStream(V1.DeleteStreamRequest request, ServerCallContext context)
    {
        await streamCatalog.DeleteAsync(request.Id, Actor(context), context.CancellationToken);
        return new V1.DeleteReply();
    }

    [Allow(Roles.Read)]
    public override async Task<V1.Stream> GetStream(V1.GetStreamRequest request, ServerCallContext context)
    {
        var page = VariablePage.Read(request.Search, request.Order, request.Cursor, request.Limit == 0 ? null : $"{request.Limit}");
        return (await streamCatalog.GetAsync(request.Id, context.CancellationToken, page)).As<V1.Stream>();
    }

    [Allow(Roles.Read)]
    [KeepsToScope]
    public override async Task<V1.ListStreamsReply> ListStreams(V1.ListStreamsRequest request, ServerCallContext context) =>
        (await StreamRoutes.ListAsync(
            request.Cursor, request.Limit == 0 ? null : $"{request.Limit}", context.GetHttpContext(), streamCatalog))
        .As<V1.ListStreamsReply>();

    [Allow(Roles.Forecast)]
    public override async Task<V1.ForecastReply> IssueForecast(V1.IssueForecastRequest request, ServerCallContext context) =>
        (await streams.IssueAsync(request.Stream, Read(request.Window, request.Reasons), Actor(context), context.CancellationToken))
            .ToMessage();

    [Allow(Roles.Forecast)]
    public override async Task<V1.ReportActualsReply> ReportActuals(V1.ReportActualsRequest request, ServerCallContext context)
    {
        ForecastInput actuals = ForecastBody.ReadActuals(new MessageFields(request), settings.Variables);
        return (await streams.ReportAsync(request.Stream, actuals, Actor(context), context.CancellationToken))
            .As<V1.ReportActualsReply>();
    }

    [Allow(Roles.Forecast)]
    public override async Task<V1.FeedbackReply> GiveFeedback(V1.GiveFeedbackRequest request, ServerCallContext context) =>
        (await feedback.GiveAsync(request.Stream, request.Text, Actor(context), context.CancellationToken))
            .As<V1.FeedbackReply>();

    [Allow(Roles.Forecast)]
    public override async Task<V1.WithdrawFeedbackReply> WithdrawFeedback(
        V1.WithdrawFeedbackRequest request, ServerCallContext context)
    {
        await feedback.WithdrawAsync(request.Stream, request.Id, Actor(context), context.CancellationToken);
        return new V1.WithdrawFeedbackReply();
    }
}
