using System.Text;
using ForecastService.Core.Faults;

namespace ForecastService.Data;

/// <summary>Matches the names that a user types to those in a file.</summary>
public static class ColumnNames
{
    /// <summary>The index of the exact name, else of the only one that differs in case or spacing alone.</summary>
    public static int? Find(IReadOnlyList<string> names, string wanted)
    {
        for (int i = 0; i < names.Count; i++)
        {
            if (names[i] == wanted)
                return i;
        }

        string tidy = Tidy(wanted);
        return Only(StringComparison.Ordinal) ?? Only(StringComparison.OrdinalIgnoreCase);

        int? Only(StringComparison comparison) =>
            Enumerable.Range(0, names.Count).Where(i => Tidy(names[i]).Equals(tidy, comparison)).ToArray() is [int only]
                ? only
                : null;
    }

    /// <summary>The variable of a name; or else, in a long file, that column's variable in each series.</summary>
    public static string[] Variables(IReadOnlyList<string> variables, string wanted) => Find(variables, wanted) is int v
        ? [variables[v]]
        : [.. variables.Where(name => name.EndsWith($"/{Tidy(wanted)}", StringComparison.OrdinalIgnoreCase))];

    internal static Fault Unknown(IReadOnlyList<string> names, string wanted, string option) =>
        new(option, $"There is no column {Quoting.Quote(wanted)} for {option}.", $"The columns are {Quoting.List(names, 50)}.");

    /// <summary>A name with single spaces, composed accents and nothing invisible.</summary>
    internal static string Tidy(string name)
    {
        var visible = new StringBuilder(name.Length);
        foreach (Rune rune in name.EnumerateRunes())
        {
            if (rune.Value is not (0xFEFF or 0xFFFE or 0x200B or 0x200E or 0x200F or 0x2060))
                visible.Append(Rune.IsControl(rune) ? " " : rune.ToString());
        }

        return string.Join(' ', visible.ToString().Normalize().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
    }
}
