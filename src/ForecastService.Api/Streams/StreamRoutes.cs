using ForecastService.Api.Forecasts;
using ForecastService.Api.Hosting;
using ForecastService.Api.Keys;
using ForecastService.Api.Protocols.Swagger;
using ForecastService.Storage.Figures;
using ForecastService.Storage.Keys;
using ForecastService.Storage.Streams;
using ForecastService.UseCases.Replays;
using Microsoft.AspNetCore.Http.HttpResults;

namespace ForecastService.Api.Streams;

internal static class StreamRoutes
{
    public static void MapStreams(this IEndpointRouteBuilder routes)
    {
        RouteGroupBuilder group = routes.MapGroup("/v1/streams").WithTags("Streams");
        group.MapGet("", ListAsync).Allow(Roles.Read).KeepsToScope()
            .Describe("ListStreams", "Pages through the streams.");
        group.MapPut("/{id}", PutAsync).Allow(Roles.Forecast).Takes<StreamBody>(orFile: true)
            .WithMetadata(new QueryDescription(SettingsFromLog.Options))
            .Describe("PutStream", "Creates a stream from settings, or to suit a file of past forecasts. Safe to repeat.");
        group.MapPatch("/{id}", PatchAsync).Allow(Roles.Forecast).Takes<PatchBody>()
            .Describe("PatchStream", "Changes a stream's variables, totals, cap, limits, rivals or tolerance, or pauses it.");
        group.MapDelete("/{id}", DeleteAsync).Allow(Roles.Admin)
            .Describe("DeleteStream", "Deletes a stream and frees its id. Its audit records stay.");
        group.MapGet("/{id}", GetAsync).Allow(Roles.Read)
            .Describe("GetStream", "Gives a stream's score, and a page of its variables, each with its firewall and budget.");
        group.MapPost("/{id}/forecasts", IssueAsync).Allow(Roles.Forecast).Takes<ForecastBody>(LiveFile.Options)
            .Produces<ForecastReply>().AlsoGives(FileReply.Tables)
            .Describe(
                "IssueForecast",
                "Settles earlier forecasts by a window or a table, and corrects the new ones. A repeat gets the stored reply.");
        group.MapPost("/{id}/actuals", ReportAsync).Allow(Roles.Forecast).Takes<ActualsBody>(LiveFile.ActualsOptions)
            .Describe("ReportActuals", "Reports actuals, which may be late, partial or revised. Safe to repeat.");
        group.MapPost("/{id}/history", (string id, HttpContext http, StreamHistory history) => history.LoadAsync(id, http))
            .Allow(Roles.Forecast).TakesFile(StreamHistory.Options)
            .Describe("SendHistory", "Teaches a stream that has served nothing from a file of past forecasts. Safe to repeat.");
        group.MapPost("/{id}/feedback", GiveFeedbackAsync).Allow(Roles.Forecast).Takes<FeedbackBody>()
            .Describe(
                "GiveFeedback", "Tries a correction that is described in words, and serves it if the firewall opens for it.");
        group.MapDelete("/{id}/feedback/{feedback}", WithdrawFeedbackAsync).Allow(Roles.Forecast)
            .Describe("WithdrawFeedback", "Withdraws an accepted remark.");
        group.MapGet("/{id}/figures", FiguresAsync).Allow(Roles.Read)
            .Describe("GetFigures", "Gives NDR, gain, active share and coverage over time.");
    }

    public static Task<StreamList> ListAsync(string? cursor, string? limit, HttpContext http, StreamCatalog catalog)
    {
        var page = QueryFields.Read(query => (Cursor: query.Name("cursor", cursor), Limit: query.Limit(limit)));
        return catalog.ListAsync(http.Caller().Scope, page.Cursor, page.Limit, http.RequestAborted);
    }

    private static Task<StreamReply> GetAsync(
        string id, string? search, string? order, string? cursor, string? limit, StreamCatalog catalog, CancellationToken cancellation) =>
        catalog.GetAsync(id, cancellation, VariablePage.Read(search, order, cursor, limit));

    private static async Task<Results<Created<StreamReply>, Ok<StreamReply>>> PutAsync(
        string id, HttpContext http, StreamCatalog catalog, SettingsFromLog log)
    {
        var (body, faults) = SettingsFromLog.IsAskedFor(http.Request)
            ? (await log.ReadAsync(http), [])
            : await http.ParseJsonAsync(fields => (fields.ReadAll(StreamBody.Read), fields.Faults));
        var (stream, isNew) = await catalog.PutAsync(id, body, faults, http.Caller(), http.RequestAborted);
        return isNew ? TypedResults.Created($"/v1/streams/{Uri.EscapeDataString(id)}", stream) : TypedResults.Ok(stream);
    }

