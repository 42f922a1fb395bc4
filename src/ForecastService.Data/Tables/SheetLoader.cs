using ForecastService.Core.Faults;
using ForecastService.Data.Formats;
using ForecastService.Data.Headers;
using ForecastService.Data.Numbers;
using ForecastService.Data.Times;

namespace ForecastService.Data.Tables;

/// <summary>Adds the rows of one sheet to the table, in a single pass.</summary>
internal sealed class SheetLoader(Table table, Sheet sheet, ColumnRoles roles, MissingValues missing, Reading reading)
{
    private readonly int width = roles.Heading.Names.Length;
    private readonly NonValueRows others = new(roles, missing, reading);
    private readonly int firstRow = table.Rows;
    private readonly SheetDates dates = new(sheet, roles, reading);
    private bool hasRows;
    private bool? assumedComma;
    private int blankRows;
    private int gapRows;
    private int shortRows;
    private long firstShortLine;

    public void Load(long bytes)
    {
        long firstLine = roles.Heading.Body[0].Line;
        Reserve(Math.Min(sheet.Lines - firstLine + 1, sheet.Separator is null ? long.MaxValue : bytes / width + 1));
        table.FileStarts.Add(firstRow);

        using (RowReader row = sheet.Open())
        {
            while (row.Read())
            {
                if (row.Line >= firstLine)
                    Take(row);
            }
        }

        if (!hasRows)
        {
            throw reading.Fault(
                $"'{reading.Name}' has no rows of values.", "Export it again, with a row of values for each time.");
        }

        Settle();
        if (roles.Time is null && table.Ids is null)
            DropUnlabelledTotals();

        others.Report();
        if (gapRows > 0)
            reading.Warn($"Kept {Wording.Count(gapRows, "empty row")} as gaps, because without times a row's place is its time.");
        if (shortRows > 0)
        {
            reading.Warn($"The header has more cells than {Wording.Count(shortRows, "row")}, the first on line {firstShortLine}. "
                + "The absent cells are gaps; check that the file is not cut short.");
        }
    }

    private void Settle()
    {
        bool hasOpenMarks = table.Columns.Any(column => column.Marks.FirstOpen is not null && !column.IsMostlyText);
        bool hasEvidence = table.Columns.Any(column => (column.Marks.SawPoint || column.Marks.SawComma) && !column.IsMostlyText);
        DecimalMarks.Settle(table.Columns, sheet.Separator, firstRow, reading);

        // Rows that were aggregated cannot be read again when a later number shows the assumption to be wrong.
        if (assumedComma is not null && assumedComma != reading.Conventions.DecimalComma)
        {
            throw reading.Fault(
                $"The first numbers in '{reading.Name}' suggest another decimal mark than later ones.",
                "Give --decimal-comma or --decimal-point.");
        }

        assumedComma ??= hasOpenMarks && !hasEvidence ? reading.Conventions.DecimalComma : null;
        table.Aggregation?.Fold(dates);
    }

    private void Reserve(long lines)
    {
        lines = table.Aggregation?.BatchRows ?? lines;
        int rows = (int)Math.Clamp(lines, 0, reading.Limits.Cells / (table.Columns.Length + 1));
        foreach (NumberColumn column in table.Columns)
            column.Expect(rows);
        table.Times?.EnsureCapacity(table.Rows + rows);
        table.Cutoffs?.EnsureCapacity(table.Rows + rows);
        table.Ids?.Expect(rows);
    }

