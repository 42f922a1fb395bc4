using ForecastService.Core.Calendars;

namespace ForecastService.Data.Grids;

/// <summary>Infers the grid from the spacing of times. Throughout, times are distinct and in order.</summary>
internal static class GridFinder
{
    private const int TimesWeighed = 5000;

    private static readonly long[] RoundSteps =
    [
        10, 20, 25, 40, 50, 100, 200, 250, 500,
        .. new[] { Millis.Second, Millis.Minute }
            .SelectMany(unit => new long[] { 1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30 }.Select(count => count * unit)),
        .. new long[] { 1, 2, 3, 4, 6, 8, 12, 24, 7 * 24, 14 * 24 }.Select(hours => hours * Millis.Hour),
    ];

    public static long[] Distinct(long[] times)
    {
        int ordered = 1;
        while (ordered < times.Length && times[ordered] > times[ordered - 1])
            ordered++;
        if (ordered >= times.Length)
            return times;

        // A long file repeats a few times very often, and sorting a copy of it would take more memory than all else.
        HashSet<long> few = [];
        if (Array.TrueForAll(times, time => !few.Add(time) || few.Count <= times.Length / 16))
            return [.. few.Order()];

        long[] distinct = [.. times];
        Array.Sort(distinct);
        int count = 1;
        foreach (long time in distinct)
        {
            if (time != distinct[count - 1])
                distinct[count++] = time;
        }

        return count == distinct.Length ? distinct : distinct[..count];
    }

    /// <summary>Null if there is a single time, or no step explains the spacing.</summary>
    public static CalendarGrid? Infer(long[] times)
    {
        if (times.Length < 2)
            return null;
        var spacing = new TimeSpacing(times);
        CalendarGrid? grid = (spacing.Median >= 25 * Millis.Day ? Monthly(times, spacing) : null) ?? Fixed(times, spacing);
        return grid is FixedGrid steps ? BusinessFinder.Find(steps, times) ?? grid : grid;
    }

    /// <summary>From 0 to 1, how well times in any order fill a grid.</summary>
    public static double Regularity(long[] times)
    {
        long[] distinct = Distinct(times);
        return distinct.Length == 1
            ? 1
            : Infer(distinct) is { } grid ? Math.Min(1, Fill(grid, distinct)) * ShareOn(grid, distinct) : 0;
    }

    /// <summary>The times for each step between the first and the last.</summary>
    public static double Fill(CalendarGrid grid, long[] times) =>
        times.Length / (grid.Floor(times[^1]) - grid.Floor(times[0]) + 1.0);

    public static double ShareOn(CalendarGrid grid, long[] times) =>
        Spread(times, TimesWeighed).Average(time => grid.Contains(time) ? 1.0 : 0);

    /// <summary>The grid moved to where most times fall on it; or as it is, on round times, if they do not agree.</summary>
    public static CalendarGrid Align(CalendarGrid grid, long[] times)
    {
        long[] some = [.. Spread(times, 300)];
        CalendarGrid best = Spread(times, 25).Select(grid.AlignedTo).Distinct().MaxBy(candidate => ShareOn(candidate, some))!;
        return ShareOn(best, some) > Math.Max(0.5, ShareOn(grid, some)) ? best : grid;
    }

    // Steps by the golden ratio, which falls in with no daily or weekly rhythm.
    private static IEnumerable<long> Spread(long[] times, int count) =>
        times.Length <= count
            ? times
            : Enumerable.Range(0, count).Select(i => times[(int)(i * 0.6180339887498949 % 1 * times.Length)]);

    private static CalendarGrid? Monthly(long[] times, TimeSpacing spacing)
    {
        long[] months = Distinct([.. times.Select(time => (long)MonthGrid.MonthOf(time))]);
        if (months.Length < Math.Max(2, times.Length * 0.95))
            return null;

        var monthSpacing = new TimeSpacing(months);
        var round = new MonthGrid((int)(monthSpacing.ExactStep ?? monthSpacing.Commonest));
        CalendarGrid aligned = Align(round, times);
        if (ShareOn(aligned, times) >= 0.9)
            return aligned;
        if (spacing.AreMultiplesOf(spacing.Commonest))
            return null;

        // The first or last working day of each period, or a reading taken at about the same date.
        int day = times.Select(time => Millis.ToDateTime(time).Day).Order().ElementAt(times.Length / 2);
        var near =
            (MonthGrid)round.AlignedTo(times[times.Length / 2]) with { Day = day >= 24 ? MonthGrid.LastDay : 1, TimeOfDay = 0 };
        return ShareOn(aligned, times) > 0.5 && day is > 1 and < 24 ? aligned : monthSpacing.ShareOfCommonest > 0.5 ? near : null;
    }

    private static CalendarGrid? Fixed(long[] times, TimeSpacing spacing)
    {
        if (spacing.ExactStep is long exact && (exact * 10 > spacing.Median || spacing.ShareOfCommonest > 0.2))
        {
            return Align(new FixedGrid(exact), times) is var aligned && ShareOn(aligned, times) > 0.5
                ? aligned
                : aligned.AlignedTo(times[0]);
        }

        // A logger's clock wanders round the step that was meant.
        long round = RoundSteps.MinBy(step => Math.Abs(Math.Log((double)step / spacing.Median)));
        double off = Math.Abs((double)round / spacing.Median - 1);
        if (spacing.ShareOfCommonest >= 0.6 && (off > 0.01 || round == spacing.Commonest))
            return Centred(spacing.Commonest, times);
        if (off <= 0.1 && Centred(round, times) is var grid && ShareNear(grid, times) >= 0.9)
            return grid;
        if (round == Millis.Day && times.Select(time => Millis.Floor(time, Millis.Day)).Distinct().Count() >= times.Length * 0.95)
            return new FixedGrid(Millis.Day);
        return Centred(spacing.Commonest, times) is var sparse && ShareOn(sparse, times) >= 0.9 ? sparse : null;
    }

    private static FixedGrid Centred(long step, long[] times)
    {
        var round = new FixedGrid(step, step % Millis.Week == 0 ? 4 * Millis.Day : 0);
        var aligned = (FixedGrid)Align(round, times);
        if (aligned != round || ShareNear(round, times) >= 0.9)
            return aligned;
        long grain = step % Millis.Week == 0 ? Millis.Day : Math.Max(1, step / 4);
        return Enumerable.Range(0, (int)Math.Min(14, step / grain))
            .Select(i => new FixedGrid(step, i * grain))
            .MaxBy(grid => ShareNear(grid, times))!;
    }

    private static double ShareNear(FixedGrid grid, long[] times) =>
        Spread(times, TimesWeighed)
            .Average(time => Millis.Mod(time - grid.Phase + grid.Step / 4, grid.Step) <= grid.Step / 2 ? 1.0 : 0);
}
