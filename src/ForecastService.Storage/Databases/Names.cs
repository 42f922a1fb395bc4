using System.Text.RegularExpressions;
using ForecastService.Core.Faults;

namespace ForecastService.Storage.Databases;

/// <summary>The names of models and streams, which must pass unescaped through paths, logs and metric labels.</summary>
public static partial class Names
{
    public static bool IsValid(string name) => Pattern().IsMatch(name);

    public static Fault Refusal(string field, string name) => new(
        field,
        $"'{(name.Length > 140 ? name[..140] + "…" : name)}' cannot be the name of a model or a stream.",
        "Use 1 to 128 letters, digits, dots, hyphens and underscores, starting with a letter or a digit.");

    public static void Require(string field, string name)
    {
        if (!IsValid(name))
            throw new InputException([Refusal(field, name)]);
    }

    [GeneratedRegex(@"\A[\p{L}\p{Nd}][\p{L}\p{M}\p{Nd}._-]{0,127}\z")]
    private static partial Regex Pattern();
}
