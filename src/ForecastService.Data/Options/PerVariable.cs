using ForecastService.Core.Correction;
using ForecastService.Core.Faults;

namespace ForecastService.Data.Options;

/// <summary>Reads an option that is given as <c>V</c> for all variables, or as <c>COLUMN=V</c> for one.</summary>
/// <param name="variables">Null if they are not known yet.</param>
/// <param name="columns">The file's columns of values. In a long file, the only one stands for all its series.</param>
public sealed class PerVariable(IReadOnlyList<string>? variables, IReadOnlyList<string> columns)
{
    /// <param name="noun">What a value is, and <paramref name="remedy"/> how to write one.</param>
    /// <returns>Keyed as <see cref="StatedLimits"/> are.</returns>
    public Dictionary<string, T> Read<T>(string flag, IReadOnlyList<string> texts, Func<string, T?> parse, string noun, string remedy)
        where T : struct
    {
        Dictionary<string, T> values = [];
        foreach (string text in texts)
        {
            int at = text.LastIndexOf('=');
            T value = parse(text[(at + 1)..]) ?? throw new InputException(flag, $"'{text}' is no {noun}.", remedy);
            if (!values.TryAdd(at < 0 ? StatedLimits.All : NameOf(text[..at]), value))
                throw new InputException(flag, $"'{text}' is a second {flag} for the same values.", "Give one.");
        }

        return values;
    }

    private string NameOf(string given) =>
        ColumnNames.Find(variables ?? [], given) is { } v ? variables![v]
        : ColumnNames.Find(columns, given) is not { } c ? given
        : columns.Count == 1 ? StatedLimits.All
        : columns[c];
}
