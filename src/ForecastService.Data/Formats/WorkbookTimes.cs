using ForecastService.Core.Calendars;

namespace ForecastService.Data.Formats;

/// <summary>The times down one column of a workbook, which keeps them as fractions of days.</summary>
/// <param name="isEarly">Whether its days count from 1904, and were taken to count from 1900.</param>
internal struct WorkbookTimes(bool isEarly)
{
    private const long MostDrift = 250, LeastDrift = 2, From1900To1904 = 1462 * Millis.Day;

    private long? previous;
    private long tolerance;

    /// <param name="format">The cell's number format.</param>
    public StoredCell Read(DateTime written, string? format)
    {
        DateTime time = Millis.ToDateTime(WithoutDrift(Millis.Of(written)));

        // A time of day lies on the day before the calendar starts, and 24:00 at the end of that day.
        if (time is { Year: 1899 } or { Year: 1904, DayOfYear: 1 })
            return StoredCell.Of(time.TimeOfDay);
        bool endsFirstDay = time == new DateTime(1900, 1, 1) || time == new DateTime(1904, 1, 2);
        return endsFirstDay && format is not null && !format.AsSpan().ContainsAny("dyDY")
            ? StoredCell.Of(TimeSpan.FromDays(1))
            : StoredCell.OfTime(Millis.Of(time) + (isEarly ? From1900To1904 : 0));
    }

    public StoredCell Read(TimeSpan elapsed) =>
        StoredCell.Of(TimeSpan.FromMilliseconds(WithoutDrift((long)elapsed.TotalMilliseconds)));

    // Adding 1/24 again and again drifts off the whole second, by far less than the distance between rows.
    private long WithoutDrift(long time)
    {
        if (previous is long before && before != time)
            tolerance = Math.Min(Math.Abs(time - before) / 100, MostDrift);
        else if (previous is null)
            tolerance = LeastDrift;
        previous = time;
        long second = Millis.Floor(time + Millis.Second / 2, Millis.Second) * Millis.Second;
        return Math.Abs(time - second) <= tolerance ? second : time;
    }
}
