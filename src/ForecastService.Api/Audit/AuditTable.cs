using ForecastService.Core.Correction;
using ForecastService.Core.Forecasts;
using ForecastService.Data.Output;
using ForecastService.Inference.Forecasting;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Memory;
using Microsoft.AspNetCore.WebUtilities;

namespace ForecastService.Api.Audit;

/// <summary>The audit log as a table: a row for each value of a forecast or a settlement, and one for each other record.</summary>
/// <param name="rest">Reads the page after a cursor; null to stop after the first.</param>
/// <param name="hasGenerations">Whether to add a column which tells apart the streams that have had one id.</param>
internal sealed class AuditTable(
    TableFormat format, AuditPage first, Func<long, Task<AuditPage>>? rest, AuditFocus focus, bool hasGenerations) : IResult
{
    private const int BytesAtOnce = 1 << 16;

    /// <summary>A row group of Parquet, or a full sheet as it is packed.</summary>
    private const long HeldBytes = 64 << 20;

    /// <summary><c>ds</c> is text, because the streams of one log count time in different ways.</summary>
    private static readonly OutputColumn[] Columns =
    [
        OutputColumn.Whole("sequence"), OutputColumn.Text("id"), new("time", ColumnType.Time, "UTC"), OutputColumn.Text("kind"),
        OutputColumn.Text("model"), OutputColumn.Whole("version"), OutputColumn.Text("stream"), OutputColumn.Text("actor"),
        OutputColumn.Text("variable"), OutputColumn.Text("ds"), OutputColumn.Whole("step"),
        OutputColumn.Number("baseline"), OutputColumn.Number("forecast"), OutputColumn.Number("actual"), OutputColumn.Text("detail"),
    ];

    private static readonly Part[] Parts = Enum.GetValues<Part>();

    public async Task ExecuteAsync(HttpContext httpContext)
    {
        HttpResponse response = httpContext.Response;
        MemoryBudget.Claim(format == TableFormat.Excel || format == TableFormat.Parquet ? HeldBytes : 0);
        await using FileBufferingWriteStream content = FileReply.Buffer();
        Task SendAsync()
        {
            if (!response.HasStarted)
            {
                response.ContentType = FileReply.ContentType(format.MediaType);
                response.Headers.ContentDisposition = $"attachment; filename=audit{format.Extension}";
                if (rest is null && first.Next is { } cursor)
                    response.Headers["Next-Cursor"] = $"{cursor}";
            }

            return content.DrainBufferAsync(response.Body, httpContext.RequestAborted);
        }

        using TableWriter table = format.Open(content);
        OutputColumn[] columns = hasGenerations ? [.. Columns, OutputColumn.Whole("generation")] : Columns;
        OutputColumn[] reasons = [.. Parts.Select(part => OutputColumn.Number($"by-{part.Name()}")), OutputColumn.Text("reason")];
        table.Begin("audit", focus.Reasons ? [.. columns, .. reasons] : columns);
        for (AuditPage? page = first; page is not null; page = rest is not null && page.Next is { } next ? await rest(next) : null)
        {
            foreach (AuditRecord record in page.Records)
            {
                string?[] origin =
                [
                    $"{record.Sequence}", $"{record.Id}", $"{record.Time:O}", record.Kind,
                    record.Model, $"{record.Version}", record.Stream, record.Actor,
                ];
                foreach (Row row in Values(record))
                {
                    Write(table, record, origin, row);

                    // A workbook is held back, so that one with too many rows is still a refusal.
                    if (content.Length >= BytesAtOnce && format != TableFormat.Excel)
                        await SendAsync();
                }
            }
        }

        table.Finish();
        await SendAsync();
    }

    private void Write(TableWriter table, AuditRecord record, string?[] origin, Row row)
    {
        foreach (string? cell in origin.Concat([row.Variable, row.Time, $"{row.Step}"]))
            table.Text(cell);
        table.Number(row.Baseline);
        table.Number(row.Forecast);
        table.Number(row.Actual);
        table.Text(record.Numbers is null ? focus.Detail(record) : row.Detail);
        if (hasGenerations)
            table.Number(record.Generation ?? 1);
        if (focus.Reasons)
        {
            foreach (Part part in Parts)
                table.Number(row.Reasons is null ? double.NaN : row.Reasons.Parts.FirstOrDefault(own => own.Part == part).Change?[row.Cell] ?? 0);
            table.Text(row.Reason);
        }

        table.EndRow();
    }

    private IEnumerable<Row> Values(AuditRecord record) => record.Kind switch
    {
        AuditKinds.Forecast => Values(focus.Forecast(record)),
        _ when SettlementRecord.Is(record) =>
            focus.Settled(record)
                .Select(value => new Row(value.Variable, value.Time, value.Step, value.Baseline, value.Forecast, value.Actual)),
        _ => [new Row(null, null, null, double.NaN, double.NaN, double.NaN)],
    };

    private IEnumerable<Row> Values(Forecast forecast)
    {
        var times = Enumerable.Range(0, forecast.Horizon).Select(forecast.TimeOf).Index().Where(time => focus.Holds(time.Item)).ToArray();
        IReadOnlyList<QuantileForecast> sets = forecast.Quantiles is [] ? [new(double.NaN, forecast.Values, forecast.Baseline)] : forecast.Quantiles;
        return
            from v in Enumerable.Range(0, forecast.Variables.Count)
            from time in times
            from set in sets.Index()
            let h = time.Index
            select new Row(forecast.Variables[v], time.Item, h + 1, set.Item.Baseline[v][h], set.Item.Values[v][h], double.NaN)
            {
                Detail = double.IsNaN(set.Item.Level) ? null : $"{{\"quantile\":{ForecastJson.NameOf(set.Item)}}}",
                Reasons = forecast.Reasons?[v],
                Cell = set.Index * forecast.Horizon + h,
                Reason = ReasonWords.Sentence(forecast, v, h, set.Index),
            };
    }

    private sealed record Row(string? Variable, string? Time, int? Step, double Baseline, double Forecast, double Actual)
    {
        public string? Detail { get; init; }

        public Reasons? Reasons { get; init; }

        /// <summary>Its place in each of the reasons' parts.</summary>
        public int Cell { get; init; }

        public string? Reason { get; init; }
    }
}
