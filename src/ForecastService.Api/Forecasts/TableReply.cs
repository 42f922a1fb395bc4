using System.Globalization;
using System.Text.Json;
using ForecastService.Core.Calendars;
using ForecastService.Core.Forecasts;
using ForecastService.Core.TimeSeries;
using ForecastService.Data.Output;
using ForecastService.Storage.Memory;
using ForecastService.UseCases.Reports;

namespace ForecastService.Api.Forecasts;

/// <summary>Forecasts in the layout of <c>--out</c>, for a request that accepts a table. What has no column goes in headers.</summary>
internal static class TableReply
{
    /// <summary>Proxies refuse a reply whose headers pass 4 KB.</summary>
    private const int WarningBytes = 2000, MostIds = 32;

    /// <summary>The forecast as JSON or as a table, whichever the request asks for.</summary>
    public static IResult OrJson(HttpRequest request, ServedForecast served) =>
        FileReply.WantedTable(request) is { } format ? Of(format, [served], Prefix(request)) : ReplyJson.Writing(served.Write);

    /// <summary>What the request's <c>columns</c> puts before the name of each interval.</summary>
    public static string Prefix(HttpRequest request) =>
        ForecastTable.PrefixOf(QueryFields.Read(query => query.Choice("columns", request.Query["columns"], ForecastTable.Namings)))!;

    public static FileReply Of(TableFormat format, IReadOnlyList<ServedForecast> served, string prefix = "")
    {
        Forecast[] forecasts = [.. served.Select(each => each.Forecast)];
        decimal[] levels = [.. forecasts.SelectMany(forecast => forecast.Intervals.Select(interval => interval.Level)).Distinct()];
        var options = new RowOptions(prefix, HasReasons: forecasts.Any(forecast => forecast.Reasons is not null));
        long count = forecasts.Sum(forecast => (long)forecast.Variables.Count * forecast.Horizon * Math.Max(1, forecast.Quantiles.Count));
        Claim(count, forecasts.SelectMany(each => each.Variables), levels.Length, options);

        // Of a batch's requests, some may have times and others none.
        TimeGrid? grid = forecasts.DistinctBy(each => each.Grid is StepGrid).ToArray() is [var alike] ? alike.Grid : null;
        FileReply reply = FileReply.Of(format, table =>
        {
            var rows = new ForecastTable(
                table, grid, levels, prefix, extras: options.Extras(forecasts.Any(each => each.Quantiles.Count > 0)));
            foreach (Forecast forecast in forecasts)
                rows.Write(forecast, [.. Enumerable.Repeat(Gaps.Empty(forecast.Horizon), forecast.Variables.Count)]);
        });
        reply.Headers = Headers(served, [.. forecasts.SelectMany(forecast => forecast.Warnings).Distinct()]);
        return reply;
    }

    public static (string, string)[] Headers(IReadOnlyList<ServedForecast> served, IReadOnlyList<string> warnings) =>
    [
        .. served.Count > MostIds ? [] : served.Select(each => ("Forecast-Id", $"{each.Id}")),
        .. served.Take(1).Where(each => each.Version is not null)
            .Select(each => ("Forecast-Version", string.Create(CultureInfo.InvariantCulture, $"{each.Version}"))),
        Warnings(warnings),
    ];

    public static void Claim(long rows, IEnumerable<string> names, int levels, RowOptions options) => MemoryBudget.Claim(
        rows * (110 + 40 * levels + (options.HasReasons ? 220 : 0) + (long)names.Select(name => name.Length).DefaultIfEmpty().Average()));

    /// <summary>A JSON array in ASCII, so that no name can end the header.</summary>
    public static (string, string) Warnings(IReadOnlyList<string> warnings)
    {
        int bytes = 0;
        List<string> shown = [.. warnings.TakeWhile(warning => (bytes += JsonSerializer.Serialize(warning).Length) <= WarningBytes)];
        if (shown.Count < warnings.Count)
            shown.Add($"The JSON reply has {Wording.Count(warnings.Count - shown.Count, "more warning")}.");

        return ("Forecast-Warnings", JsonSerializer.Serialize(shown));
    }
}
