using ForecastService.Core.Calendars;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.TimeSeries;

namespace ForecastService.UseCases.Ahead;

/// <summary>Finds the holidays on which a series has no rows, so that none is forecast for them.</summary>
internal sealed class ClosedDays
{
    /// <summary>Holidays without a value mean a closure if ordinary gaps would leave that many empty less often than this.</summary>
    private const double Chance = 0.01;

    private readonly Series series;
    private readonly ILookup<DateOnly, string> byDate;
    private readonly ILookup<string, int> rowsByName;

    private ClosedDays(Series series, HolidayCalendar holidays)
    {
        this.series = series;
        byDate = holidays.Dates.SelectMany(holiday => holiday.Value, (holiday, date) => (date, holiday.Key))
            .ToLookup(each => each.date, each => each.Key);
        rowsByName = Enumerable.Range(0, series.Rows).SelectMany(NamesAt, (row, name) => (row, name))
            .ToLookup(each => each.name, each => each.row);
    }

    /// <summary>Null without holidays, or where a step is longer than a day.</summary>
    public static ClosedDays? Of(Series series, HolidayCalendar? holidays) =>
        holidays is not null && series.Grid is BusinessGrid or FixedGrid { Step: <= Millis.Day }
            ? new ClosedDays(series, holidays)
            : null;

    /// <summary>The first steps after a series' end on which it is open, counted from that end.</summary>
    public int[] OpenSteps(double[] values, int count)
    {
        int first = Gaps.FirstKnown(values), end = Gaps.EndOfKnown(values);
        int[] Past(IEnumerable<int> rows) => [.. rows.Where(row => row >= first && row < end)];
        bool IsEmpty(int row) => double.IsNaN(values[row]);

        HashSet<int> holidays = [.. Past(rowsByName.SelectMany(rows => rows))];
        int empty = holidays.Count(IsEmpty), otherGaps = Past(Enumerable.Range(0, end)).Count(IsEmpty) - empty;
        bool closes = Math.Pow((otherGaps + 1.0) / (end - first + 1) * holidays.Count / Math.Max(1, empty), empty) < Chance;

        // A holiday that the series has not met yet goes by the others.
        bool IsClosedOn(string name) =>
            Past(rowsByName[name]) is [_, ..] seen ? 2 * seen.Count(IsEmpty) > seen.Length : 2 * empty > holidays.Count;
        return [.. Enumerable.Range(0, int.MaxValue - end).Where(step => !closes || !NamesAt(end + step).Any(IsClosedOn)).Take(count)];
    }

    private IEnumerable<string> NamesAt(int row) => byDate[series.Grid.WallClock(series.Start + row)!.Value.Date.ToDateOnly()];
}
