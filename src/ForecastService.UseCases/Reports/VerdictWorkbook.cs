using ForecastService.Core.Calendars;
using ForecastService.Core.Scoring;
using ForecastService.Core.Verdicts;
using ForecastService.Data.Output;

namespace ForecastService.UseCases.Reports;

/// <summary>A verdict as a workbook: the summary, and then a sheet for each of its tables.</summary>
public static class VerdictWorkbook
{
    /// <param name="worstFirst">The variables to list.</param>
    /// <param name="source">The files and settings that the verdict is of.</param>
    public static void Write(
        TableWriter book, DetailedSummary summary, IEnumerable<NamedSummary> worstFirst, IEnumerable<CorrectedValue> changes, Loss loss,
        TimeGrid grid, params string?[] source)
    {
        var tables = new VerdictTables(summary, loss);
        WriteSummary(book, summary, tables.Overall(), source);
        ReportTable[] sheets =
        [
            tables.Leads(), tables.Variables(worstFirst), VerdictTables.Changes(changes),
            tables.Levels(), tables.OwnTotals(), tables.Quantiles(), tables.Intervals(),
        ];
        foreach (ReportTable table in sheets.Where(table => table.Rows.Count > 0))
        {
            book.Begin(table.Title, [.. table.Columns.SelectMany(column => Headings(column, grid))]);
            foreach (object?[] row in table.Rows)
            {
                foreach (var (column, cell) in table.Columns.Zip(row))
                    WriteCell(book, column, cell);
                book.EndRow();
            }
        }
    }

    private static void WriteSummary(TableWriter book, DetailedSummary summary, ReportTable overall, string?[] source)
    {
        book.Begin(overall.Title,
            [OutputColumn.Text("verdict, in your own units"), OutputColumn.Number("baseline"), OutputColumn.Number("corrected")]);
        void Row(ReportColumn measure, object? cell)
        {
            book.Text(measure.Name);
            if (!measure.IsPair)
                book.Text(null);
            WriteCell(book, measure, cell);
            book.EndRow();
        }

        foreach (string sentence in (string[])[summary.Verdict, .. summary.Findings, ""])
            Row(new(sentence, CellKind.Text), null);
        Row(new("total error", CellKind.Number, IsPair: true), summary.Error);
        foreach (var (measure, cell) in overall.Columns.Zip(overall.Rows[0]))
            Row(measure, cell);
        Row(new("largest correction", CellKind.Number), summary.LargestCorrection.Size);
        foreach (string line in source.OfType<string>().Prepend(""))
            Row(new(line, CellKind.Text), null);
    }

    private static IEnumerable<OutputColumn> Headings(ReportColumn column, TimeGrid grid) => column switch
    {
        { IsPair: true } => [OutputColumn.Number($"{column.Name}, baseline"), OutputColumn.Number($"{column.Name}, corrected")],
        { Kind: CellKind.Text } => [OutputColumn.Text(column.Name)],
        { Kind: CellKind.Time } => [OutputColumn.Time(column.Name, grid)],
        _ => [OutputColumn.Number(column.Name)],
    };

    private static void WriteCell(TableWriter book, ReportColumn column, object? cell)
    {
        Action<double> write = column.Kind == CellKind.Share ? book.Share : book.Number;
        if (column.IsPair)
        {
            write((cell as BeforeAfter)?.Baseline ?? double.NaN);
            write((cell as BeforeAfter)?.Corrected ?? double.NaN);
        }
        else if (cell is null or string)
        {
            book.Text((string?)cell);
        }
        else
        {
            write(((IConvertible)cell).ToDouble(null));
        }
    }
}
