using ForecastService.Core.Faults;

namespace ForecastService.Core.Correction;

/// <summary>
/// Settings that are keyed by a variable, by the column that ends its name in a long file, or by <see cref="StatedLimits.All"/>.
/// </summary>
public static class ByVariable
{
    public static T? Find<T>(IReadOnlyDictionary<string, T>? settings, string variable)
        where T : struct =>
        settings is { Count: > 0 }
        && (settings.TryGetValue(variable, out T found) || settings.TryGetValue(ColumnOf(variable), out found)
            || settings.TryGetValue(StatedLimits.All, out found))
            ? found
            : null;

    /// <summary>The keys that concern some variables.</summary>
    public static HashSet<string> KeysOf(IReadOnlyList<string> variables) => [StatedLimits.All, .. variables, .. variables.Select(ColumnOf)];

    public static IEnumerable<Fault> Check(IEnumerable<string> keys, IReadOnlyList<string> variables, string field) =>
        keys.Any() && keys.Except(KeysOf(variables)).ToArray() is [_, ..] unknown
            ? [new Fault(field, $"{field} names {Wording.List(unknown)}, which is not forecast.", $"Choose from {Wording.List(variables)}.")]
            : [];

    private static string ColumnOf(string variable) => variable[(variable.LastIndexOf('/') + 1)..];
}
