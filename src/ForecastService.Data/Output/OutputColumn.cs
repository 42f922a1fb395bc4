using System.Globalization;
using ForecastService.Core.Calendars;

namespace ForecastService.Data.Output;

public enum ColumnType
{
    Text,
    Number,
    Whole,

    /// <summary>Its cells are given as text, in ISO 8601.</summary>
    Time,
}

/// <summary>A column of a table that is written.</summary>
/// <param name="Zone">For times with offsets: their IANA zone, or an offset like <c>+01:00</c>.</param>
public sealed record OutputColumn(string Name, ColumnType Type, string? Zone = null)
{
    public static OutputColumn Text(string name) => new(name, ColumnType.Text);

    public static OutputColumn Number(string name) => new(name, ColumnType.Number);

    public static OutputColumn Whole(string name) => new(name, ColumnType.Whole);

    /// <summary>Times as a grid writes them, which are whole numbers if it only counts steps.</summary>
    /// <param name="grid">Null where the rows have times of several kinds, which then stay text.</param>
    public static OutputColumn Time(string name, TimeGrid? grid) => grid switch
    {
        null => Text(name),
        CalendarGrid own => new(name, ColumnType.Time, own.Zone ?? OffsetZone(own.ShownOffsetMinutes ?? own.OffsetMinutes)),
        _ => Whole(name),
    };

    internal static string? OffsetZone(int? minutes) => minutes switch
    {
        null => null,
        0 => "UTC",
        int offset => string.Create(
            CultureInfo.InvariantCulture, $"{(offset < 0 ? '-' : '+')}{Math.Abs(offset) / 60:00}:{Math.Abs(offset) % 60:00}"),
    };
}
