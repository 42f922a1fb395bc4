using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Xml;
using ExcelDataReader;
using ForecastService.Core.Faults;
using ForecastService.Data.Headers;
using ForecastService.Data.Sources;
using ForecastService.Data.Text;

namespace ForecastService.Data.Formats;

/// <summary>One sheet of an Excel workbook.</summary>
internal static class Workbook
{
    private const string Format = "an Excel workbook";
    private const int RowsWeighed = 200;

    public static Sheet Open(Source source, Reading reading)
    {
        List<SheetSummary> tabs = DamagedFile.Guard(source.Name, Format, () => Tabs(source));
        SheetSummary tab = Choose(tabs, reading);
        reading.Limits.CheckCells((double)tab.Rows * tab.Columns, source.Name);
        reading.Detect("format", $"Excel workbook, sheet {Quoting.Quote(tab.Name)}");
        reading.Conventions = reading.Conventions with { Sheet = tab.Name };
        bool isEarly = DamagedFile.Guard(source.Name, Format, () => IsReadEarly(source));
        return new Sheet(() => new StoredRows(Rows(source, tabs.IndexOf(tab), isEarly), source.Name, Format)) { Lines = tab.Rows };
    }

    private static SheetSummary Choose(List<SheetSummary> tabs, Reading reading)
    {
        string[] names = [.. tabs.Select(tab => tab.Name)];
        if (reading.Options.Sheet is { } wanted)
        {
            return tabs[ColumnNames.Find(names, wanted)
                ?? throw new InputException(
                    "--sheet", $"There is no sheet {Quoting.Quote(wanted)}.", $"The sheets are {Quoting.List(names, 50)}.")];
        }

        string? earlier = reading.Conventions.Sheet;
        if (earlier is not null && ColumnNames.Find(names, earlier) is int known && tabs[known].RowsOfNumbers > 0)
            return tabs[known];

        // A cover or a summary often comes first, and has few rows of numbers. An index of series may have many.
        SheetSummary[] filled = [.. tabs.Where(tab => tab.RowsOfNumbers > 0).OrderBy(tab => tab.IsHidden)];
        SheetSummary[] tables = [.. filled.Where(tab => !tab.IsCover || filled.All(other => other.IsCover))];
        SheetSummary chosen = tables.FirstOrDefault(tab => tab.RowsOfNumbers * 2 >= tables.Max(other => other.RowsOfNumbers))
            ?? throw reading.Fault(
                $"No sheet of '{reading.Name}' has numbers.", "Give a workbook with a row of values for each time.");
        if (filled.Length > 1)
        {
            reading.Warn($"Read the sheet {Quoting.Quote(chosen.Name)}, "
                + $"and not {Quoting.List(filled.Except([chosen]).Select(tab => tab.Name))}; "
                + "--sheet chooses another.");
        }

        return chosen;
    }

    private static List<SheetSummary> Tabs(Source source)
    {
        using Stream stream = source.Open();
        using IExcelDataReader reader = OpenReader(stream);
        List<SheetSummary> tabs = [];
        do
            tabs.Add(Summarise(reader));
        while (reader.NextResult());
        return tabs;
    }

    private static SheetSummary Summarise(IExcelDataReader reader)
    {
        var times = new WorkbookTimes[reader.FieldCount];
        int rowsOfNumbers = 0, textsOverNumbers = 0;
        for (int row = 0; row < RowsWeighed && reader.Read(); row++)
        {
            CellKind[] kinds = Array.ConvertAll(Cells(reader, times), cell => CellKinds.Of(cell.Text));
            rowsOfNumbers += kinds.Contains(CellKind.Number) ? 1 : 0;
            textsOverNumbers += kinds.Sum(kind => kind switch { CellKind.Text => 1, CellKind.Number => -1, _ => 0 });
        }

        string name = reader.Name ?? "";
        bool isCover = HeaderWords.IsCover(name) && textsOverNumbers > 0;
        return new SheetSummary(name, reader.RowCount, reader.FieldCount,
            rowsOfNumbers, reader.VisibleState != "visible", isCover);
    }

    private static IEnumerable<StoredCell[]> Rows(Source source, int sheet, bool isEarly)
    {
        using Stream stream = source.Open();
        using IExcelDataReader reader = OpenReader(stream);
        for (int i = 0; i < sheet; i++)
            reader.NextResult();

        var merged = new MergedCells(reader.MergeCells ?? [], reader.FieldCount);
        var times = new WorkbookTimes[reader.FieldCount];
        Array.Fill(times, new WorkbookTimes(isEarly));
        for (int row = 0; reader.Read(); row++)
        {
            StoredCell[] cells = Cells(reader, times);
            merged.Fill(row, cells);
            yield return cells;
        }
    }

    private static StoredCell[] Cells(IExcelDataReader reader, WorkbookTimes[] times) =>
        [.. Enumerable.Range(0, reader.FieldCount).Select(column => reader.GetValue(column) switch
        {
            DateTime time => times[column].Read(time, reader.GetNumberFormatString(column)),
            TimeSpan elapsed => times[column].Read(elapsed),

            // An id keeps the zeros that its format puts first.
            double code when double.IsInteger(code) && reader.GetNumberFormatString(column) is ['0', '0', ..] format
                && !format.AsSpan().ContainsAnyExcept('0') =>
                    new StoredCell(code.ToString(format, CultureInfo.InvariantCulture), true),
            var value => StoredCell.Of(value),
        })];

    /// <summary>The library sees that days count from 1904 only where that is written as 1. LibreOffice writes "true".</summary>
    private static bool IsReadEarly(Source source)
    {
        if (!Archives.IsZip(source.Head(4)))
            return false;
        using var zip = new ZipArchive(source.Open());
        using Stream? part = zip.GetEntry("xl/workbook.xml")?.Open();
        using XmlReader? xml = part is null ? null : XmlReader.Create(part);
        while (xml?.Read() == true)
        {
            if (xml.LocalName == "workbookPr")
                return xml.GetAttribute("date1904") == "true";
        }

        return false;
    }

    private static IExcelDataReader OpenReader(Stream stream)
    {
        // This also registers the code pages, which the configuration needs as soon as it is constructed.
        Encoding western = Encodings.Western;
        return ExcelReaderFactory.CreateReader(stream, new ExcelReaderConfiguration { FallbackEncoding = western });
    }

    private sealed record SheetSummary(string Name, int Rows, int Columns, int RowsOfNumbers, bool IsHidden, bool IsCover);
}
