using System.Globalization;
using ForecastService.Core.Calendars;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace ForecastService.Data.Output;

/// <summary>
/// An Excel workbook, written as it goes. Each cell has the type of its value, so a column of text may hold numbers too. Excel knows no
/// zones: a time is that of its own clock, and its format shows the offset.
/// </summary>
internal sealed class WorkbookWriter(Stream stream) : TableWriter
{
    private const int LongestText = 32_767;
    private const string Cut = " [cut: a cell holds no more]";

    /// <summary>Excel counts no days before 1900, and takes that year for a leap year.</summary>
    private static readonly long FirstDate = Millis.Of(1900, 3, 1);

    private readonly Spreadsheet book = Spreadsheet.CreateNewAsync(stream).AsTask().GetAwaiter().GetResult();
    private readonly Dictionary<string, StyleId> styles = [];
    private Cell[] row = [];
    private long rows;

    public override void Finish() => Wait(book.FinishAsync());

    private protected override void WriteHeader(string name)
    {
        TableFormat.Excel.CheckSize(rows = 0, Columns.Count);
        var options = new WorksheetOptions { FrozenRows = 1 };
        foreach ((int index, OutputColumn column) in Columns.Index())
            options.Column(index + 1).Width = Math.Clamp(
                column.Name.Length + 2, column.Type is ColumnType.Text or ColumnType.Time ? 25 : 12, 60);
        Wait(book.StartWorksheetAsync(name, options));
        StyleId bold = book.AddStyle(new Style { Font = { Bold = true } });
        row = [.. Columns.Select(column => new Cell(Fitted(column.Name), bold))];
        Wait(book.AddRowAsync(row));
    }

    private protected override void WriteText(int column, string? text) => row[column] = Columns[column].Type switch
    {
        _ when text is null => default,
        ColumnType.Whole or ColumnType.Number when double.TryParse(text, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number) => new Cell(number),
        ColumnType.Time when TimeOf(text) is var time && time.Local >= FirstDate =>
            new Cell(Millis.ToDateTime(time.Local), StyleOf(FormatOf(time, text))),
        _ => new Cell(Fitted(text)),
    };

    private protected override void WriteNumber(int column, double value, bool isShare) => row[column] =
        double.IsNaN(value) ? default
        : double.IsInfinity(value) ? new Cell(value.ToString(CultureInfo.InvariantCulture))
        : new Cell(value, isShare ? StyleOf("0.0%") : null);

    private protected override void WriteRow()
    {
        TableFormat.Excel.CheckSize(++rows);
        Wait(book.AddRowAsync(row));
    }

    private protected override void Release() => book.Dispose();

    private static string Fitted(string text) => text.Length <= LongestText ? text : text[..(LongestText - Cut.Length)] + Cut;

    private static string FormatOf(IsoTime time, string text)
    {
        string clock = !text.Contains('T', StringComparison.Ordinal) ? "yyyy-mm-dd"
            : time.Local % Millis.Minute == 0 ? "yyyy-mm-dd hh:mm"
            : time.Local % Millis.Second == 0 ? "yyyy-mm-dd hh:mm:ss"
            : "yyyy-mm-dd hh:mm:ss.000";
        return time.OffsetMinutes is null ? clock : $"{clock}\" {OutputColumn.OffsetZone(time.OffsetMinutes)}\"";
    }

    private StyleId StyleOf(string format) =>
        styles.GetValueOrDefault(format) ?? (styles[format] = book.AddStyle(new Style { Format = NumberFormat.Custom(format) }));
}
