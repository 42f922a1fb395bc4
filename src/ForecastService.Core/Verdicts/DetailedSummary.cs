using System.Text.Json.Serialization;
using ForecastService.Core.Scoring;

namespace ForecastService.Core.Verdicts;

/// <summary>The verdict on a file's forecasts, with what only a pass over all of them can add.</summary>
public sealed record DetailedSummary : Summary
{
    /// <summary>The values of <see cref="Cause"/>.</summary>
    public const string TooLittleHistory = "history", NoHabit = "habit", Budget = "budget", Cap = "cap";

    /// <summary>The change in total error, in words.</summary>
    [JsonPropertyOrder(-2)]
    public string Verdict { get; init; } = "";

    /// <summary>The rest in words: what was wrong, what got worse, and what to try.</summary>
    [JsonPropertyOrder(-2)]
    public IReadOnlyList<string> Findings { get; init; } = [];

    /// <summary>Null if no actual was known before any forecast.</summary>
    public NaiveComparison? Naive { get; init; }

    /// <summary>The share of whole forecasts, over all their variables and steps, whose error the correction raised.</summary>
    public double WorseForecastShare { get; init; }

    /// <summary>The forecast to which the correction added the most error, or from which it took the least.</summary>
    public Stretch? WorstForecast { get; init; }

    /// <summary>The same for seven forecasts in a row; null if there are fewer.</summary>
    public Stretch? WorstRun { get; init; }

    /// <summary>Why little was corrected, or less than could have been: 'history', 'habit', 'budget' or 'cap'.</summary>
    public string? Cause { get; init; }

    /// <summary>By stage, the further share of the baseline's error that would have gone had it held nothing back.</summary>
    public IReadOnlyDictionary<string, double> Forgone { get; init; } = new Dictionary<string, double>();

    /// <summary>Where the budget held squared error's corrections back: the gain of the same replay under absolute error.</summary>
    public OtherLoss? UnderMae { get; init; }

    /// <summary>The rival that by itself would have beaten the corrected forecasts by the most, if any would.</summary>
    public BetterRival? BetterRival { get; init; }

    public IReadOnlyList<LeadSummary> Leads { get; init; } = [];

    /// <summary>The twenty with the most error left, worst first.</summary>
    public IReadOnlyList<NamedSummary> Variables { get; init; } = [];

    /// <summary>For each quantile, the share of actuals at or below it.</summary>
    public IReadOnlyList<Coverage> Quantiles { get; init; } = [];

    /// <summary>For each pair of quantiles about the median, the share of actuals between them.</summary>
    public IReadOnlyList<Coverage> Intervals { get; init; } = [];

    /// <summary>Where there are totals: each level of them, from the top down to the parts.</summary>
    public IReadOnlyList<NamedSummary> Levels { get; init; } = [];

    /// <summary>Of the caller's own forecasts of totals that are not the sum of their parts', the twenty that differ the most.</summary>
    public IReadOnlyList<OwnTotal> OwnTotals { get; init; } = [];

    /// <summary>At most so many leads, evenly spaced from the first to the last.</summary>
    public IReadOnlyList<LeadSummary> SomeLeads(int most) =>
        Leads.Count <= most ? Leads : [.. Enumerable.Range(0, most).Select(i => Leads[i * (Leads.Count - 1) / (most - 1)])];
}

/// <summary>A variable, or a level of totals.</summary>
public sealed record NamedSummary : Comparison
{
    [JsonPropertyOrder(-2)]
    public string Name { get; init; } = "";
}

public sealed record LeadSummary : Comparison
{
    /// <summary>The steps from the time of issue; without one, the step of the forecast, from 1.</summary>
    [JsonPropertyOrder(-2)]
    public int Lead { get; init; }

    public NaiveComparison? Naive { get; init; }
}

/// <summary>The better of two forecasts that need no skill, on the values for which an earlier actual was known.</summary>
/// <param name="Method">'last' repeats the last known actual, and 'season' the last one at the same place in the season.</param>
/// <param name="ValueAdded">Its WAPE less the baseline's, and less the corrected forecasts'.</param>
public sealed record NaiveComparison(string Method, double Wape, BeforeAfter ValueAdded);

/// <summary>Forecasts in a row, by the start of the first and of the last.</summary>
public sealed record Stretch(string From, string To, BeforeAfter Error, double Gain);

/// <param name="Variables">How many it was tried on: all, or an even sample of a large file's.</param>
public sealed record OtherLoss(double Gain, int Variables, bool IsSample);

/// <summary>Both gains are over the baseline, on the values that the rival had.</summary>
public sealed record BetterRival(string Name, double Gain, double CorrectedGain);

/// <param name="Level">The share that it should be.</param>
public sealed record Coverage(double Level, double Baseline, double Corrected);

/// <param name="Gap">How far it lies from the sum of its parts' baselines, on average, in its own units.</param>
/// <param name="Error">Its total loss.</param>
/// <param name="SumError">That of the sum of its parts, on the same values.</param>
public sealed record OwnTotal(string Name, double Gap, double Error, BeforeAfter SumError);

/// <summary>One value that was corrected.</summary>
/// <param name="Reason">Empty where the stages were not kept.</param>
public sealed record CorrectedValue(
    string Variable, string Time, string Start, double Actual, double Baseline, double Forecast, string Reason);
