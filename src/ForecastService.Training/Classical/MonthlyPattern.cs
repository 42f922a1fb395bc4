using ForecastService.Core.Calendars;
using ForecastService.Core.Models;
using ForecastService.Core.Windows;
using ForecastService.Training.Fitting;
using ForecastService.Training.Tensors;

namespace ForecastService.Training.Classical;

/// <summary>
/// A daily series' pattern over the month: the days that stand out in month after month of a window, such as a pay day. A month's
/// first and last steps count as such, whatever their dates.
/// </summary>
internal sealed class MonthlyPattern : IDatePattern
{
    /// <summary>A slot for each day up to the 28th, one for those after it, and one for the last step.</summary>
    private const int Slots = 30;

    private const int MostSteps = 364;

    /// <summary>A day counts from this many standard errors, and in full from one more.</summary>
    private const double FarOut = 3;

    /// <summary>Dividing by less would blow up the noise of a day on which there is next to nothing.</summary>
    private const double LeastDivisor = 0.1;

    private readonly ModelSpec spec;
    private readonly int length, half;
    private readonly Seasons weeks;
    private readonly Tensor offsets, slots;

    public MonthlyPattern(TrainingContext training, ModelSpec spec)
    {
        this.spec = spec;
        var grid = (CalendarGrid)spec.Grid;
        length = Math.Min(spec.Context, MostSteps);
        half = 2 * grid.Season;
        weeks = new Seasons(training, length, grid.Season, decay: 1);
        slots = training.Constant(Slots, slot => slot);

        // [weekday of the first step, step]: the days to each step, from one before the window to one after the horizon.
        int steps = spec.Context + spec.Horizon + 2;
        offsets = training.Constant(7 * steps, i =>
        {
            long first = grid.Floor((i / steps + 5) * Millis.Day - 1);
            return (grid.TimeAt(first + i % steps - spec.Context - 1) - grid.TimeAt(first)) / Millis.Day;
        }).Reshape(7, steps);
    }

    /// <summary>It takes a step a day, and two months of them.</summary>
    public static bool Suits(ModelSpec spec) => spec.Grid.Frequency is "P1D" or "business-day" && spec.Context >= 9 * spec.Grid.Season;

    public (Tensor Values, Tensor Factors) Split(History history, Inputs inputs)
    {
        // [series, step, slot]
        Tensor isIn = (1 - (SlotsOf(inputs).Reshape(-1, spec.Context + spec.Horizon, 1) - slots).Abs()).Relu();
        Tensor isInPast = isIn.Slice(1, spec.Context - length, length);
        Tensor BySlot(Tensor values) => values.Reshape(-1, 1, length).MatMul(isInPast).Reshape(-1, Slots);
        static Tensor BySteps(Tensor bySlot, Tensor isIn, int steps) => isIn.MatMul(bySlot.Reshape(-1, Slots, 1)).Reshape(-1, steps);

        History recent = history.Last(length);
        Tensor seen = recent.Observed, sizes = weeks.Of(recent).Remove(recent).Values - history.Floor;
        Tensor level = (Around(seen * sizes) / Around(seen).AtLeast(1)).AtLeast(History.Tiny);
        Tensor counts = BySlot(seen), levels = BySlot(seen * level).AtLeast(History.Tiny);
        Tensor ratios = (BySlot(seen * (sizes - level)) + levels) / levels;
        Tensor usual = ratios.Largest(Slots / 2).Slice(1, Slots / 2 - 1, 1).AtLeast(LeastDivisor);

        // Each slot is judged by its own scatter as well, so that one large day does not become a pattern.
        Tensor left = seen * (sizes - level * BySteps(ratios, isInPast, length)), squares = BySlot(left * left), spare = (counts - 1).Relu();
        Tensor variance = (squares / spare.AtLeast(1)).AtLeast(squares.Sum(1) / spare.Sum(1).AtLeast(1));
        Tensor standing = (ratios - usual).Abs() * levels / ((variance * counts).Sqrt() + History.Tiny);
        Tensor shares = (ratios / usual - 1) * (standing - FarOut).Clamp(0, 1) * spare.Clamp(0, 1);

        Tensor factors = (1 + BySteps(shares, isIn, spec.Context + spec.Horizon)).Relu();
        Tensor past = factors.Slice(1, 0, spec.Context), divisor = past.AtLeast(LeastDivisor);
        Tensor values = (history.Values - history.Floor + level.Slice(1, length - 1, 1) * (divisor - past)) / divisor;
        return (history.Floor + values, factors.Slice(1, spec.Context, spec.Horizon));
    }

    /// <summary>The day of the month, from 0, of days counted from a 1 March that follows a leap day.</summary>
    private static Tensor DayOfMonth(Tensor days)
    {
        static Tensor Whole(Tensor number, int divisor) => ((number + 0.5) / divisor).Floor();
        Tensor inCycle = days - CalendarTerms.LeapCycle * Whole(days, CalendarTerms.LeapCycle);
        Tensor inYear = inCycle - YearlyPattern.Year * Whole(inCycle, YearlyPattern.Year).Clamp(0, 3);

        // From March on, each five months have 153 days.
        return inYear - Whole(153 * Whole(5 * inYear + 2, 153) + 2, 5);
    }

    /// <returns>[series, step], for the window and the horizon.</returns>
    private Tensor SlotsOf(Inputs inputs)
    {
        int steps = spec.Context + spec.Horizon;
        Tensor weekday = inputs.Calendar.Slice(1, CalendarTerms.Week.Start.Value, 7);
        Tensor days = DayOfMonth(weekday.MatMul(offsets) - inputs.LeapDay! - 1), own = days.Slice(1, 1, steps);
        Tensor isFirst = (days.Slice(1, 0, steps) - own).Clamp(0, 1), isLast = (own - days.Slice(1, 2, steps)).Clamp(0, 1);
        Tensor all = ((1 - isFirst) * own.Clamp(0, Slots - 2)).AtLeast((Slots - 1) * isLast);
        return all.Reshape(-1, 1, steps).Gather(1, new long[spec.Targets]);
    }

    /// <summary>The sum over the four weeks around each step.</summary>
    private Tensor Around(Tensor values)
    {
        Tensor sums = Tensor.Concat(1, 0 * values.Slice(1, 0, 1), values).RunningSum(1);
        Tensor At(int offset) => sums.Gather(1, [.. Enumerable.Range(0, length).Select(t => (long)Math.Clamp(t - half, 0, length - 2 * half) + offset)]);
        return At(2 * half) - At(0);
    }
}
