using ForecastService.Core.Scoring;
using static ForecastService.Core.Faults.Wording;

namespace ForecastService.Core.Verdicts;

/// <summary>A <see cref="Summary"/> in a forecaster's words.</summary>
public static class SummaryWords
{
    /// <summary>A bias below this share of the actuals is not called one.</summary>
    private const double LeastBias = 0.005;

    /// <summary>A smaller gain or loss would read as 0.0%.</summary>
    private const double LeastGain = 0.0005;

    /// <summary>The change in total error, with the typical variable's beside it.</summary>
    /// <param name="period">What was scored, such as "the test period".</param>
    public static string Headline(this Summary summary, Loss loss, string period)
    {
        if (summary.ChangedShare == 0)
            return $"Nothing was corrected on {period}: the forecasts are the baseline's.";
        string size = Math.Abs(summary.Gain) < LeastGain ? "less than 0.1%" : Percent(Math.Abs(summary.Gain));
        string total = $"The correction {(summary.Gain >= 0 ? "lowered" : "raised")} {loss.Label} by {size} on {period}, in your own units.";
        if (summary.TypicalGain is not { } gain)
            return total;
        string typical = $"typical variable {Fared(gain)}.";
        return summary.Dominant is var (name, share)
            ? $"{total} '{name}' has {Percent(share)} of the error; the {typical}"
            : $"{total} The {typical}";
    }

    /// <summary>What was wrong with the forecasts, and what is left of it. Null if all actuals are zero.</summary>
    public static string? Accuracy(this Comparison summary)
    {
        if (summary is not { Wape: { } wape, Bias: { } bias })
            return null;
        static string Lean(double share) =>
            Math.Abs(share) < LeastBias ? "neither high nor low on the whole" : $"{Percent(Math.Abs(share))} {(share > 0 ? "high" : "low")}";
        string before = $"Your forecasts run {Lean(bias.Baseline)}, and miss by {Percent(wape.Baseline)} of the actuals (WAPE).";
        return summary.ChangedShare == 0
            ? before
            : $"{before} Corrected, they run {Lean(bias.Corrected)}, and miss by {Percent(wape.Corrected)}.";
    }

    internal static string Fared(double gain) =>
        Math.Abs(gain) < LeastGain ? "neither gained nor lost" : $"{(gain >= 0 ? "gained" : "lost")} {Percent(Math.Abs(gain))}";
}
