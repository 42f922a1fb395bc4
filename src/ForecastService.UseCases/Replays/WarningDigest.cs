using System.Text.RegularExpressions;
using ForecastService.Core.Streams;

namespace ForecastService.UseCases.Replays;

/// <summary>The warnings of many calls to a stream: the first of each kind, with when it came and how often.</summary>
internal sealed partial class WarningDigest
{
    private const int MostKinds = 12;

    private readonly OrderedDictionary<string, (string Text, string When, int Count)> kinds = [];

    public void Add(StreamUpdate update)
    {
        foreach (string warning in update.Warnings)
        {
            // Those that differ only in their names and numbers are of one kind.
            string kind = string.Concat(Names().Replace(warning, "").Where(char.IsLetter));
            kinds[kind] = kinds.TryGetValue(kind, out var known)
                ? known with { Count = known.Count + 1 }
                : (warning, update.Forecast is { } forecast ? $"the forecast from {forecast.TimeOf(0)}" : "the last actuals", 1);
        }
    }

    public string[] Lines() =>
    [
        .. kinds.Values.Take(MostKinds)
            .Select(kind => $"At {kind.When}{(kind.Count > 1 ? $", and {kind.Count - 1} more" : "")}: {kind.Text}"),
        .. kinds.Count > MostKinds ? [$"The stream gave {kinds.Count - MostKinds} more kinds of warning."] : Array.Empty<string>(),
    ];

    [GeneratedRegex(@"\B'[^']*'\B( and \d+ more)?")]
    private static partial Regex Names();
}
