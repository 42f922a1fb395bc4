using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Data.Times;

namespace ForecastService.Data.Grids;

/// <summary>A grid, with each row's time on its axis.</summary>
/// <param name="Distinct">The distinct times, in order.</param>
internal sealed record GridChoice(CalendarGrid Grid, long[] Times, long[] Distinct)
{
    private const double LeastFillOfRemembered = 0.6;

    /// <summary>
    /// Takes the grid from the options, an earlier file or the spacing, on the local clock or in UTC, whichever fits better.
    /// </summary>
    public static GridChoice Of(RowTimes rowTimes, Reading reading)
    {
        GridChoice? local = On(rowTimes.Local, reading);
        if (local is not null && (reading.GivenGrid ?? reading.StoredGrid ?? reading.Options.Remembered?.Grid) is null)
            RetailPeriods.Refuse(local.Distinct, reading);
        GridChoice? elapsed = rowTimes.Instants is null ? null : On(rowTimes.Instants, reading);
        bool countsElapsed = elapsed is not null && (local is null || Prefers(elapsed, local));
        GridChoice choice = (countsElapsed ? elapsed : local) ?? throw Irregular(GridFinder.Distinct(rowTimes.Local), reading);
        return choice with
        {
            Grid = choice.Grid with
            {
                Zone = rowTimes.Zone,
                OffsetMinutes = rowTimes.LatestOffsetMinutes,
                CountsElapsedTime = countsElapsed,
            },
        };
    }

    public static InputException Irregular(long[] times, Reading reading) => new(
        "--frequency",
        times.Length == 1
            ? $"'{reading.Name}' has a single time, which shows no frequency."
            : $"The times in '{reading.Name}' have no regular spacing.",
        "Give --frequency, such as PT1H or P1D, to average the rows within each step, with --aggregate sum to add them up; "
        + "or --frequency step to take them as they are.");

    public string Describe(long time) =>
        new IsoTime(time, Grid.CountsElapsedTime ? 0 : null, Grid.CountsElapsedTime).ToShortString();

    private static bool Prefers(GridChoice elapsed, GridChoice local)
    {
        double gain = GridFinder.ShareOn(elapsed.Grid, elapsed.Distinct) - GridFinder.ShareOn(local.Grid, local.Distinct);
        bool isSubDaily = local.Grid is FixedGrid { Step: < Millis.Day } && elapsed.Grid is FixedGrid;

        // Rows that a clock change or mixed offsets make collide or scatter on the local clock are regular in UTC.
        return gain > 0.01 || (gain > -0.01 && (isSubDaily || elapsed.Distinct.Length > local.Distinct.Length));
    }

    private static GridChoice? On(long[] times, Reading reading)
    {
        long[] distinct = GridFinder.Distinct(times);
        CalendarGrid? earlier = reading.Options.Remembered?.Grid is CalendarGrid known && distinct.All(known.Contains)
            ? known with { Zone = null, OffsetMinutes = null, ShownOffsetMinutes = null, CountsElapsedTime = false }
            : null;

        CalendarGrid? grid = (reading.GivenGrid ?? reading.StoredGrid) is CalendarGrid given
            ? earlier?.Schedule == given.Schedule ? earlier : GridFinder.Align(given, distinct)
            : earlier is not null && GridFinder.Fill(earlier, distinct) >= LeastFillOfRemembered
                ? earlier
                : GridFinder.Infer(distinct) ?? earlier;

        // Days with a sale may be too few to show their spacing.
        if (reading is { AbsentIsZero: true, GivenGrid: null, StoredGrid: null } && distinct.Length > 1
            && (grid is null || !distinct.All(grid.Contains)) && distinct.All(time => time % Millis.Day == 0))
        {
            grid = new FixedGrid(Millis.Day);
        }

        return grid is null ? null : new GridChoice(grid, times, distinct);
    }
}
