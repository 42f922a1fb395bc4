using System.Globalization;
using ForecastService.Core.Faults;
using ForecastService.Core.Intervals;
using ForecastService.Data.Options;

namespace ForecastService.UseCases;

/// <summary>The levels of the intervals that are asked for.</summary>
public static class LevelOption
{
    public static OptionInfo Info { get; } =
        new("level", OptionKind.Texts, "90", "Add an interval at this level, in percent. Repeat it for more.");

    public static decimal[] Read(OptionValues values) => Read(values.Texts(Info.Name));

    /// <param name="texts">Each is a level, or a list of them with commas.</param>
    public static decimal[] Read(IEnumerable<string> texts)
    {
        decimal[] levels = [.. texts
            .SelectMany(text => text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
            .Select(text => decimal.TryParse(text.TrimEnd('%'), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal level)
                ? level
                : throw new InputException(Info.Flag, $"'{text}' is no interval level.", "Give a percentage, such as 90."))
            .Distinct()];
        InputException.ThrowIfAny([.. Levels.Check(levels, Info.Flag)]);
        return levels;
    }
}
