using ForecastService.Core.Scoring;
using static ForecastService.Core.Faults.Wording;

namespace ForecastService.Core.Verdicts;

/// <summary>What follows a verdict's headline, in a forecaster's words.</summary>
public static class FindingWords
{
    /// <summary>The interval that is quoted, or the nearest to it.</summary>
    private const double UsualInterval = 0.8;

    public static IEnumerable<string> Of(DetailedSummary summary, Loss loss, bool isStream) => new[]
    {
        Calibration(summary),
        summary.Accuracy(),
        Skill(summary),
        Harm(summary),
        Levels(summary),
        OwnTotal(summary),
        Cause(summary, isStream),
        summary.UnderMae is { } other ? UnderMae(other) : null,
        summary.BetterRival is { } rival
            ? $"Consider switching to '{rival.Name}': by itself it would have lowered {loss.Label} by {Percent(rival.Gain)}, where the " +
                $"correction {SummaryWords.Fared(rival.CorrectedGain)}. Make it your forecast, and keep the present one as its rival."
            : null,
    }.OfType<string>();

    /// <summary>What the forecasts add to a naive one.</summary>
    public static string? Skill(DetailedSummary summary)
    {
        if (summary.Naive is not var (method, wape, added))
            return null;
        static string Points(double share) => $"{Percent(Math.Abs(share))[..^1]} points {(share >= 0 ? "better" : "worse")}";
        string corrected = summary.ChangedShare > 0 ? $", and corrected {Points(added.Corrected)}" : "";
        return $"Repeating the last {(method == "last" ? "actual" : "season")} would miss by {Percent(wape)}: " +
            $"yours are {Points(added.Baseline)}{corrected}.";
    }

    private static string? Calibration(DetailedSummary summary)
    {
        static string Shares(Coverage coverage) =>
            $"{Percent(coverage.Baseline)} of the actuals before, and {Percent(coverage.Corrected)} after.";
        return summary.Intervals.MinBy(each => Math.Abs(each.Level - UsualInterval)) is { } interval
            ? $"The {Number(100 * interval.Level)}% interval held {Shares(interval)}"
            : summary.Quantiles.MaxBy(each => Math.Abs(each.Level - 0.5)) is { } quantile
            ? $"The {Number(quantile.Level)} quantile covered {Shares(quantile)}"
            : null;
    }

    private static string? Harm(DetailedSummary summary)
    {
        if (summary is not { ChangedShare: > 0, WorstForecast: { } worst })
            return null;
        static string Rise(Stretch stretch) =>
            stretch.Error.Baseline == 0 ? "had no error before"
            : stretch.Gain <= -1 ? $"had {Number(Math.Round(1 - stretch.Gain, 1))} times the error"
            : $"had {Percent(-stretch.Gain)} more error";
        string run = summary.WorstRun switch
        {
            null => "",
            { Gain: >= 0 } => "; no run of seven lost",
            var seven => $"; the worst seven in a row, from {seven.From}, {Rise(seven)}",
        };
        string forecasts = worst.Gain >= 0
            ? "but no whole forecast did."
            : $"and {Percent(summary.WorseForecastShare)} of whole forecasts. The worst, from {worst.From}, {Rise(worst)}{run}.";
        var (size, variable) = summary.LargestCorrection;
        return (summary.WorseShare == 0 ? "No value got worse." : $"{Percent(summary.WorseShare)} of values got worse, {forecasts}") +
            (variable is null ? "" : $" The largest correction was {Number(size)}, to '{variable}'.");
    }

    private static string? Levels(DetailedSummary summary) => summary.Levels.Count < 2
        ? null
        : "Those figures are of the parts. Of the totals, " +
            $"{string.Join(", ", summary.Levels.SkipLast(1).Select(level => $"'{level.Name}' {SummaryWords.Fared(level.Gain)}"))}.";

    private static string? OwnTotal(DetailedSummary summary)
    {
        if (summary.OwnTotals is not [var own, ..])
            return null;
        double gain = new BeforeAfter(own.Error, own.SumError.Corrected).Gain();
        return $"Your own forecast of '{own.Name}' is {Number(own.Gap)} from the sum of its parts, on average. " +
            $"The sum of the corrected parts has {Percent(Math.Abs(gain))} {(gain >= 0 ? "less" : "more")} error than it.";
    }

    private static string? Cause(DetailedSummary summary, bool isStream)
    {
        string Cost(params string[] stages) =>
            $"without it they would have removed another {Percent(stages.Sum(summary.Forgone.GetValueOrDefault))} of the error";
        return summary.Cause switch
        {
            DetailedSummary.Budget => $"The harm budget held corrections back: {Cost("budget", "totals")}. " +
                "It grows with the history, and faster with a higher --tolerance.",
            DetailedSummary.Cap => $"The cap held corrections back: {Cost("cap")}. A higher --cap allows more.",
            DetailedSummary.TooLittleHistory => "There is too little history to tell a habit in the errors from luck. " +
                (isStream ? "Give a longer log, or one of more series." : "Train on a longer file, or let a stream go on learning."),
            DetailedSummary.NoHabit => "No habit was found in the errors that a correction could rely on. " +
                "A gain would have to come from more knowledge, such as --known inputs, --holidays or a --rival.",
            _ => null,
        };
    }

    private static string UnderMae(OtherLoss other) =>
        "Squared error needs a large reserve against each correction. With --loss mae, the correction would have " +
        $"{(other.Gain >= 0 ? "lowered" : "raised")} MAE by {Percent(Math.Abs(other.Gain))}" +
        (other.IsSample ? $", on a sample of {Count(other.Variables, "variable")}." : ".");
}
