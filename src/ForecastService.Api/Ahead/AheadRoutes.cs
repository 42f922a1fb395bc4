using ForecastService.Api.Forecasts;
using ForecastService.Api.Keys;
using ForecastService.Api.Protocols.Swagger;
using ForecastService.Api.Replays;
using ForecastService.Data.Options;
using ForecastService.Storage.Keys;
using ForecastService.UseCases.Ahead;
using ForecastService.UseCases.Reports;
using Table = System.Collections.Generic.IReadOnlyDictionary<string, double[]>;

namespace ForecastService.Api.Ahead;

/// <summary>The shape that the OpenAPI document gives. The reply is written by AheadResult.</summary>
/// <param name="Times">Null if the series' times differ.</param>
/// <param name="Quantiles">By quantile, such as 0.8.</param>
/// <param name="Totals">By total, its direct parts.</param>
internal sealed record AheadReply(
    AheadModel Model,
    string Verdict,
    IReadOnlyList<string> Notes,
    IReadOnlyList<object>? Times,
    IReadOnlyDictionary<string, IReadOnlyList<object>> SeriesTimes,
    Table Forecast,
    Table Baseline,
    IReadOnlyDictionary<string, IntervalBounds> Intervals,
    FirewallShare Firewall,
    IReadOnlyList<string> Warnings,
    IReadOnlyDictionary<string, Table> Quantiles,
    IReadOnlyDictionary<string, IReadOnlyList<string>>? Totals,
    TrackRecord? Backtest);

/// <summary>A forecast of a file's series, from a model that is fitted for it. Nothing is stored.</summary>
internal static class AheadRoutes
{
    private static readonly OptionInfo[] Options = [.. AheadOptions.All, RowOptions.Columns];

    private static readonly string[] Types = [.. FileReply.Tables, FileReply.Html];

    public static void MapAhead(this IEndpointRouteBuilder routes) => routes.MapPost("/v1/ahead", AnswerAsync)
        .WithTags("Forecasts").Allow(Roles.Forecast).KeepsToScope()
        .TakesFile(Options).Produces<AheadReply>().AlsoGives(Types)
        .Describe("Ahead", "Chooses and fits a model for a file of series, and forecasts them. It stores nothing.");

    private static Task<IResult> AnswerAsync(HttpContext http, AheadProcesses processes)
    {
        processes.RequireTraining();
        return processes.RunAsync<IResult>(async cancellation =>
        {
            UploadedLog upload = await UploadedLog.ReadAsync(http, Options, cancellation);
            if (upload.Files.Actuals is not null)
                throw new InputException("actuals", "This route takes no file of actuals beside its series.", "Send each file as 'file'.");

            // What can be refused without the file is refused before a process starts.
            string type = FileReply.Wanted(http.Request, Types);
            AheadOptions.Read(upload.Values);
            RowOptions.Read(upload.Values);
            if (!FileReply.Tables.Contains(type))
                RowOptions.Refuse(upload.Values, [RowOptions.Columns], "Add 'Accept: text/csv'.");
            var job = new AheadJob(upload.Values.Given, [.. upload.Parts.Select(part => new AheadFile(part.Name, part.Bytes))], type);
            return await processes.AnswerAsync(job, cancellation);
        }, http.RequestAborted);
    }
}
