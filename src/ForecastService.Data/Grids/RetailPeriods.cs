using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;

namespace ForecastService.Data.Grids;

/// <summary>Recognises quarters of two periods of four weeks and one of five. No grid has their dates, as firms differ on week 53.</summary>
internal static class RetailPeriods
{
    private const int FewestPeriods = 7;

    /// <param name="times">Distinct, and in order.</param>
    public static void Refuse(long[] times, Reading reading)
    {
        if (times.Length < FewestPeriods || times[1] - times[0] < 4 * Millis.Week)
            return;
        double[] weeks = [.. times.Skip(1).Zip(times, (next, time) => (double)(next - time) / Millis.Week)];

        // Every fifth or sixth year, one period has a week more.
        bool Fits(int longOne) => weeks.Select((length, i) => length - (i % 3 == longOne ? 5 : 4)).ToArray() is var extra
            && extra.All(week => week is 0 or 1) && extra.Sum() <= 1 + weeks.Length / 60;
        if (Enumerable.Range(0, 3).Any(Fits) && !AreMonthly(times))
        {
            throw new InputException(
                "--frequency",
                $"The times in '{reading.Name}' follow a 4-4-5 calendar (or 4-5-4, or 5-4-4), whose future dates cannot be told from them.",
                "Give --frequency step to number the periods instead, and --season 12 to forecast them.");
        }
    }

    /// <summary>The first Monday of each month, or the last Friday, can keep the same rhythm for a year or so.</summary>
    private static bool AreMonthly(long[] times)
    {
        DateTime[] dates = Array.ConvertAll(times, Millis.ToDateTime);
        return dates.DistinctBy(date => (date.Day - 1) / 7).Count() == 1 || dates.All(date => date.AddDays(7).Month != date.Month);
    }
}
