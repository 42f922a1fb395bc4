using System.Globalization;
using ForecastService.Core.Faults;
using ForecastService.Core.KnownAhead;

namespace ForecastService.Data.KnownAhead;

/// <summary>Holidays as users name them: a country's code, dates and files, with commas between, as in <c>DE,2024-12-24=Eve</c>.</summary>
public static class HolidayList
{
    /// <param name="years">The first and last of the data, where that is known.</param>
    /// <param name="opensFiles">False in a request, where a path would name a file of the server's.</param>
    /// <exception cref="InputException">An item is no code, date or file.</exception>
    public static HolidayCalendar Read(string text, string field, (int First, int Last)? years = null, bool opensFiles = false)
    {
        string[] items = Items(text, opensFiles);
        HolidayCalendar[] parts = [.. items.Where(item => !IsDate(item, opensFiles))
            .Select(item => opensFiles && IsPath(item) ? HolidayFile.Read(item) : CountryHolidays.Of(item, field, years))];
        if (parts.Length == 1 && items.Length == 1)
            return parts[0];

        (DateOnly Date, string Name)[] dates = [.. items.Where(item => IsDate(item, opensFiles)).Select(item => Date(item, field))];
        (DateOnly, string)[] all = [.. parts.SelectMany(Days), .. dates];
        if (all.Length is 0 or > HolidayCalendar.MostDates)
            throw new InputException(field, $"{field} lists {all.Length} days.", $"Give from 1 to {HolidayCalendar.MostDates}.");
        return HolidayCalendar.Of(
            string.Join(',', parts.Select(part => part.Source).Concat(dates.Order().Select(Write)).Distinct()),
            parts.Select(part => part.Until).Concat(dates.Select(each => new DateOnly(each.Date.Year, 12, 31))).Max(),
            all);
    }

    /// <summary>The same list with its files' dates written out, so that a request can carry it.</summary>
    public static string WithoutFiles(string text) => string.Join(',', Items(text, opensFiles: true).SelectMany(item =>
        !IsDate(item, opensFiles: true) && IsPath(item) ? Days(HolidayFile.Read(item)).Select(Write) : [item]));

    private static string[] Items(string text, bool opensFiles) => opensFiles && File.Exists(text)
        ? [text]
        : [.. text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Distinct()];

    private static bool IsDate(string item, bool opensFiles) => char.IsAsciiDigit(item[0]) && !(opensFiles && File.Exists(item));

    /// <summary>No country's code has these characters.</summary>
    private static bool IsPath(string item) => File.Exists(item) || item.AsSpan().ContainsAny('.', '/', '\\');

    private static IEnumerable<(DateOnly Date, string Name)> Days(HolidayCalendar calendar) =>
        calendar.Dates.SelectMany(holiday => holiday.Value.Select(date => (date, holiday.Key)));

    private static (DateOnly, string) Date(string item, string field)
    {
        string[] cells = item.Split('=', 2, StringSplitOptions.TrimEntries);
        return HolidayFile.DateOf(cells[0]) is { } date && !cells[0].Contains(' ', StringComparison.Ordinal)
            ? (date, HolidayFile.NameOf(cells, date))
            : throw new InputException(
                field, $"{Quoting.Quote(item)} is no holiday.",
                "Write a date as 2024-12-24, or with its name as 2024-12-24=Christmas Eve.");
    }

    private static string Write((DateOnly Date, string Name) holiday) =>
        holiday.Date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)
        + (holiday.Name.Any(char.IsLetter) ? $"={ColumnNames.Tidy(holiday.Name.Replace(',', ' '))}" : "");
}