    private void Take(RowReader row)
    {
        if (row.IsBlank())
        {
            // An empty line is layout, but a row of empty cells is a step without values.
            blankRows += table.Times is null && table.Ids is null && roles.Time is null && (row.Count > 1 || width == 1) ? 1 : 0;
            return;
        }

        if (table.Quantiles?.PassesOver(row, roles.Tags) == true)
            return;

        WrittenTime time = default;
        bool isValues = table.Times is null ? !others.IsAmongUntimed(row) : roles.Time!.TryRead(row, out time);
        if (!isValues)
        {
            others.Skip(row);
            return;
        }

        others.CheckNoneAwaitsTheEnd();
        if (row.Count != width)
            CheckWidth(row);
        AddGapRows();
        table.Times?.Add(time);
        table.Cutoffs?.Add(Cutoff(row));
        table.Leads?.Add(row[roles.Issue.Lead ?? int.MaxValue], row.Line);
        table.Quantiles?.Add(row[roles.Tags.Quantile ?? int.MaxValue], row.Line);
        table.Locked?.Add(row[roles.Tags.Locked ?? int.MaxValue], table.Rows, row.Line);
        if (table.Ids?.Add(row, roles.Ids, reading) is { } series && roles.Tags.Totals is [_, ..] totals)
            reading.Totals!.Add(series, row, totals, reading);

        (NumberColumn[] columns, int[] places) = (table.Columns, roles.Values);
        for (int i = 0; i < columns.Length; i++)
            columns[i].Add(row[places[i]], row.IsStoredNumber(places[i]), row.Line);
        reading.Limits.CheckCells((double)++table.Rows * (columns.Length + 1), reading.Name);
        hasRows = true;
        if (table.Rows == table.Aggregation?.BatchRows)
            Settle();
    }

    private void AddGapRows()
    {
        // A file with an empty line after every row is double-spaced, not half missing.
        IReadOnlyList<SampleRow> body = roles.Heading.Body;
        if (blankRows == 0 || (width == 1 && body.Zip(body.Skip(1)).All(pair => pair.Second.Line > pair.First.Line + 1)))
        {
            blankRows = 0;
            return;
        }

        reading.Limits.CheckCells((double)(table.Rows + blankRows) * table.Columns.Length, reading.Name);
        for (; blankRows > 0; blankRows--, gapRows++, table.Rows++)
            Array.ForEach(table.Columns, column => column.AddGap());
    }

    private WrittenTime Cutoff(RowReader row) =>
        roles.Issue.Times!.TryRead(row, out WrittenTime cutoff)
            ? cutoff
            : throw reading.Fault(
                $"The {(roles.Issue.AreCutoffs ? "cutoff" : "time of issue")} "
                + $"{new Example(row[roles.Issue.Times.Main].ToString(), row.Line, reading.Name)} is not a time.",
                "Give each forecast the time at which it was made, or that of the last value known then.");

    private void CheckWidth(RowReader row)
    {
        // Between spaces an empty cell leaves no trace, so nothing tells which column is short.
        if (row.Count > width ? !row.IsBlank(width) : sheet.Separator == ' ')
            throw roles.Heading.WrongWidth(row, reading);
        if (row.Count < width && roles.Heading.Label(row.Count).Length > 0 || row.Count < width && roles.Heading.Header is null)
            firstShortLine = shortRows++ == 0 ? row.Line : firstShortLine;
    }

    private void DropUnlabelledTotals()
    {
        NumberColumn[] numeric = [.. table.Columns.Where(column => column.Numbers > column.Texts)];
        if (table.Rows - firstRow < 6 || numeric.Length == 0 || !numeric.All(EndsInItsSum))
            return;
        table.Rows--;
        Array.ForEach(table.Columns, column => column.Truncate(table.Rows));
        reading.Warn("Skipped the last row, which is the sum of the others.");
    }

    private bool EndsInItsSum(NumberColumn column)
    {
        double sum = 0;
        int terms = 0;
        foreach (double value in column.Values[firstRow..^1])
            (sum, terms) = value is 0 or double.NaN ? (sum, terms) : (sum + value, terms + 1);
        double last = column.Values[^1];
        return terms >= 5 && Math.Abs(last - sum) <= 1e-9 * Math.Abs(sum)
            && !column.Values[firstRow..^1].ToArray().Any(value => Math.Abs(value) * 2 > Math.Abs(last));
    }
}
