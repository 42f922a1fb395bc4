namespace ForecastService.Data;

/// <summary>Pieces of messages, kept short and printable whatever the file holds.</summary>
internal static class Wording
{
    private const int LongestQuote = 80;

    public static string Quote(ReadOnlySpan<char> text) =>
        $"'{ColumnNames.Tidy(text[..Math.Min(text.Length, LongestQuote)].ToString())}{(text.Length > LongestQuote ? "…" : "")}'";

    public static string List(IEnumerable<string> names, int most = 8)
    {
        string[] all = [.. names];
        return string.Join(", ", all.Take(most).Select(name => Quote(name))) + (all.Length > most ? $" and {all.Length - most} more" : "");
    }

    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";
}
