using ForecastService.Core.Faults;
using ForecastService.Data.Formats;

namespace ForecastService.Data.Headers;

/// <summary>Tells titles, the header and units from values, by how the top rows differ from those further down.</summary>
internal sealed class HeaderFinder
{
    private readonly List<SampleRow> rows;
    private readonly Reading reading;
    private readonly int width;
    private readonly int? timeColumn;
    private readonly int[] numeric;
    private readonly int[] named;

    private HeaderFinder(List<SampleRow> rows, Reading reading)
    {
        (this.rows, this.reading) = (rows, reading);
        SampleRow[] filled = [.. rows.Where(row => row.HasValues)];
        SampleRow[] later = filled[((filled.Length - 1) / 2 + (filled.Length == 2 ? 1 : 0))..];
        width = later.CountBy(row => row.Width).MaxBy(count => (count.Value, count.Key)).Key;
        CellKind[] kinds = [.. Enumerable.Range(0, width).Select(column => later.KindOf(column))];
        timeColumn = Enumerable.Range(0, width).Cast<int?>()
            .FirstOrDefault(column => later.Count(row => row.KindOf(column!.Value) == CellKind.Time) * 2 >= later.Length);
        numeric = [.. Enumerable.Range(0, width).Where(column => kinds[column] == CellKind.Number)];
        named = [.. Enumerable.Range(0, width).Where(column => column != timeColumn && kinds[column] != CellKind.Empty)];
    }

    public static Heading Find(Sheet sheet, List<SampleRow> rows, Reading reading)
    {
        if (rows.Count == 0)
            throw reading.Fault($"'{reading.Name}' is empty.", "Export it again, with a row of values for each time.");
        if (!rows.Skip(sheet.HasNames ? 1 : 0).Any(row => row.HasValues))
        {
            throw reading.Fault(
                $"'{reading.Name}' has no rows of numbers; it begins {rows[0]}.",
                "Give a table with a row of values for each time.");
        }

        return sheet.HasNames ? new Heading(rows[0].Cells, rows[1..], rows[..1]) : new HeaderFinder(rows, reading).Find();
    }

    private Heading Find()
    {
        int first = FirstValues();
        int? header = reading.Options.Header == false ? null : HeaderAboveNotes(first) ?? BestHeader(first);
        if (header is null
            && (reading.Options.Header ?? (timeColumn is null && NumericHeader.Is(rows[first], rows[(first + 1)..], reading))))
        {
            header = first++;
        }

        // Below the header, a row that is mostly numbers is a row of values with a fault in it, and must not pass for units.
        int start = header + 1 ?? first;
        bool namesTime = header is int found && HeaderWords.MentionsTime(rows[found][timeColumn ?? 0]);
        bool DescribesSeries(SampleRow row) => row.Count(CellKind.Text) > row.Count(CellKind.Number) || IsNote(row)
            || (namesTime && row.KindOf(timeColumn ?? 0) == CellKind.Text && !row[timeColumn ?? 0].Any(char.IsDigit));
        while (start < first && DescribesSeries(rows[start]))
            start++;
        if (start == rows.Count)
        {
            throw reading.Fault(
                $"'{reading.Name}' has a header but no rows of values.", "Export it again, with a row of values for each time.");
        }

        SampleRow[] skipped = [.. rows[..start].Where((_, index) => index != header)];
        if (skipped.Length > 0)
        {
            reading.Warn($"Skipped {Wording.Count(skipped.Length, "line")} of titles or units above the values, "
                + $"starting with {skipped[0]}.");
        }

        reading.Detect("header", header is int at ? $"line {rows[at].Line}" : "none");
        reading.Conventions = reading.Conventions with { Header = header is not null };
        return new Heading(header is int row ? Aligned(rows[row], rows[start..]) : null, rows[start..], rows[..start]);
    }

    private int FirstValues()
    {
        // Details of an export may hold dates and numbers too, but they come before the row that names the times.
        int names = timeColumn is int time
            ? rows.FindIndex(0, Math.Min(rows.Count, 60),
                row => HeaderWords.MentionsTime(row[time]) && row.Width >= width && !row.HasValues)
            : -1;
        bool followsDetails = names >= 0 && rows[..names].Count(IsValues) <= 3
            && rows[..names].Count(IsValues) < rows[names..].Count(IsValues);
        int first = rows.FindIndex(followsDetails ? names : 0, IsValues);
        return first >= 0 ? first : rows.FindIndex(row => row.HasValues);
    }

