using ForecastService.Core.KnownAhead;
using ForecastService.Core.Scoring;
using ForecastService.Core.Verdicts;
using ForecastService.Inference.Forecasting;

namespace ForecastService.Inference.Bundles;

/// <summary>What training found.</summary>
public sealed record Report
{
    /// <summary>One sentence: how much the correction gained, or why the firewall stayed closed.</summary>
    public required string Verdict { get; init; }

    /// <summary>The verdict in the file's own units, on the test period, or else on validation. Null up to 0.2.0.</summary>
    public DetailedSummary? Summary { get; init; }

    /// <summary>Null if the period held nothing to score.</summary>
    public Score? Validation { get; init; }

    /// <summary>Null if the period was empty or held nothing to score.</summary>
    public Score? Test { get; init; }

    /// <summary>The baselines that were tried, best first.</summary>
    public IReadOnlyList<Candidate> Leaderboard { get; init; } = [];

    /// <summary>The forecasters in a classical baseline, with their weights, heaviest first.</summary>
    public IReadOnlyDictionary<string, double> Mix { get; init; } = new Dictionary<string, double>();

    /// <summary>Each proposer's mean weight over all cells.</summary>
    public IReadOnlyDictionary<string, double> Proposers { get; init; } = new Dictionary<string, double>();

    public NdrBound? NdrBound { get; init; }

    /// <summary>The adjustments in force, in words.</summary>
    public IReadOnlyList<string> Adjustments { get; init; } = [];

    /// <summary>
    /// [target][step]: the share of each cell's loss that the correction removed on the test period, or on validation if there
    /// was none.
    /// </summary>
    public IReadOnlyList<float[]> CellGains { get; init; } = [];

    /// <summary>For outside forecasts, the errors of each lead over the same period.</summary>
    public IReadOnlyList<LeadScore> Leads { get; init; } = [];

    /// <summary>Likewise, each rival's error and weight.</summary>
    public IReadOnlyList<RivalScore> Rivals { get; init; } = [];

    /// <summary>What the network learnt, such as AdaFusionNet's <c>alpha</c>, <c>halfLife</c> and <c>leakage</c>.</summary>
    public IReadOnlyDictionary<string, double> Network { get; init; } = new Dictionary<string, double>();

    /// <summary>The strongest influences over the validation period.</summary>
    public IReadOnlyList<Influence> Influences { get; init; } = [];

    /// <summary>What each known input added to the forecasts of the validation period.</summary>
    public IReadOnlyList<KnownContribution> Known { get; init; } = [];

    /// <summary>What a reader of the figures should know, such as what could not be calibrated.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

/// <summary>A baseline and its loss on the validation period.</summary>
public sealed record Candidate(string Baseline, int Lookback, double Loss);
