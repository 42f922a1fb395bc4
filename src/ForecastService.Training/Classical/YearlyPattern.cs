using ForecastService.Core.Models;
using ForecastService.Training.Fitting;
using ForecastService.Training.Tensors;

namespace ForecastService.Training.Classical;

/// <summary>
/// A daily series' pattern over the year, by date, from its last two years. It holds only what those agree on: their smooth
/// parts as far as they are correlated, and the days on which both stand far out, such as a holiday.
/// </summary>
internal sealed class YearlyPattern(TrainingContext training, ModelSpec spec) : IDatePattern
{
    public const int Year = 365;

    /// <summary>Two years and a leap day, in whole weeks.</summary>
    public const int Context = 735;

    private const int SmoothDays = 21;

    /// <summary>A day counts from this many mean differences between the years, and in full from one more.</summary>
    private const double FarOut = 2;

    /// <summary>Dividing by less would blow up the noise of a day on which there is next to nothing.</summary>
    private const double LeastDivisor = 0.5;

    private readonly Seasons? weeks = spec.Season == 7 ? new Seasons(training, spec.Context, 7, decay: 1) : null;
    private readonly Tensor days = training.Constant(spec.Context + spec.Horizon, t => t - spec.Context);
    private readonly Tensor years = training.Constant(2 * Year, t => (t + 0.5) / Year - 1.5);

    public (Tensor Values, Tensor Factors) Split(History history, Inputs inputs)
    {
        Tensor leapDay = inputs.LeapDay!.Gather(1, new long[spec.Targets]).Reshape(-1, 1);

        // −1 before a leap day in the past, and 1 after one to come: there, the same date is a day further off.
        Tensor shift = (days - leapDay).Clamp(0, 1) - (0 - leapDay).Clamp(0, 1);
        Tensor earlier = (0 - shift).Relu(), later = shift.Relu();

        Tensor daily = (weeks?.Of(history).Remove(history) ?? history).Values;
        int first = spec.Context - 2 * Year;
        Tensor skips = earlier.Slice(1, first, 2 * Year);
        Tensor twoYears = skips * daily.Slice(1, first - 1, 2 * Year) + (1 - skips) * daily.Slice(1, first, 2 * Year);
        Tensor level = (twoYears.Slice(1, Year, Year).Mean(1) - history.Floor).AtLeast(History.Tiny);
        Tensor shares = Agreed(twoYears, history.Floor, level) * history.Started.Slice(1, first, 1) / level;

        Tensor On(int offset) => shares.Gather(
            1,
            [.. Enumerable.Range(offset - spec.Context, spec.Context + spec.Horizon)
                .Select(t => (long)(t % Year + Year) % Year)]);
        Tensor factor = (1 + earlier * On(1) + later * On(-1) + (1 - earlier - later) * On(0)).Relu();
        Tensor past = factor.Slice(1, 0, spec.Context), divisor = past.AtLeast(LeastDivisor);
        Tensor adjusted = history.Floor + (history.Values - history.Floor + level * (divisor - past)) / divisor;
        return (adjusted, factor.Slice(1, spec.Context, spec.Horizon));
    }

    /// <summary>The moving average round the year.</summary>
    private static Tensor Smooth(Tensor year)
    {
        const int Half = SmoothDays / 2;
        Tensor sums = Tensor.Concat(1, year.Slice(1, Year - Half - 1, Half + 1), year, year.Slice(1, 0, Half)).RunningSum(1);
        return (sums.Slice(1, SmoothDays, Year) - sums.Slice(1, 0, Year)) / SmoothDays;
    }

    /// <returns>[series, day]: the distance from the trend, at the last year's level.</returns>
    private Tensor Agreed(Tensor twoYears, Tensor floor, Tensor level)
    {
        Tensor before = twoYears.Slice(1, 0, Year).Mean(1), last = twoYears.Slice(1, Year, Year).Mean(1);
        Tensor distances = twoYears - last - (last - before) * years;
        Tensor growth = (level / (before - floor).AtLeast(History.Tiny)).Clamp(0.5, 2);
        Tensor a = growth * distances.Slice(1, 0, Year), b = distances.Slice(1, Year, Year);

        Tensor common = Smooth((a + b) / 2), differing = Smooth((a - b) / 2);
        Tensor noise = (differing * differing).Mean(1) / ((common * common).Mean(1) + History.Tiny);
        Tensor smooth = common * (1 - 2 * noise).Relu();

        // The one nearer to 0 if both are on the same side of it, and otherwise 0.
        Tensor shared = (a - smooth).Clamp(0 - (smooth - b).Relu(), (b - smooth).Relu());
        Tensor standing = (shared.Abs() / ((a - b).Abs().Mean(1) + History.Tiny) - FarOut).Clamp(0, 1);
        return smooth + standing * shared;
    }
}
