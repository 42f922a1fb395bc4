using ForecastService.Core.TimeSeries;
using NodaTime;
using NodaTime.Calendars;

namespace ForecastService.Core.Calendars;

/// <summary>
/// Keeps seasons in step with the calendar where a cycle has a step too many or too few: a day on which the clocks change, or a
/// year of 53 weeks. A model reads and forecasts <em>slots</em>, of which every cycle has as many.
/// </summary>
/// <param name="FirstWeek">
/// For weeks: the day of January, in a common year, from which the year's weeks are counted, or 0 for ISO 8601's numbering.
/// </param>
public sealed record SeasonClock(int? FirstWeek = null)
{
    private const int Weeks = 52, MostSeries = 200;

    /// <summary>
    /// A peak that follows a date, such as Christmas, keeps its week only if weeks are counted from the right one of seven days.
    /// These lie in a quiet time of the year.
    /// </summary>
    private static readonly int[] FirstWeeks = [15, 16, 17, 18, 19, 20, 21];

    /// <summary>Another numbering replaces ISO's if it lowers the squared changes from year to year by this share.</summary>
    private const double WorthLeavingIso = 0.1;

    /// <summary>The clock that suits some series; null if their steps keep to their season by themselves.</summary>
    public static SeasonClock? Choose(Series series, int season)
    {
        if (series.Grid is FixedGrid { Zone: not null, CountsElapsedTime: true, Step: var step } && Millis.Hour % step == 0)
            return season * step % Millis.Day == 0 ? new SeasonClock() : null;
        if (series.Grid is not FixedGrid { Step: Millis.Week } || season != Weeks)
            return null;

        var iso = new SeasonClock(0);
        SeasonClock? best = FirstWeeks.Select(day => (SeasonClock?)new SeasonClock(day)).Append(null).MinBy(clock => Misfit(series, clock));
        return Misfit(series, best) < (1 - WorthLeavingIso) * Misfit(series, iso) ? best : iso;
    }

    /// <summary>
    /// The slot of each step from <paramref name="before"/> steps before a position, whose own slot is 0; null if each step is its slot.
    /// </summary>
    public int[]? Slots(TimeGrid grid, long position, int before, int after)
    {
        int[]? slots = null;
        foreach (var (at, jump) in Jumps(grid, position - before, position + after))
        {
            slots ??= [.. Enumerable.Range(-before, before + after)];
            int index = (int)(at - position) + before;
            for (int i = at > position ? index : 0; i < (at > position ? slots.Length : index); i++)
                slots[i] += at > position ? jump : -jump;
        }

        return slots;
    }

    /// <summary>Over the series, the squared changes from a year before, as a share of those from 52 weeks before.</summary>
    private static double Misfit(Series series, SeasonClock? clock)
    {
        int[] plain = [.. Enumerable.Range(0, series.Rows)];
        double[] Changes(int[] slots)
        {
            var rowOf = new int[slots.Max() + 1];
            foreach (int row in plain)
                rowOf[Math.Max(0, slots[row])] = row;
            return [.. series.Values.Where((_, v) => v % (1 + series.Values.Count / MostSeries) == 0).Select(values => plain
                .Where(row => slots[row] >= Weeks)
                .Select(row => Math.Pow(values[row] - values[rowOf[slots[row] - Weeks]], 2))
                .Where(double.IsFinite).DefaultIfEmpty().Average())];
        }

        return Changes(clock?.Slots(series.Grid, series.Start, 0, series.Rows) ?? plain).Zip(Changes(plain), (own, usual) => own / usual)
            .Where(double.IsFinite).Sum();
    }

    /// <summary>The positions between two at which the slots jump, and by how many beyond the usual one.</summary>
    private IEnumerable<(long At, int Jump)> Jumps(TimeGrid any, long from, long to)
    {
        if (any is not FixedGrid grid)
            return [];
        long first = Math.Clamp(grid.TimeAt(from), Millis.Min, Millis.Max), last = Math.Clamp(grid.TimeAt(to - 1), first, Millis.Max);
        IEnumerable<(long At, int Jump)> jumps = FirstWeek is { } day ? AfterLongYears(grid, day, first, last)
            : grid.Zone is { } zone ? ClockChanges(grid, TimeZones.Find(zone, "zone"), first, last)
            : [];
        return jumps.Where(jump => jump.At > from && jump.At < to && jump.Jump != 0);
    }

    private static IEnumerable<(long, int)> ClockChanges(FixedGrid grid, DateTimeZone zone, long first, long last) =>
        from interval in zone.GetZoneIntervals(Instant.FromUnixTimeMilliseconds(first), Instant.FromUnixTimeMilliseconds(last).PlusTicks(1)).Skip(1)
        let time = interval.Start.ToUnixTimeMilliseconds()
        select (grid.Floor(time - 1) + 1, (int)((zone.OffsetAt(time) - zone.OffsetAt(time - 1)) / grid.Step));

    /// <summary>Week 53 shares its slot with the week after it.</summary>
    private static IEnumerable<(long, int)> AfterLongYears(FixedGrid grid, int firstWeek, long first, long last)
    {
        long FirstOf(int year)
        {
            LocalDate date = firstWeek == 0
                ? WeekYearRules.Iso.GetLocalDate(year, 1, IsoDayOfWeek.Monday)
                : new LocalDate(year, 3, 1).PlusDays(firstWeek - 60);
            return grid.Floor(Millis.Of(date.Year, date.Month, date.Day) - 1) + 1;
        }

        for (int year = Math.Max(3, Millis.ToDateTime(first).Year); year <= Math.Min(9998, Millis.ToDateTime(last).Year + 1); year++)
        {
            if (FirstOf(year) - FirstOf(year - 1) > Weeks)
                yield return (FirstOf(year), -1);
        }
    }
}
