using System.Globalization;
using ForecastService.Core.KnownAhead;
using ForecastService.Data.Formats;
using ForecastService.Data.Sources;

namespace ForecastService.Data.KnownAhead;

/// <summary>Reads a list of holidays: a date in each row, year first, with a name beside it if it has one.</summary>
internal static class HolidayFile
{
    private const string Remedy = "Give one holiday a row, with its date as 2024-12-25, and its name if you like.";

    private static readonly string[] Formats = ["yyyy-M-d", "yyyy/M/d", "yyyy.M.d", "yyyyMMdd"];

    /// <summary>The list covers whole years. Without names, holidays on the same day of the year count as the same one.</summary>
    public static HolidayCalendar Read(string path)
    {
        var reading = new Reading(path, new ReadOptions(), ReadLimits.Bodies);
        List<(DateOnly Date, string Name)> holidays = [];
        foreach (Source source in Archives.Unpack(Source.OfPath(path, ReadLimits.Bodies), reading))
        {
            using RowReader row = Sheets.Open(source, reading).Open();
            for (bool isFirst = true; row.Read();)
            {
                string[] cells = row.ToArray();
                if (row.IsBlank() || cells[0].StartsWith('#'))
                    continue;
                if (cells.Select(DateOf).FirstOrDefault(date => date is not null) is { } day)
                    holidays.Add((day, NameOf(cells, day)));
                else if (!isFirst || cells.Any(cell => cell is [>= '0' and <= '9', _, ..]))
                    throw reading.Fault($"Line {row.Line} of '{path}', {Quoting.Quote(string.Join(' ', cells))}, has no date.", Remedy);
                if (holidays.Count > HolidayCalendar.MostDates)
                    throw reading.Fault($"'{path}' lists more than {HolidayCalendar.MostDates} holidays.", "Give fewer.");
                isFirst = false;
            }
        }

        return holidays.Count == 0
            ? throw reading.Fault($"'{path}' lists no holiday.", Remedy)
            : HolidayCalendar.Of(Path.GetFileName(path), new DateOnly(holidays.Max(each => each.Date.Year), 12, 31), holidays);
    }

    internal static DateOnly? DateOf(string cell) =>
        DateOnly.TryParseExact(cell.Split(' ', 'T')[0], Formats, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date)
            && date.Year is >= 1900 and <= 2200
            ? date
            : null;

    internal static string NameOf(string[] cells, DateOnly date) =>
        string.Join(' ', cells.Where(cell => DateOf(cell) is null && cell.Any(char.IsLetter))) is { Length: > 0 } name
            ? ColumnNames.Tidy(name)
            : date.ToString("MM-dd", CultureInfo.InvariantCulture);
}
