using System.Text.Json.Serialization;

namespace ForecastService.Core.Calendars;

/// <summary>Steps of whole months: months, quarters, half years and years.</summary>
/// <param name="Months">The months in a step.</param>
/// <param name="Phase">The months from January 1970 to position 0; less than <paramref name="Months"/>.</param>
/// <param name="Day">The day of the month, or the last day of a month that is too short for it.</param>
/// <param name="TimeOfDay">Milliseconds after midnight.</param>
public sealed record MonthGrid(
    [property: JsonPropertyName("months")] int Months,
    [property: JsonPropertyName("phaseMonths")] int Phase = 0,
    [property: JsonPropertyName("day")] int Day = 1,
    [property: JsonPropertyName("timeOfDayMs")] long TimeOfDay = 0) : CalendarGrid
{
    public const int LastDay = 31;

    [JsonIgnore]
    public override string Frequency => Months % 12 == 0 ? $"P{Months / 12}Y" : $"P{Months}M";

    [JsonIgnore]
    public override int Season => Months switch { 1 => 12, 3 => 4, _ => 1 };

    private protected override bool HasWholeDays => true;

    /// <summary>The months from January 1970 to a time.</summary>
    public static int MonthOf(long time)
    {
        DateTime date = Millis.ToDateTime(time);
        return (date.Year - 1970) * 12 + date.Month - 1;
    }

    /// <summary>The day of the month, with every month's last day as <see cref="LastDay"/>.</summary>
    public static int DayOf(long time)
    {
        DateTime date = Millis.ToDateTime(time);
        return date.Day == DateTime.DaysInMonth(date.Year, date.Month) ? LastDay : date.Day;
    }

    public override long TimeAt(long position)
    {
        long months = Saturate((Int128)position * Months + Phase);
        long year = 1970 + Millis.Floor(months, 12);
        if (year is < 1 or > 9999)
            return Saturate(year < 1 ? long.MinValue : long.MaxValue);

        int month = (int)Millis.Mod(months, 12) + 1;
        return Millis.Of((int)year, month, Math.Min(Day, DateTime.DaysInMonth((int)year, month))) + TimeOfDay;
    }

    public override long Floor(long time)
    {
        long position = Millis.Floor(MonthOf(time) - Phase, Months);
        return TimeAt(position) <= time ? position : position - 1;
    }

    public override CalendarGrid AlignedTo(long time) =>
        this with { Phase = (int)Millis.Mod(MonthOf(time), Months), Day = DayOf(time), TimeOfDay = Millis.Mod(time, Millis.Day) };
}
