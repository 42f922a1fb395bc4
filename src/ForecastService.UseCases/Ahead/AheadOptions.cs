using System.Globalization;
using ForecastService.Core.Faults;
using ForecastService.Core.Models;
using ForecastService.Core.Scoring;
using ForecastService.Data;
using ForecastService.Data.Options;

namespace ForecastService.UseCases.Ahead;

/// <summary>What <c>ahead</c> takes as flags, and its route as query parameters.</summary>
public sealed record AheadOptions(int Horizon, Loss Loss, KnownOptions Known, ReadOptions Reading)
{
    /// <summary>The interval that a chart draws and a backtest checks when none is asked for.</summary>
    public const decimal UsualLevel = 80;

    private const int MostOrigins = 1000, MostQuantiles = 99;

    public static OptionInfo BaselineOption { get; } =
        new("baseline", OptionKind.Text, "NAME", "The baseline, such as ets or theta. [default: auto]");

    public static IReadOnlyList<OptionInfo> All { get; } =
    [
        new("horizon", OptionKind.Whole, "H", "Steps to forecast. Required."),
        LevelOption.Info,
        new("quantiles", OptionKind.Texts, "0.8,0.95", "Add these quantiles, as the columns q-80 and q-95."),
        OptionInfo.Switch("cumulative", "Make each row the total up to its step, with the intervals and quantiles of that total."),
        new("backtest", OptionKind.Whole, "N", "Also forecast from the last N origins, fitting anew at each, and score that."),
        new("every", OptionKind.Whole, "STEPS", "Steps between the origins of --backtest. [default: 1]"),
        LossOption.Info,
        BaselineOption,
        new("season", OptionKind.Whole, "STEPS", "Steps in a season. [default: from the frequency]"),
        new("targets", OptionKind.Texts, "A,B", "The series to forecast. [default: all]"),
        OptionInfo.Switch("panel", "Train a panel model even where the other series could serve --targets as inputs."),
        OptionInfo.Switch("keep-outliers", "Take the history as it is: discount no value, and look for no new level, launch or end."),
        .. KnownOptions.All,
        .. TotalOptions.All,
        .. ReadingOptionList.All,
    ];

    public IReadOnlyList<decimal> Levels { get; init; } = [];

    /// <summary>Ascending, each between 0 and 1.</summary>
    public IReadOnlyList<decimal> Quantiles { get; init; } = [];

    public bool Cumulative { get; init; }

    /// <summary>The number of origins; 0 for no backtest.</summary>
    public int Backtest { get; init; }

    public int Every { get; init; } = 1;

    /// <summary>Null leaves it to validation.</summary>
    public string? Baseline { get; init; }

    public int? Season { get; init; }

    public IReadOnlyList<string> Targets { get; init; } = [];

    public bool Panel { get; init; }

    public bool KeepsOutliers { get; init; }

    public static AheadOptions Read(OptionValues values)
    {
        InputException.ThrowIfAny([.. Check(values)]);
        decimal[] levels = LevelOption.Read(values);
        var options = new AheadOptions(
            values.Whole("horizon")!.Value,
            LossOption.Read(values) ?? Loss.Mse,
            KnownOptions.Read(values),
            TotalOptions.Reading(values, ReadingOptionList.Read(values)))
        {
            Levels = levels is [] && values.Whole("backtest") > 0 ? [UsualLevel] : levels,
            Quantiles = ReadQuantiles(values.Texts("quantiles")),
            Cumulative = values.Flag("cumulative") ?? false,
            Backtest = values.Whole("backtest") ?? 0,
            Every = values.Whole("every") ?? 1,
            Baseline = values.Text("baseline")?.ToLowerInvariant(),
            Season = values.Whole("season"),
            Targets = values.Texts("targets"),
            Panel = values.Flag("panel") ?? false,
            KeepsOutliers = values.Flag("keep-outliers") ?? false,
        };
        return options is { Cumulative: true, Loss.IsLopsided: true }
            ? throw new InputException(
                "--cumulative",
                "The quantiles of single steps do not add up to that of their total.",
                FormattableString.Invariant($"In place of --loss, give --quantiles {options.Loss.Level}."))
            : options;
    }

    private static IEnumerable<Fault> Check(OptionValues values)
    {
        if (values.Whole("horizon") is null)
            yield return new Fault("--horizon", "--horizon is required.", "Give the number of steps to forecast.");
        if (values.Whole("every") is not null && values.Whole("backtest") is null)
            yield return new Fault("--every", "--every spaces the origins of a backtest, and none is asked for.", "Add --backtest N.");
        (string Name, int Most)[] wholes =
            [("horizon", ModelLimits.Horizon), ("season", ModelLimits.Context), ("backtest", MostOrigins), ("every", ModelLimits.Context)];
        foreach (var (name, most) in wholes)
        {
            if (values.Whole(name) is { } value && (value < 1 || value > most))
                yield return new Fault($"--{name}", $"--{name} is {value}.", $"Give a whole number from 1 to {most}.");
        }
    }

    private static decimal[] ReadQuantiles(string[] texts)
    {
        decimal[] quantiles = [.. texts
            .SelectMany(text => text.Split(',', StringSplitOptions.TrimEntries))
            .Select(text => decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal share) && share is > 0 and < 1
                ? share
                : throw new InputException("--quantiles", $"'{text}' is no quantile.", "Give shares between 0 and 1, such as 0.8,0.95."))
            .Distinct()
            .Order()];
        return quantiles.Length <= MostQuantiles
            ? quantiles
            : throw new InputException("--quantiles", $"{quantiles.Length} quantiles are too many.", $"Ask for at most {MostQuantiles}.");
    }
}
