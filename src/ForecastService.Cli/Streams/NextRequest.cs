using System.Text.Json;
using ForecastService.Cli.Service;
using ForecastService.Client;

namespace ForecastService.Cli.Streams;

/// <summary>The request that follows a backfill, with words where the user's numbers go.</summary>
internal static class NextRequest
{
    private const int MostNames = 4;

    public static string AsCurl(string server, string stream, NextForecast next)
    {
        string? Forecasts(string field) => Table(field, next.Baseline, $"{next.Horizon} FORECASTS");
        string? Tables(string field, IReadOnlyList<string> names) =>
            names is [var first, ..] ? $"\"{field}\": {{{Forecasts(first)}{More(names.Count - 1)}}}" : null;
        string?[] fields =
        [
            Table("series", next.Series, "ACTUALS"),
            $"\"end\": \"{next.End}\"",
            $"\"start\": \"{next.Start}\"",
            Tables("quantiles", [.. next.Quantiles.Select(level => FormattableString.Invariant($"{level}"))]) ?? Forecasts("baseline"),
            Tables("rivals", next.Rivals),
            Table("future", next.Future, $"{next.Horizon} VALUES"),
        ];
        string key = Environment.GetEnvironmentVariable(ServerOption.KeyVariable) is { Length: > 0 }
            ? $" -H \"Authorization: Bearer ${ServerOption.KeyVariable}\""
            : "";
        return $"curl {server.TrimEnd('/')}/v1/streams/{stream}/forecasts{key} --json '{{{string.Join(", ", fields.OfType<string>())}}}'";
    }

    /// <summary>The serialiser escapes an apostrophe, so no name can end the shell's quotes.</summary>
    private static string? Table(string field, IReadOnlyList<string> names, string values)
    {
        IEnumerable<string> entries = names.Take(MostNames).Select(name => $"{JsonSerializer.Serialize(name)}: [{values}]");
        return names.Count == 0
            ? null
            : $"{JsonSerializer.Serialize(field)}: {{{string.Join(", ", entries)}{More(names.Count - MostNames)}}}";
    }

    private static string More(int count) => count > 0 ? $", and {count} more" : "";
}
