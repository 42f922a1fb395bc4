using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using ForecastService.Core.Faults;
using ForecastService.Core.Scoring;
using ForecastService.UseCases;

namespace ForecastService.Cli.Shell;

/// <summary>Arguments and options that several commands take. Numbers are read alike in every locale.</summary>
internal static class CommonOptions
{
    public static Argument<string> Model() => new("MODEL") { Description = "A bundle that 'forecast train' wrote." };

    public static Argument<string[]> Files() =>
        new("FILE")
        {
            Description = "The series; several files, or those of a folder, continue one another, and - is standard input.",
            Arity = ArgumentArity.OneOrMore,
        };

    public static Option<bool> Json() => new("--json") { Description = "Print one JSON value and nothing else." };

    public static Option<string[]> Level() =>
        new(LevelOption.Info.Flag) { Description = LevelOption.Info.Description, HelpName = LevelOption.Info.Value };

    public static Option<Loss?> LossOption() => new("--loss")
    {
        Description = "The error to lower. [default: mse]",
        HelpName = "mse|mae|quantile:Q",
        CustomParser = result =>
        {
            Loss? loss = Loss.Parse(result.Tokens[0].Value);
            if (loss is null)
                result.AddError($"--loss is '{result.Tokens[0].Value}'. Choose {Loss.Choices}.");
            return loss;
        },
    };

    public static Option<string> Choice(string name, IReadOnlyList<string> choices, string description) =>
        new(name) { Description = description, HelpName = string.Join('|', choices), CompletionSources = { choices.ToArray() } };

    public static Option<double?> Real(string name, string helpName, string description) =>
        new(name) { Description = description, HelpName = helpName, CustomParser = ParseReal };

    /// <exception cref="InputException">One is no level.</exception>
    public static decimal[] ReadLevels(string[]? texts) => LevelOption.Read(texts ?? []);

    /// <summary>The items of a repeatable option whose values may also be lists with commas.</summary>
    public static IEnumerable<string> Lists(string[]? texts) =>
        texts?.SelectMany(text => text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)) ?? [];

    private static double? ParseReal(ArgumentResult argument)
    {
        string text = argument.Tokens[0].Value;
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value))
            return value;
        argument.AddError($"'{text}' is not a number such as 0.05.");
        return null;
    }
}
