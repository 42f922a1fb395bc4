using ForecastService.Client;
using ForecastService.Core.Correction;
using ForecastService.Core.Faults;
using ForecastService.Data.Options;

namespace ForecastService.Cli.Service;

/// <summary>The options of <c>forecast streams change</c>. The service checks what they name.</summary>
internal static class StreamPatchOptions
{
    private const string None = "none";

    public static IReadOnlyList<OptionInfo> All { get; } =
    [
        Many("add", "VARIABLE", "Forecast this variable too; a retired one resumes its totals and budget."),
        Many("retire", "VARIABLE", "Forecast this variable no longer. It keeps its totals and budget."),
        Many("relearn", "VARIABLE", "Forget what was learnt of this variable, and keep its totals and budget."),
        Many("cap", "V", $"The most that a correction may be from now on: 5%, 200, or VARIABLE=V; {None} lifts every cap."),
        Many("min", "V", $"The least that forecasts may be from now on, or VARIABLE=V; {None} lifts them all."),
        Many("max", "V", $"The most that forecasts may be from now on, or VARIABLE=V; {None} lifts them all."),
        Many("rival", "NAME", $"The stream's rivals from now on, or {None}."),
        Many("total", "TOTAL=PART,PART", "Give a total these parts; with none after the =, retire it."),
        new("tolerance", OptionKind.Real, "0.02", "A lower tolerance, for forecasts from now on."),
    ];

    public static StreamPatch Read(OptionValues values)
    {
        if (values.Given.Count == 0)
            throw new InputException("options", "No change is named.", $"Give any of {string.Join(", ", All.Select(option => option.Flag))}.");

        return new StreamPatch
        {
            Add = values.Texts("add"),
            Retire = values.Texts("retire"),
            Relearn = values.Texts("relearn"),
            Cap = ByName(values, "cap", text => text),
            Min = ByName(values, "min", text => Number("min", text)),
            Max = ByName(values, "max", text => Number("max", text)),
            Rivals = values.Texts("rival") switch { [] => null, [None] => [], var rivals => rivals },
            Totals = Parts(values, "total"),
            Tolerance = values.Real("tolerance"),
        };
    }

    private static OptionInfo Many(string name, string value, string description) =>
        new(name, OptionKind.Texts, value, $"{description} Repeat it for more.");

    private static double Number(string option, string text) =>
        new OptionValues(new Dictionary<string, string[]> { [option] = [text] }).Real(option)!.Value;

    private static Dictionary<string, IReadOnlyList<string>>? Parts(OptionValues values, string option) =>
        values.Texts(option).FirstOrDefault(text => !text.Contains('=')) is { } lone
            ? throw new InputException($"--{option}", $"--{option} is '{lone}'.", "Give a total and its parts, such as North=Leeds,York.")
            : ByName(values, option, IReadOnlyList<string> (text) => text.Split(',', StringSplitOptions.RemoveEmptyEntries));

    private static Dictionary<string, T>? ByName<T>(OptionValues values, string option, Func<string, T> read)
    {
        Dictionary<string, T> named = [];
        foreach (string text in values.Texts(option) is [None] ? [] : values.Texts(option))
        {
            int at = text.LastIndexOf('=');
            if (!named.TryAdd(at < 0 ? StatedLimits.All : text[..at], read(text[(at + 1)..])))
                throw new InputException($"--{option}", $"'{text}' is a second --{option} for the same values.", "Give one.");
        }

        return values.Given.ContainsKey(option) ? named : null;
    }
}