    private static async Task<StreamReply> PatchAsync(string id, HttpContext http, StreamCatalog catalog) =>
        await catalog.PatchAsync(id, await http.ReadJsonAsync(PatchBody.Read), http.Caller().Id, http.RequestAborted);

    private static async Task<NoContent> DeleteAsync(string id, HttpContext http, StreamCatalog catalog)
    {
        await catalog.DeleteAsync(id, http.Caller().Id, http.RequestAborted);
        return TypedResults.NoContent();
    }

    private static async Task<IResult> IssueAsync(
        string id, string? reasons, HttpContext http, StreamForecasts streams, StreamFiles files, ServiceSettings settings)
    {
        var (input, table) = await ReadJsonOrTableAsync(http, json => ForecastBody.Parse(json, settings.Variables));
        if (input is null)
            return await files.IssueAsync(id, table, http);
        input = input.WithoutQueryLevels(http.Request) with { WantsReasons = QueryFields.Reasons(reasons) };
        return TableReply.OrJson(http.Request, await streams.IssueAsync(id, input, http.Caller().Id, http.RequestAborted));
    }

    private static async Task<ActualsReply> ReportAsync(
        string id, HttpContext http, StreamForecasts streams, StreamFiles files, ServiceSettings settings)
    {
        var (actuals, table) = await ReadJsonOrTableAsync(http, body =>
        {
            RequestMemory.ClaimForJson(body.Span);
            return JsonFields.Parse(body, json => json
                .Require("series", "Add the values by variable, oldest first.")
                .ReadAll(fields => ForecastBody.ReadActuals(fields, settings.Variables)));
        });
        return await (actuals is null
            ? files.ReportAsync(id, table, http)
            : streams.ReportAsync(id, actuals, http.Caller().Id, http.RequestAborted));
    }

    /// <summary>A table may itself be written as JSON, and is then told by its options.</summary>
    private static async Task<(ForecastInput? Json, List<BodyPart> Table)> ReadJsonOrTableAsync(
        HttpContext http, Func<ReadOnlyMemory<byte>, ForecastInput> parse)
    {
        bool namesColumns = http.Request.Query.ContainsKey("actual") || http.Request.Query.ContainsKey("forecast");
        if (http.Request.HasJsonContentType() && !namesColumns)
        {
            using PooledBuffer body = await http.ReadBodyAsync();
            return (parse(body.Bytes), []);
        }

        List<BodyPart> parts = await http.ReadPartsAsync(http.RequestAborted);
        return (parts is [var only] && !namesColumns && !FileBody.Is(http.Request, only.Bytes) ? parse(only.Bytes) : null, parts);
    }

    private static async Task<FeedbackReply> GiveFeedbackAsync(string id, HttpContext http, StreamFeedback feedback)
    {
        string text = await http.ReadJsonAsync(fields =>
            fields.Require("text", "Add your remark, such as 'peaks are 10% too low on weekends'.").Text("text") ?? "");
        return await feedback.GiveAsync(id, text, http.Caller().Id, http.RequestAborted);
    }

    private static async Task<NoContent> WithdrawFeedbackAsync(
        string id, string feedback, HttpContext http, StreamFeedback streams)
    {
        await streams.WithdrawAsync(id, feedback, http.Caller().Id, http.RequestAborted);
        return TypedResults.NoContent();
    }

    private static async Task<FiguresReply> FiguresAsync(
        string id,
        string? by,
        string? variable,
        string? from,
        string? to,
        string? points,
        StreamStore store,
        StreamFigures figures,
        CancellationToken cancellation)
    {
        StreamInfo stream = await store.GetAsync(id, cancellation);
        string usual = string.IsNullOrEmpty(variable) && stream.Settings.Variables.Count > VariablePage.MostUnpaged ? "stream" : "variable";
        FigureQuery query = QueryFields.Read(fields => new FigureQuery(
            Enum.Parse<FigureGrain>(fields.Choice("by", by, "stream", "variable", "band") ?? usual, ignoreCase: true),
            variable is "" ? null : variable,
            QueryFields.TimeText(from),
            QueryFields.TimeText(to),
            (int)(fields.Whole("points", points, 1, 1000) ?? 100)));
        return new FiguresReply(id, await figures.ReadAsync(stream, query, cancellation));
    }
}
