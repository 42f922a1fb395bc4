using System.Globalization;

namespace ForecastService.Core.Faults;

/// <summary>Phrases that messages share.</summary>
public static class Wording
{
    private const int MostNames = 12;

    /// <summary>Quoted names, cut short where there are many.</summary>
    public static string List(IEnumerable<string> names, int most = MostNames)
    {
        string[] all = [.. names];
        string shown = string.Join(", ", all.Take(most).Select(name => $"'{name}'"));
        return all.Length > most ? $"{shown} and {all.Length - most} more" : shown;
    }

    /// <summary>"1 gap", "2 gaps".</summary>
    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    /// <summary>A number for people: four significant digits, or all of its whole part.</summary>
    public static string Number(double value) =>
        double.IsNaN(value) ? "" : value.ToString(Math.Abs(value) is >= 1e4 and < 1e15 ? "0" : "G4", CultureInfo.InvariantCulture);

    public static string Percent(double share) => share.ToString("0.0%", CultureInfo.InvariantCulture);
}
