using ForecastService.Core.Faults;
using ForecastService.Data.Formats;
using ForecastService.Data.Headers;
using ForecastService.Data.Numbers;
using ForecastService.Data.Output;
using ForecastService.Data.Times;

namespace ForecastService.Data.Layouts;

/// <summary>A row for each series, with the periods across. The series keep the order of their rows.</summary>
internal static class SeriesRows
{
    public static Sheet? TryReshape(Sheet sheet, List<SampleRow> sample, Reading reading)
    {
        if (PeriodHeader.Find(sample, reading) is not { } header)
            return null;

        List<PackedRow> series = Read(sheet, header, reading);
        if (header.Dates is null && EndsInTotal(series, reading))
        {
            reading.Warn($"Skipped the last row, {Quoting.Quote(series[^1].Name)}, which is the sum of the others.");
            series.RemoveAt(series.Count - 1);
        }

        int length = header.Dates?.Length ?? series.Max(row => row.Count);
        if (header.Dates is null && series.Any(row => row.Count < length))
            reading.Warn("The series differ in length and have no times, so they were lined up by their first values.");
        reading.Limits.CheckCells((double)series.Count * length, reading.Name);

        IEnumerable<StoredCell[]> Turned()
        {
            yield return [new("time"), .. series.Select(row => new StoredCell(row.Name))];
            int[] offsets = new int[series.Count];
            var cells = new StoredCell[series.Count + 1];
            for (int step = 0; step < length; step++)
            {
                cells[0] = new StoredCell(header.Dates?[step] ?? $"{header.FirstStep + step}");
                for (int i = 0; i < series.Count; i++)
                    cells[i + 1] = series[i].Take(ref offsets[i]) ?? new StoredCell(reading.AbsentIsZero ? "0" : "");
                yield return cells;
            }
        }

        if (header.Dates is null)
            reading.Conventions = reading.Conventions with { Layout = ReadChoices.RowPerSeries };
        return sheet with
        {
            Open = () => new StoredRows(Turned(), reading.Name, "a table"),
            Lines = length + 1,
            HasNames = true,
            Layout = "a row for each series",
            Time = new TimeColumns(0, header.Dates is null ? TimeForm.Count : header.Form),
            UsedNames = header.LabelNames,
        };
    }

    /// <summary>Names the option where the rows of a table without times may be series.</summary>
    public static void Suggest(ColumnRoles roles, Reading reading)
    {
        IReadOnlyList<SampleRow> body = roles.Heading.Body;
        if (roles is { Time: null, Ids: [], Values.Length: > StepsAcross.Fewest }
            && reading.Conventions.Layout is null && !reading.TakesRowsAsTheyAre
            && body.KindOf(0) == CellKind.Text && body.DistinctBy(row => row[0]).Count() == body.Count)
        {
            reading.Warn($"Each row was read as a step. If it is a series, such as {Quoting.Quote(body[0][0])}, "
                + $"give --layout {ReadChoices.RowPerSeries}.");
        }
    }

    private static List<PackedRow> Read(Sheet sheet, PeriodHeader header, Reading reading)
    {
        int[] naming = NamingColumns(header, reading);
        int[] totals = Array.ConvertAll(reading.Totals?.Locate(header.LabelNames) ?? [], label => header.Labels[label]);
        List<PackedRow> series = [];
        long cellCount = 0;
        using RowReader row = sheet.Open();
        while (row.Read())
        {
            if (row.Line <= header.Line || row.IsBlank(header.Columns?.Min() ?? header.Labels.Length) || header.IsRepeatedBy(row))
                continue;
            if (header.Cells is { } cells && !row.IsBlank(cells.Length))
            {
                throw reading.Fault(
                    $"Line {row.Line} of '{reading.Name}' has more values than the header has periods.",
                    "Name every period, and put numbers and text that contain the separator in quotation marks.");
            }

            IEnumerable<string> labels = naming.Select(column => row[column].ToString()).Where(label => label.Length > 0);
            int[] columns = header.Columns ?? [.. Enumerable.Range(header.Labels.Length, row.Count - header.Labels.Length)];
            series.Add(new PackedRow(string.Join('/', labels), Values(row, columns, reading.AbsentIsZero)));
            reading.Totals?.Add(ColumnNames.Tidy(CsvWriter.Unguard(series[^1].Name).ToString()), row, totals, reading);
            ReadLimits.CheckColumns(series.Count + 1, reading.Name);
            reading.Limits.CheckCells(cellCount += columns.Length, reading.Name);
        }

        return series.Count > 0
            ? series
            : throw reading.Fault($"'{reading.Name}' has no rows of values.", "Export it again, with a row for each series.");
    }

    private static bool EndsInTotal(List<PackedRow> series, Reading reading)
    {
        static double First(PackedRow row)
        {
            int offset = 0;
            return NumberText.TryParse(row.Take(ref offset)?.Text, out WrittenNumber number) ? number.Value : 0;
        }

        string name = series[^1].Name;
        return series.Count > 2 && HeaderWords.IsTotal(name) && !reading.WasVariable(name)
            && Math.Abs(series[..^1].Sum(First) - First(series[^1])) <= 1e-3 * Math.Abs(First(series[^1]));
    }

    // Up to the last that is not empty.
    private static StoredCell[] Values(RowReader row, int[] columns, bool absentIsZero)
    {
        StoredCell[] values = Array.ConvertAll(columns, row.Copy);
        int first = Array.FindIndex(values, value => value.Text is not "");
        for (int at = first + 1; absentIsZero && first >= 0 && at < values.Length; at++)
            values[at] = values[at].Text is "" ? new StoredCell("0") : values[at];
        return values[..(Array.FindLastIndex(values, value => value.Text is not "") + 1)];
    }

    private static int[] NamingColumns(PeriodHeader header, Reading reading)
    {
        string[] labels = header.LabelNames;
        IEnumerable<string> ids = reading.Options.Ids.Count > 0 ? reading.Options.Ids : reading.Conventions.SeriesLabels ?? [];
        int?[] chosen = [.. ids.Select(id => ColumnNames.Find(labels, id))];
        if (reading.Options.Ids.FirstOrDefault(id => ColumnNames.Find(labels, id) is null) is { } unknown)
            throw new InputException([ColumnNames.Unknown(labels, unknown, "--id")]);
        if (chosen.Length > 0 && !chosen.Contains(null))
        {
            reading.Conventions = reading.Conventions with { SeriesLabels = [.. ids] };
            return [.. chosen.Select(label => header.Labels[label!.Value])];
        }

        IEnumerable<int> ignored = reading.Options.Ignore.Append(reading.Options.Parent).OfType<string>()
            .Select(name => ColumnNames.Find(labels, name)).OfType<int>();
        return header.IdColumn is int column
            ? [column]
            : [.. header.Labels.Except(ignored.Select(label => header.Labels[label]))];
    }
}
