using ForecastService.Data.Formats;
using ForecastService.Data.Headers;
using ForecastService.Data.Logs;
using ForecastService.Data.Numbers;
using ForecastService.Data.Times;

namespace ForecastService.Data.Layouts;

/// <summary>Makes a row of each cell, where a row holds the periods of one day or year.</summary>
internal static class PeriodCells
{
    /// <param name="timesOf">The time of each period of a row, or null for one that it lacks; null if the row has no
    /// date.</param>
    public static (Sheet, ColumnRoles) ToRows(
        Sheet sheet, ColumnRoles roles, int[] periods, Func<RowReader, string?[]?> timesOf, string layout, Reading reading)
    {
        Heading heading = roles.Heading;
        if (roles.Tags is not { Quantile: null, Locked: null })
            throw reading.Fault($"'{reading.Name}' has {layout}, which cannot have quantiles or locks.", "Give a row to each time.");
        int[] others = [.. roles.Values.Except(periods).Where(column => heading.Body.KindOf(column) != CellKind.Empty)];
        if (others.Length > 0)
            reading.Warn($"Set aside, as no periods: {Quoting.List(others.Select(column => heading.Names[column]))}.");

        // Those that may tell series apart come along, so that a message can suggest them.
        int[] labels =
            [.. roles.Ids.Union(roles.Tags.Totals), .. others.Where(column => CodeColumns.MayNameSeries(heading, column)).Take(5)];
        string[] names = ["time", .. labels.Select(column => heading.Names[column]), "value"];

        IEnumerable<(long, StoredCell[])> Rows()
        {
            using RowReader row = sheet.Open();
            while (row.Read())
            {
                if (row.Line < heading.Body[0].Line || row.IsBlank() || heading.IsRepeatedBy(row))
                    continue;
                if (!row.IsBlank(heading.Names.Length)
                    || (sheet.Separator == ' ' && row.Count < heading.Body[0].Width && timesOf(row) is not null))
                {
                    throw heading.WrongWidth(row, reading);
                }

                // A row without a date goes on as one, to be told from totals and notes as in any table.
                string?[] times = timesOf(row) ?? [row[roles.Time!.Main].ToString()];
                StoredCell[] cells = [default, .. labels.Select(row.Copy), default];
                for (int index = 0; index < times.Length; index++)
                {
                    cells[0] = new StoredCell(times[index]);
                    cells[^1] = row.Copy(periods[index]);
                    if (times[index] is not null && (cells[^1].Text is not "" || times.Length == 1))
                        yield return (row.Line, cells);
                }
            }
        }

        reading.Detect("layout", layout);
        Sheet reshaped = sheet with { Open = () => new StoredRows(Rows(), reading.Name, "a table"), Lines = 0 };
        List<SampleRow> body = SampleRows.Take(reshaped, MissingValues.Usual, reading.Name);
        if (body.Count == 0)
            throw reading.Fault($"'{reading.Name}' has no values.", "Export it again, with a value for each period.");
        int[] ids = [.. Enumerable.Range(1, roles.Ids.Length)];
        return (reshaped, new ColumnRoles(new Heading(names, body, []),
            new TimeColumns(0, TimeForm.Text), ids, IssueColumns.None, [names.Length - 1])
        {
            Tags = TagColumns.None with { Totals = Array.ConvertAll(roles.Tags.Totals, column => 1 + Array.IndexOf(labels, column)) },
        });
    }
}
