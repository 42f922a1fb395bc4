using ForecastService.Core.Calendars;
using ForecastService.Data.Formats;
using ForecastService.Data.Headers;
using ForecastService.Data.Numbers;
using ForecastService.Data.Times;

namespace ForecastService.Data.Logs;

/// <summary>Two columns of times in a sheet's first rows, which show whether the one says when the other was forecast.</summary>
internal sealed class TwoTimes
{
    private const int MostRows = 50_000, RowsForLeads = 400;

    private readonly (string Id, long Issued, long Time)[] rows;

    /// <param name="leads">The columns whose names suggest a lead.</param>
    public TwoTimes(Sheet sheet, Heading heading, TimeColumns issued, TimeColumns time, int[] ids, int[] leads, Reading reading)
    {
        List<WrittenTime> written = [];
        List<string> names = [];
        List<string[]> leadCells = [];
        using (RowReader row = sheet.Open())
        {
            // The first issue of a fleet may be longer than the sample, which then goes on from the second.
            string? only = null;
            for (bool isOneIssue = true; names.Count < MostRows && row.Read();)
            {
                if (row.Line < heading.Body[0].Line || (isOneIssue && names.Count >= MostRows / 2 && row[issued.Main].SequenceEqual(only))
                    || !issued.TryRead(row, out var first) || !time.TryRead(row, out var second))
                {
                    continue;
                }

                isOneIssue &= row[issued.Main].SequenceEqual(only ??= row[issued.Main].ToString());
                written.AddRange(first, second);
                names.Add(string.Join('\0', ids.Select(id => row[id].ToString())));
                if (leadCells.Count < RowsForLeads)
                    leadCells.Add([.. leads.Select(lead => row[lead].ToString())]);
            }
        }

        long[] local = Resolve(written, reading);
        long At(int i) => local[i] - (written[i].HasOffset && written[i ^ 1].HasOffset ? written[i].OffsetMinutes * Millis.Minute : 0);
        rows = [.. names.Select((id, row) => (id, At(2 * row), At(2 * row + 1)))];
        Lead = leads.Where((_, k) => IsDifference([.. leadCells.Select(cells => cells[k])])).Cast<int?>().FirstOrDefault();
    }

    /// <summary>The column that holds their difference, if one does.</summary>
    public int? Lead { get; }

    /// <summary>
    /// Under a usual name it is enough that the times of issue come first. Any other column must not be the mere start of the
    /// row's week or month, nor a date that belongs to the series.
    /// </summary>
    /// <param name="mayBeOne">Whether the file may hold a single forecast.</param>
    public bool ShowsIssues(bool isNamed, bool mayBeOne)
    {
        int earlier = rows.Count(row => row.Issued < row.Time), later = rows.Count(row => row.Issued > row.Time);
        int issues = rows.DistinctBy(row => (row.Id, row.Issued)).Count(), pairs = rows.Distinct().Count();
        bool varies = issues > rows.DistinctBy(row => row.Id).Count() || (isNamed && mayBeOne);
        bool overlaps = rows.DistinctBy(row => (row.Id, row.Time)).Count() < pairs;
        return varies && (isNamed ? earlier > later : later == 0 && issues * 3 <= pairs * 2 && (overlaps || earlier == rows.Length));
    }

    /// <summary>Dates that can be read in two orders are read in the one that puts the issues first and nearest.</summary>
    private static long[] Resolve(List<WrittenTime> written, Reading reading)
    {
        long[]? In(bool? dayFirst)
        {
            try
            {
                return DateOrders.Resolve(written, new Reading(reading.Name, new() { DayFirst = dayFirst }, reading.Limits));
            }
            catch (Core.Faults.InputException)
            {
                return null;
            }
        }

        return written.Count == 0 ? [] : In(reading.Options.DayFirst)
            ?? new[] { In(true), In(false) }.OfType<long[]>().MinBy(times => times.Chunk(2).Sum(two => Math.Abs(two[1] - (double)two[0])))
            ?? new long[written.Count];
    }

    // In any unit, and within the tenth by which months differ.
    private bool IsDifference(string[] cells)
    {
        double Size(string cell) => NumberText.TryParse(cell, out WrittenNumber number) && !number.IsScaled
            ? number.Value
            : Logs.Lead.Parse(cell, default) is { } lead ? lead.Span + 30.0 * Millis.Day * lead.Months : double.NaN;
        (double Lead, double Difference)[] both = [.. cells.Zip(rows, (cell, row) => (Size(cell), (double)row.Time - row.Issued))];
        double unit = both.Sum(row => Math.Abs(row.Difference)) / both.Sum(row => Math.Abs(row.Lead));
        return both.Length > 0
            && both.All(row => Math.Abs(row.Lead * unit - row.Difference) <= 0.1 * Math.Abs(row.Difference));
    }
}
