using System.Text.Json;
using Apache.Arrow;
using ForecastService.Core.Calendars;

namespace ForecastService.Data.Formats;

/// <summary>pandas stores a period as its number since 1970. It is read as the time at which it starts.</summary>
internal static class PandasPeriods
{
    private const string Months = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC", Weekdays = "SUN MON TUE WED THU FRI SAT";

    /// <returns>Null for a column that holds no periods.</returns>
    public static Func<long, StoredCell>? Of(Field? field)
    {
        if (field?.Metadata?.GetValueOrDefault("ARROW:extension:name") != "pandas.period")
            return null;
        using var details = JsonDocument.Parse(field.Metadata["ARROW:extension:metadata"]);
        string frequency = details.RootElement.GetProperty("freq").GetString()!;
        Func<double, double> start = Start(frequency)
            ?? throw new InvalidDataException($"the periods of {Quoting.Quote(field.Name)} have the unknown frequency {Quoting.Quote(frequency)}");
        return number => StoredCell.OfTime((long)Math.Floor(start(number)));
    }

    /// <param name="frequency">Such as <c>15min</c>, whose periods are numbered in minutes; or <c>Q-MAR</c>, whose year ends in March.</param>
    private static Func<double, double>? Start(string frequency)
    {
        string[] parts = frequency.TrimStart([.. "0123456789"]).Split('-');
        int End(string names, int usual) => parts is [_, var name] ? names.IndexOf(name, StringComparison.Ordinal) / 4 : usual;
        int monthsEarly = 11 - End(Months, 11), daysLate = End(Weekdays, 0);
        return parts[0] switch
        {
            "Y" or "A" => year => MonthStart(12 * year - monthsEarly),
            "Q" => quarter => MonthStart(3 * quarter - monthsEarly),
            "M" => MonthStart,

            // 1970 began on a Thursday, in week 1.
            "W" => week => (7 * week - 10 + daysLate) * Millis.Day,
            "B" => day => (day + 2 * Math.Floor((day + 3) / 5)) * Millis.Day,
            "D" => day => day * Millis.Day,
            "h" or "H" => hour => hour * Millis.Hour,
            "min" or "T" => minute => minute * Millis.Minute,
            "s" or "S" => second => second * Millis.Second,
            "ms" or "L" => count => count,
            "us" or "U" => count => Math.Round(count / 1e3),
            "ns" or "N" => count => Math.Round(count / 1e6),
            _ => null,
        };
    }

    private static double MonthStart(double sinceEpoch) => sinceEpoch + 12 * 1970 is >= 12 and < 12 * 10_000 and var month
        ? Millis.Of((int)month / 12, (int)month % 12 + 1, 1)
        : double.MaxValue;
}
