using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;

namespace ForecastService.Storage.Streams;

/// <summary>How a stream is doing, in a few numbers however wide it is, for lists and gauges.</summary>
/// <param name="Variables">How many it forecasts.</param>
/// <param name="Open">The share of those whose firewall is open.</param>
/// <param name="BudgetUsed">The worst variable's excess loss as a share of what the tolerance allows; below 0 is a gain.</param>
public sealed record StreamSummary(
    int Variables, bool Paused, bool LacksActuals, double Open, double? BudgetUsed, BriefScore? Score, BriefScore? Recent)
{
    /// <summary>The share of its total error that was removed, in the variables' own units. A summary from 0.2.0 has none.</summary>
    public double? Gain { get; init; }

    public static StreamSummary Of(StreamStatus status, StreamSettings settings)
    {
        VariableStatus[] live = [.. status.Variables.Where(variable => !variable.Retired)];
        return new StreamSummary(
            live.Length,
            status.Paused,
            live.Any(variable => variable.Firewall == FirewallState.NoActuals),
            live.Length == 0 ? 0 : live.Average(variable => variable.State == "open" ? 1 : 0),
            live.Max(variable =>
                variable.BaselineLoss > 0 ? (variable.Loss / variable.BaselineLoss - 1) / settings.Tolerance : (double?)null),
            BriefScore.Of(status.Score),
            BriefScore.Of(status.Recent))
        {
            Gain = Summary.Of(status.Score?.Totals.Where(own => settings.Totals?.ContainsKey(own.Name) != true) ?? [], settings.Loss)?.Gain,
        };
    }
}

/// <param name="Worst">The worst variable's loss over its baseline's.</param>
public sealed record BriefScore(double Gain, double Ndr, double Active, double Worst)
{
    internal static BriefScore? Of(Score? score) =>
        score is null ? null : new BriefScore(score.Gain, score.Ndr, score.Active, score.WorstVariable.Ratio);
}

public sealed record ListedStream(string Id, string? Model, DateTime Updated, StreamSummary Summary);
