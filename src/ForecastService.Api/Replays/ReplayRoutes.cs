using ForecastService.Api.Dashboard;
using ForecastService.Api.Forecasts;
using ForecastService.Api.Keys;
using ForecastService.Api.Models;
using ForecastService.Api.Protocols.Swagger;
using ForecastService.Api.Streams;
using ForecastService.Core.Scoring;
using ForecastService.Data;
using ForecastService.Data.Options;
using ForecastService.Data.Output;
using ForecastService.Storage.Keys;
using ForecastService.UseCases.Replays;
using ForecastService.UseCases.Reports;

namespace ForecastService.Api.Replays;

/// <param name="Detected">How the file is written, by topic, in words.</param>
/// <param name="Settings">Those of a stream that suits the file.</param>
internal sealed record ReplayPicture(ReportPage Report, IReadOnlyDictionary<string, string> Detected, StreamBody Settings);

/// <summary>What a stream would have done for a file of past forecasts. Nothing is stored.</summary>
internal static class ReplayRoutes
{
    private static readonly OptionInfo[] Options =
    [
        .. ReplayOptions.ForReplay,
        new("model", OptionKind.Text, "NAME", "Start from this model's live version."),
        .. RowOptions.All,
    ];

    public static void MapReplays(this IEndpointRouteBuilder routes)
    {
        RouteGroupBuilder group = routes.MapGroup("/v1/replay").WithTags("Streams").Allow(Roles.Forecast).KeepsToScope();
        group.MapPost("", (HttpContext http, ReplaySlots slots, LiveModels models) => PlayAsync(http, slots, models, Answer))
            .TakesFile(Options).Produces<DetailedScore>().AlsoGives([.. FileReply.Tables, FileReply.Html])
            .Describe("Replay", "Scores what a stream would have made of a file of past forecasts. It stores nothing.");

        // These two follow the dashboard's first page.
        group.MapPost("/picture", (HttpContext http, ReplaySlots slots, LiveModels models) => PlayAsync(http, slots, models, Picture))
            .ExcludeFromDescription();
        group.MapPost("/columns", SurveyAsync).ExcludeFromDescription();
    }

    private static Task<IResult> PlayAsync(
        HttpContext http, ReplaySlots slots, LiveModels models, Func<Playing, CancellationToken, IResult> answer) =>
        slots.RunAsync(async cancellation =>
        {
            UploadedLog log = await UploadedLog.ReadAsync(http, Options, cancellation);
            string? name = log.Values.Text("model");
            if (name is not null)
                http.Caller().RequireInScope("model", name);

            using LoadedModel? model = name is null ? null : await models.AcquireAsync(name, version: null, cancellation);
            string type = FileReply.Wanted(http.Request, [.. FileReply.Tables, FileReply.Html]);
            ReplayPlan Plan(UploadedLog own) => ReplayPlan.Read(own.Files, ReplayOptions.Read(own.Values), model?.Forecaster);
            return await ReplaySlots.AsideAsync(() =>
                answer(new(slots.Admit(log.Read(Plan)), log.Values, type, log.Title), cancellation), cancellation);
        }, http.RequestAborted);

    private static Task<ColumnSurvey> SurveyAsync(HttpContext http, ReplaySlots slots) => slots.RunAsync(async cancellation =>
    {
        UploadedLog log = await UploadedLog.ReadAsync(http, Options, cancellation);
        return await ReplaySlots.AsideAsync(
            () => log.Read(own => ColumnSurvey.Of(own.Files, LogOptions.Read(own.Values).Reading)), cancellation);
    }, http.RequestAborted);

    private static IResult Answer(Playing playing, CancellationToken cancellation)
    {
        var (plan, values, type, _) = playing;
        if (TableFormat.OfMediaType(type) is { } format)
            return Rows(plan, format, RowOptions.Read(values), cancellation);
        RowOptions.Refuse(values, RowOptions.All, "Add 'Accept: text/csv'.");
        return type == FileReply.Html
            ? FileReply.Page(Report(playing, cancellation).ToHtml())
            : TypedResults.Ok(plan.Score(null, cancellation));
    }

    private static IResult Picture(Playing playing, CancellationToken cancellation) => TypedResults.Ok(new ReplayPicture(
        Report(playing, cancellation), playing.Plan.Detected, StreamBody.Of(playing.Values.Text("model"), playing.Plan.Settings)));

    private static FileReply Rows(ReplayPlan plan, TableFormat format, RowOptions options, CancellationToken cancellation)
    {
        format.CheckSize(plan.CountRows());
        TableReply.Claim(plan.Values, plan.Settings.Variables, plan.Replay.Levels.Count, options);
        IReadOnlyList<string> warnings = [];
        FileReply reply = FileReply.Of(
            format, table => warnings = plan.Score(plan.File.Table(table, options).Write, cancellation).Warnings);
        reply.Headers = [TableReply.Warnings(warnings)];
        return reply;
    }

    private static ReportPage Report(Playing playing, CancellationToken cancellation)
    {
        var trace = new Trace(playing.Plan.File);
        return trace.Page(playing.Title, playing.Plan.Score(trace.Add, cancellation));
    }

    /// <param name="Type">That which the request asks for.</param>
    private sealed record Playing(ReplayPlan Plan, OptionValues Values, string Type, string Title);
}
