using System.Globalization;
using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;

namespace ForecastService.Core.KnownAhead;

/// <summary>Holidays as plain dates. Bundles and streams store them, so no forecast depends on a library's version.</summary>
/// <param name="Source">Countries' codes, files' names and dates, with commas between.</param>
/// <param name="Until">The last day that the list covers.</param>
/// <param name="Dates">By name.</param>
/// <param name="Named">The holidays that have an effect of their own, beside the one that all share.</param>
public sealed record HolidayCalendar(
    string Source, DateOnly Until, IReadOnlyDictionary<string, DateOnly[]> Dates, IReadOnlyList<string> Named)
{
    /// <summary>A step may hold a holiday, lie just before one, or lie just after one.</summary>
    public const int Sides = 3;

    public const int MostNamed = 24, MostDates = 20_000;

    private ILookup<int, string> ByDay => field ??= Dates
        .SelectMany(holiday => holiday.Value.Select(date => (date.DayNumber, holiday.Key)))
        .ToLookup(each => each.DayNumber, each => each.Key);

    /// <summary>Those that come again have their own effects.</summary>
    public static HolidayCalendar Of(string source, DateOnly until, IEnumerable<(DateOnly Date, string Name)> holidays)
    {
        var dates = holidays.Distinct().OrderBy(each => each.Date).GroupBy(each => each.Name, each => each.Date)
            .ToDictionary(holiday => holiday.Key, holiday => holiday.ToArray());
        var named = dates.Where(holiday => holiday.Value.Length > 1).OrderByDescending(holiday => holiday.Value.Length);
        return new HolidayCalendar(source, until, dates, [.. named.Take(MostNamed).Select(holiday => holiday.Key)]);
    }

    /// <summary>Whether a grid has dates.</summary>
    public static IEnumerable<Fault> Check(TimeGrid grid, string field) => grid is StepGrid
        ? [new Fault(field, "Holidays fall on dates, and this series has none.", $"Give it times, or leave out {field}.")]
        : [];

    /// <summary>The source, short enough for a message.</summary>
    public string Label() => Source.Length > 60 ? $"{Source[..60]}…" : Source;

    public int TermCount() => Sides * (1 + Named.Count);

    /// <summary>Writes the terms of the step at a position, by the date on the series' own clock.</summary>
    public void Write(TimeGrid grid, long position, Span<float> terms)
    {
        terms.Clear();
        if (DateAt(grid, position) is { } date)
            Write(grid, date, terms);
    }

    /// <summary>Writes, [all holidays and then each named one, side], how many the step that starts on a date has.</summary>
    public void Write(TimeGrid grid, DateOnly date, Span<float> terms)
    {
        int[] edges = [.. Enumerable.Range(-1, 4).Select(steps => DayAfter(grid, date, steps))];
        ReadOnlySpan<int> spanOfSide = [1, 2, 0];
        terms.Clear();
        for (int side = 0; side < Sides; side++)
        {
            for (int day = edges[spanOfSide[side]]; day < edges[spanOfSide[side] + 1]; day++)
            {
                terms[side] += ByDay.Contains(day) ? 1 : 0;
                for (int n = 0; n < Named.Count && ByDay.Contains(day); n++)
                    terms[Sides * (1 + n) + side] += ByDay[day].Contains(Named[n]) ? 1 : 0;
            }

            // A holiday next to another is not also a day before or after one.
            if (terms[0] > 0 && edges[2] - edges[1] == 1)
                return;
        }
    }

    /// <summary>A warning if a forecast that ends at a position runs past the list.</summary>
    public IEnumerable<string> Warnings(TimeGrid grid, long last) => DateAt(grid, last) > Until
        ? [string.Create(
            CultureInfo.InvariantCulture,
            $"The holidays of '{Label()}' are listed up to {Until:yyyy-MM-dd}; later days are taken for ordinary ones.")]
        : [];

    internal bool IsSound() =>
        Dates.Values.All(dates => dates is not null) && Dates.Values.Sum(dates => dates.Length) is > 0 and <= MostDates
        && Named.Count <= MostNamed && Named.All(name => name is not null);

    private static DateOnly? DateAt(TimeGrid grid, long position) =>
        grid.WallClock(position) is { Year: >= 1 } time ? time.Date.ToDateOnly() : null;

    /// <summary>The number of the day so many steps after a date. A step shorter than a day counts as one.</summary>
    private static int DayAfter(TimeGrid grid, DateOnly date, int steps) => grid switch
    {
        MonthGrid { Months: <= 12 } months when date.Year is > 2 and < 9997 => date.AddMonths(steps * months.Months).DayNumber,
        FixedGrid steady => date.DayNumber + steps * (int)Math.Clamp(steady.Step / Millis.Day, 1, 366),
        _ => date.DayNumber + steps,
    };
}
