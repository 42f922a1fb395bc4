using System.Globalization;

namespace ForecastService.Data.KnownAhead;

/// <summary>Mends the library's calendars: holidays that it lacks, keeps too long, or leaves on the wrong day.</summary>
internal static class HolidayMends
{
    private const string Substitute = "Substitute day", Special = "Special holiday";

    private static readonly UmAlQuraCalendar Lunar = new();

    /// <summary>Holidays that were moved or declared for one year.</summary>
    private static readonly (string Code, string Name, string Dates)[] Once =
    [
        ("AU-VIC", "Grand Final Friday", "2015-10-02 2016-09-30 2020-10-23"),
        ("GR", "Labour Day", "2021-05-04 2022-05-02 2024-05-07"),
        ("JP", "Marine Day", "2020-07-23 2021-07-22"),
        ("JP", "Health And Sports Day", "2020-07-24 2021-07-23"),
        ("JP", "Mountain Day", "2020-08-10 2021-08-09"),
        ("JP", Special, "2019-05-01 2019-10-22"),
        ("US-NYSE", Special, "2018-12-05 2025-01-09"),
    ];

    public static IEnumerable<(DateOnly Date, string Name)> Apply(string code, int year, IEnumerable<(DateOnly Date, string Name)> given)
    {
        List<(DateOnly Date, string Name)> once = [.. Once.Where(each => each.Code == code)
            .SelectMany(
                each => each.Dates.Split(' '), (each, text) => (Date: DateOnly.Parse(text, CultureInfo.InvariantCulture), each.Name))
            .Where(day => day.Date.Year == year)];
        List<(DateOnly Date, string Name)> days = [.. given.Where(day => !IsWrong(code, day.Date, day.Name)).Union(Lacking(code, year))
            .Where(day => !once.Exists(moved => moved.Name == day.Name)), .. once];
        bool IsOff(DateOnly date) => days.Exists(day => day.Date == date);

        foreach ((DateOnly date, string name) in days.OrderBy(day => day.Date).ToArray())
        {
            DateOnly next = date.AddDays(1);

            // In Japan, a day between two holidays is one too.
            if (code == "JP" && !IsOff(next) && IsOff(date.AddDays(2)) && next.DayOfWeek != DayOfWeek.Sunday)
                days.Add((next, Substitute));
            if (!IsCarriedOver(code, date.DayOfWeek, name))
                continue;
            while (IsOff(next) || next.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday)
                next = next.AddDays(1);
            days.Add((next, Substitute));
        }

        return days;
    }

    private static bool IsWrong(string code, DateOnly date, string name) => (code, name) switch
    {
        ("AU-ACT", "Family And Community Day") => date.Year >= 2018,
        ("JP", "Emperor's Birthday") => date.Year == 2019,
        ("KZ", "First President Day" or "Independence Day Holiday") => date.Year >= 2022,
        ("KZ", "Kurban Ait") => true,
        ("ME", "Njegoš Day") => date.Year < 2022,
        ("US-NYSE", "New Year") => date.Month == 12,
        _ => false,
    };

    private static IEnumerable<(DateOnly Date, string Name)> Lacking(string code, int year)
    {
        DateOnly From(int month, int day, DayOfWeek weekday) =>
            new DateOnly(year, month, day).AddDays((weekday - new DateOnly(year, month, day).DayOfWeek + 7) % 7);
        return (code, year) switch
        {
            ("AU-ACT", >= 2018) => [(From(5, 27, DayOfWeek.Monday), "Reconciliation Day")],
            ("AU-VIC", >= 2015) => [(From(9, 23, DayOfWeek.Friday), "Grand Final Friday")],
            ("BR", >= 2024) => [(new(year, 11, 20), "Black Awareness Day")],
            ("FI", _) => [(From(6, 19, DayOfWeek.Friday), "Midsummer Eve"), (new(year, 12, 24), "Christmas Eve")],
            ("KZ", >= 2022) => [.. KurbanAit(year), (new(year, 10, 25), "Republic Day")],
            ("KZ", >= 2006) => KurbanAit(year),
            ("ME", >= 2022) => [(new(year, 11, 14), "Njegoš Day Holiday")],
            _ => [],
        };
    }

    /// <summary>The tenth day of the twelfth lunar month, as far as that calendar is tabulated.</summary>
    private static IEnumerable<(DateOnly, string)> KurbanAit(int year) => year >= Lunar.MaxSupportedDateTime.Year - 1
        ? []
        : Enumerable.Range(Lunar.GetYear(new DateTime(year, 1, 1)), 2)
            .Select(lunarYear => (Date: DateOnly.FromDateTime(Lunar.ToDateTime(lunarYear, 12, 10, 0, 0, 0, 0)), "Kurban Ait"))
            .Where(day => day.Date.Year == year);

    /// <summary>Whether a holiday on a day of rest gives the next working day off. Religious ones do not.</summary>
    private static bool IsCarriedOver(string code, DayOfWeek weekday, string name) =>
        (code, weekday) is ("KZ", DayOfWeek.Saturday or DayOfWeek.Sunday) or ("RS" or "ME", DayOfWeek.Sunday)
        && name is not ("Easter" or "Kurban Ait") && !name.EndsWith("(Orthodox)", StringComparison.Ordinal);
}
