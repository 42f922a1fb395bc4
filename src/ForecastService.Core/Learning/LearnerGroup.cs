using ForecastService.Core.Correction;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams.Monitoring;

namespace ForecastService.Core.Learning;

/// <summary>How a group learns. Errors are in units of their recent size.</summary>
/// <param name="Retention">What has been learnt still counts for this share after a block.</param>
/// <param name="SmallestMiss">See <see cref="Loss.AsSquares"/>, as for <paramref name="Step"/>.</param>
/// <param name="LargestError">Errors and predictions stop here.</param>
internal sealed record LearningRules(double Retention, double SmallestMiss, double Step, double LargestError)
{
    /// <summary>One variable has few samples, so it keeps them for about 700 blocks.</summary>
    public static LearningRules Own { get; } = new(1 - 1.0 / 700, SmallestMiss: 1, Step: 0.7, Rules.Spike);

    public void Teach(StepRidge ridge, int lead, ReadOnlySpan<float> x, Proposal proposal, int at, in Outcome outcome, Loss loss)
    {
        double error = (outcome.Actual - proposal.Origin[at]) / proposal.ErrorSize;
        double miss = (outcome.Actual - proposal.Values[at]) / proposal.ErrorSize;
        if (!double.IsFinite(error + miss))
            return;

        // A quantile's step does not depend on the size of the error, so that needs no clipping.
        var (weight, shift) = loss.AsSquares(miss, SmallestMiss, Step);
        double believed = loss.Level is null or 0.5 ? Math.Clamp(error, -LargestError, LargestError) : error;
        ridge.Learn(lead, x, believed + shift, (float)(outcome.Sign * weight));
    }

    /// <inheritdoc cref="StepRidge.Fit"/>
    public void CloseBlock(StepRidge ridge, double priorSamples, ReadOnlySpan<(double Samples, double Mean)> priors = default)
    {
        const double Penalty = 0.01;
        ridge.Fit(Penalty, priorSamples, priors: priors);
        ridge.Fade(Retention);
    }
}

/// <summary>
/// What a group of variables, or one alone, has learnt of its errors: a <see cref="StepRidge"/> for each row of their forecasts.
/// </summary>
internal sealed class LearnerGroup
{
    private readonly Stored.Learner state;
    private readonly StepRidge[] ridges;
    private readonly LossSet losses;
    private readonly LearningRules rules;

    public LearnerGroup(Stored.Learner state, string[] features, int horizon, LossSet losses, LearningRules rules)
    {
        (this.state, this.losses, this.rules) = (state, losses, rules);
        ridges = state.Ridges.Count == 0
            ? [.. Enumerable.Range(0, losses.Count).Select(_ => new StepRidge(horizon, features.Length))]
            : [.. state.Ridges.Select(ridge => new StepRidge(ridge, state.Features.Count))];
        if (state.Ridges.Count > 0 && !(state.Features.SequenceEqual(features) && state.Ridges[0].Steps.SequenceEqual(StepRidge.Groups(horizon))))
        {
            // Another release stored it. What it learnt of each feature carries over; its open forecasts hold the old features.
            ridges = [.. ridges.Select(ridge => ridge.Rearranged([.. features.Select(state.Features.IndexOf)]))];
            state.ClearSince();
        }

        state.Features.Clear();
        state.Features.AddRange(features);
        state.Ridges.Clear();
        state.Ridges.AddRange(ridges.Select(ridge => ridge.State));
    }

    public StepRidge Middle => ridges[losses.Middle];

    /// <summary>Notes a forecast. It learns from none that is earlier than the first that it has seen.</summary>
    public void Watch(long start) => state.Since = state.HasSince ? Math.Min(state.Since, start) : start;

    public bool HasSeen(long start) => state.HasSince && start >= state.Since;

    public double Predict(int row, int lead, ReadOnlySpan<float> x) =>
        Math.Clamp(ridges[row].Predict(lead, x), -rules.LargestError, rules.LargestError);

    public void Teach(int row, ReadOnlySpan<float> x, Proposal proposal, in Outcome outcome) => rules.Teach(
        ridges[row], outcome.Lead, x, proposal, row * (proposal.Values.Length / losses.Count) + outcome.Step, outcome, losses[row]);

    /// <inheritdoc cref="StepRidge.Fit"/>
    public void CloseBlock(double priorSamples, ReadOnlySpan<(double Samples, double Mean)> priors = default)
    {
        foreach (StepRidge ridge in ridges)
            rules.CloseBlock(ridge, priorSamples, priors);
    }
}
