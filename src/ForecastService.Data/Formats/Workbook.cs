using ExcelDataReader;
using ForecastService.Core.Faults;
using ForecastService.Data.Layouts;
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
        List<Tab> tabs = Damage.Guard(source.Name, Format, () => Tabs(source));
        Tab tab = Choose(tabs, reading);
        reading.Limits.CheckCells((double)tab.Rows * tab.Columns, source.Name);
        reading.Detect("format", $"Excel workbook, sheet {Wording.Quote(tab.Name)}");
        reading.Precedent = reading.Precedent with { Sheet = tab.Name };
        return new Sheet(() => new StoredRows(Rows(source, tabs.IndexOf(tab)), source.Name, Format)) { Lines = tab.Rows };
    }

    private static Tab Choose(List<Tab> tabs, Reading reading)
    {
        string[] names = [.. tabs.Select(tab => tab.Name)];
        if (reading.Options.Sheet is { } wanted)
        {
            return tabs[ColumnNames.Find(names, wanted)
                ?? throw new InputException("--sheet", $"There is no sheet {Wording.Quote(wanted)}.", $"The sheets are {Wording.List(names, 50)}.")];
        }

        if (reading.Precedent.Sheet is { } earlier && ColumnNames.Find(names, earlier) is int known && tabs[known].RowsOfNumbers > 0)
            return tabs[known];

        // A cover or a summary often comes first, and has few rows of numbers.
        Tab[] filled = [.. tabs.Where(tab => tab.RowsOfNumbers > 0).OrderBy(tab => tab.IsHidden)];
        Tab chosen = filled.FirstOrDefault(tab => tab.RowsOfNumbers * 2 >= filled.Max(other => other.RowsOfNumbers))
            ?? throw reading.Fault($"No sheet of '{reading.Name}' has numbers.", "Give a workbook with a row of values for each time.");
        if (filled.Length > 1)
        {
            reading.Warn($"Read the sheet {Wording.Quote(chosen.Name)}, and not {Wording.List(filled.Except([chosen]).Select(tab => tab.Name))}; "
                + "--sheet chooses another.");
        }

        return chosen;
    }

    private static List<Tab> Tabs(Source source)
    {
        using Stream stream = source.Open();
        using IExcelDataReader reader = OpenReader(stream);
        List<Tab> tabs = [];
        do
        {
            int rowsOfNumbers = 0;
            for (int row = 0; row < RowsWeighed && reader.Read(); row++)
                rowsOfNumbers += Cells(reader).Any(cell => CellKinds.Of(cell.Text) == CellKind.Number) ? 1 : 0;
            tabs.Add(new Tab(reader.Name ?? "", reader.RowCount, reader.FieldCount, rowsOfNumbers, reader.VisibleState != "visible"));
        }
        while (reader.NextResult());
        return tabs;
    }

    private static IEnumerable<StoredCell[]> Rows(Source source, int sheet)
    {
        using Stream stream = source.Open();
        using IExcelDataReader reader = OpenReader(stream);
        for (int i = 0; i < sheet; i++)
            reader.NextResult();
        while (reader.Read())
            yield return Cells(reader);
    }

    // Excel keeps a time of day as a time on the day before its calendar starts.
    private static StoredCell[] Cells(IExcelDataReader reader) =>
        [.. Enumerable.Range(0, reader.FieldCount).Select(column => StoredCell.Of(reader.GetValue(column) switch
        {
            DateTime { Year: 1899 } or DateTime { Year: 1904, DayOfYear: 1 } => reader.GetDateTime(column).TimeOfDay,
            var value => value,
        }))];

    private static IExcelDataReader OpenReader(Stream stream) =>
        ExcelReaderFactory.CreateReader(stream, new ExcelReaderConfiguration { FallbackEncoding = Encodings.Western });

    private sealed record Tab(string Name, int Rows, int Columns, int RowsOfNumbers, bool IsHidden);
}