    private bool IsValues(SampleRow row) =>
        timeColumn is int time
            ? row.KindOf(time) == CellKind.Time
            : row.HasValues && row.Cells.Length * 2 > width && numeric.All(column => row.KindOf(column) <= CellKind.Number);

    private bool IsNote(SampleRow row) =>
        row.KindOf(timeColumn ?? 0) == CellKind.Text && HeaderWords.IsNote(row[timeColumn ?? 0]);

    // Statistical agencies put a block of notes on each series between its name and its values.
    private int? HeaderAboveNotes(int first)
    {
        int label = timeColumn ?? 0;
        int timesNamed = rows.FindLastIndex(Math.Max(0, first - 1), row => HeaderWords.MentionsTime(row[label]) && !IsNote(row));
        int[] notes = [.. Enumerable.Range(0, first).Where(index => index > timesNamed && IsNote(rows[index]))];
        if (notes.Length < 3 || rows[(notes[^1] + 1)..first].Any(row => row.Width > label + 1)
            || notes.Any(index => rows[index].Cells.Any(reading.WasVariable)))
        {
            return null;
        }

        return notes.Where(index => index > 0).Take(2).Select(BestHeader).FirstOrDefault(header => header is not null);
    }

    private int? BestHeader(int first)
    {
        int Names(SampleRow row) => named.Select(column => row[column]).Where(cell => cell.Length > 0).Distinct().Count();
        int Units(SampleRow row) =>
            named.Count(column => HeaderWords.IsUnit(row[column])) is var units
            && units * 2 > named.Count(column => row[column].Length > 0) ? units : 0;

        // A title fills one cell. A header names most columns, or is too short for its rows, which is reported later.
        bool IsCandidate(SampleRow row) =>
            named.Count(column => row[column].Length > 0) * 2 >= named.Length + (timeColumn is null && named.Length == 2 ? 1 : 0)
            || (row == rows[first - 1] && row.Cells.Count(cell => cell.Length > 0) > 1);

        // The block of lines that adjoins the values counts most.
        int block = first - 1;
        while (block > 0 && rows[block].Line == rows[block - 1].Line + 1)
            block--;

        return Enumerable.Range(0, first).Where(index => IsCandidate(rows[index])).Cast<int?>().MaxBy(index =>
        {
            SampleRow row = rows[index!.Value];
            bool namesTime = timeColumn is int time && HeaderWords.MentionsTime(row[time]) && Names(row) * 2 > named.Length;
            return (namesTime && !row.HasValues, index >= block, namesTime, Names(row) - Units(row),
                -row.Count(CellKind.Number), namesTime ? -index : index);
        });
    }

    private string[] Aligned(SampleRow header, List<SampleRow> body)
    {
        string[] cells = [.. header.Cells];
        if (cells[0] is ['#', .. var uncommented] && (uncommented is [' ', ..] || HeaderWords.MentionsTime(uncommented)))
            cells[0] = uncommented;
        if (cells is ["#", ..] && cells.Length == width + 1)
            return cells[1..];
        if (cells.Length >= width)
            return cells;

        // R and printed data frames write no name above the row labels.
        double[] labels = body.Numbers(0);
        bool hasLabels = timeColumn == 0
            || (labels.Length > 1 && labels.Zip(labels.Skip(1)).All(pair => pair.Second == pair.First + 1));
        if (cells.Length == width - 1 && hasLabels && !(timeColumn == 0 && HeaderWords.MentionsTime(cells[0])))
        {
            reading.Warn("The header has one name fewer than the rows have cells, "
                + $"so {Quoting.Quote(cells[0])} was taken to name the second column.");
            return ["", .. cells];
        }

        throw new InputException(
            reading.Name,
            $"The header on line {header.Line} of '{reading.Name}' has {Wording.Count(cells.Length, "name")}, "
            + $"but the rows have {width} cells.",
            "Put numbers and names that contain the separator in quotation marks, or give --no-header.");
    }
}
