using NodaTime;

namespace ForecastService.Core.Calendars;

/// <summary>Arithmetic on times held as milliseconds since 1970-01-01T00:00 of some clock.</summary>
public static class Millis
{
    public const long Second = 1000;
    public const long Minute = 60 * Second;
    public const long Hour = 60 * Minute;
    public const long Day = 24 * Hour;
    public const long Week = 7 * Day;

    /// <summary>The start of the year 1.</summary>
    public const long Min = -719_162 * Day;

    /// <summary>The end of the year 9999.</summary>
    public const long Max = 2_932_897 * Day - 1;

    public static long Of(DateTime time) => time.Ticks / TimeSpan.TicksPerMillisecond + Min;

    public static long Of(int year, int month, int day) => new DateOnly(year, month, day).DayNumber * Day + Min;

    public static DateTime ToDateTime(long time) => new((Math.Clamp(time, Min, Max) - Min) * TimeSpan.TicksPerMillisecond);

    public static LocalDateTime ToLocal(long time) => LocalDateTime.FromDateTime(ToDateTime(time));

    /// <summary>0 for Monday to 6 for Sunday.</summary>
    public static int Weekday(long time) => (int)Mod(Floor(time, Day) + 3, 7);

    /// <summary>The quotient rounded down, so that times before 1970 count like those after.</summary>
    public static long Floor(long value, long divisor) => (value - Mod(value, divisor)) / divisor;

    public static long Mod(long value, long divisor) => value % divisor is var rest && rest < 0 ? rest + divisor : rest;
}
