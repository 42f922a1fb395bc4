using System.Text.Json.Serialization;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Verdicts;

namespace ForecastService.Core.Scoring;

/// <summary>The score of a file's forecasts, with what only a pass over all of them can add.</summary>
public record DetailedScore : Score
{
    public DetailedScore(Score score)
        : base(score)
    {
    }

    /// <summary>The verdict, in the file's own units. Null where only totals were scored.</summary>
    [JsonPropertyOrder(-1)]
    public DetailedSummary? Summary { get; init; }

    /// <summary>Every variable, the one with the most error left first.</summary>
    [JsonIgnore]
    public IReadOnlyList<NamedSummary> WorstFirst { get; init; } = [];

    [JsonIgnore]
    public IReadOnlyList<CorrectedValue> LargestChanges { get; init; } = [];

    /// <summary>By variable, the loss that a stream's history allows its live forecasts beyond the tolerance.</summary>
    [JsonIgnore]
    public Dictionary<string, double> Credit { get; init; } = [];

    /// <summary>The same errors for each lead.</summary>
    [JsonPropertyOrder(1)]
    public IReadOnlyList<LeadScore> Leads { get; init; } = [];

    [JsonPropertyOrder(1)]
    public IReadOnlyList<RivalScore> Rivals { get; init; } = [];

    /// <summary>What each known input added.</summary>
    [JsonPropertyOrder(1)]
    public IReadOnlyList<KnownContribution> Known { get; init; } = [];

    /// <summary>What was repaired in reading the file, and what the stream said of its forecasts.</summary>
    [JsonPropertyOrder(1)]
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <param name="Lead">The steps from the time of issue; without one, the step of the forecast, from 1.</param>
public sealed record LeadScore(int Lead, long Values, Errors Baseline, Errors Corrected, double Gain);

/// <summary>Another forecast of a variable. Errors are the mean loss, in its own units, on the values that the rival had.</summary>
/// <param name="Weight">The share of its difference from the baseline that corrections take; in a stream, by the end.</param>
public sealed record RivalScore(string Variable, string Name, long Values, double Error, double BaselineError, double Weight);
