namespace ForecastService.Data.Options;

public enum OptionKind
{
    Text,

    /// <summary>Text that may be given more than once.</summary>
    Texts,
    Flag,
    Whole,
    Real,
}

/// <summary>An option that is a flag on the command line, and a parameter in a query string.</summary>
/// <param name="Name">Without the hyphens that a flag starts with.</param>
/// <param name="Value">What help calls its value.</param>
public sealed record OptionInfo(string Name, OptionKind Kind, string? Value, string Description)
{
    public IReadOnlyList<string> Choices { get; private init; } = [];

    /// <summary>Whether several values are the same as one with commas between them, so that a query needs only that.</summary>
    public bool TakesCommas { get; init; }

    public string Flag => $"--{Name}";

    public static OptionInfo Choice(string name, IReadOnlyList<string> choices, string description) =>
        new(name, OptionKind.Text, string.Join('|', choices), description) { Choices = choices };

    public static OptionInfo Switch(string name, string description) => new(name, OptionKind.Flag, null, description);
}
