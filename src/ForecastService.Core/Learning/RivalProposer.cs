using ForecastService.Core.Correction;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;
using ForecastService.Core.Streams.Monitoring;
using ForecastService.Core.Streams.State;

namespace ForecastService.Core.Learning;

/// <summary>
/// Moves a forecast toward other people's. A few rivals are weighed by a ridge on their differences from it, which may also move away
/// from one. With more there are too many coefficients to learn, and they get convex weights.
/// </summary>
internal sealed class RivalProposer : IProposer
{
    private const int MostForRidge = 6;

    /// <summary>A rival that differs by more than this many error sizes is taken for a fault, and as missing.</summary>
    private const double LargestDifference = 20;

    /// <summary>The ridge starts as if this many forecasts had shown no effect.</summary>
    private const int PriorForecasts = 15;

    private readonly Stored.Rivals state;
    private readonly StreamSettings settings;
    private readonly LossSet losses;
    private readonly ErrorScale scale;
    private readonly StepRidge? ridge;
    private readonly ConvexWeights convex;

    public RivalProposer(LearningSections sections, StreamShape shape, ErrorScale scale)
    {
        (settings, losses, this.scale) = (shape.Settings, shape.Losses, scale);
        state = sections.Open<Stored.Rivals>(Name);
        if (Count <= MostForRidge)
        {
            ridge = state.Ridge is null ? new StepRidge(horizon: 1, Count) : new StepRidge(state.Ridge, Count);
            state.Ridge = ridge.State;
        }

        convex = new ConvexWeights(state.Regrets.Sized(Count + 1), state.SquaredRegrets.Sized(Count + 1));
        state.Values.Sized(Count);
        state.Losses.Sized(Count);
        state.BaselineLosses.Sized(Count);
    }

    public string Name => "rivals";

    public Part Part => Part.Rivals;

    private int Count => settings.Rivals.Count;

    /// <param name="admitted">The share of the proposal that its gate lets through.</param>
    public IEnumerable<RivalStatus> Status(double admitted)
    {
        double[] weights = Weights(new float[Count + 1]);
        return settings.Rivals
            .Select((name, k) => new RivalStatus(name, state.Values[k], state.Losses[k], state.BaselineLosses[k], admitted * weights[k]))
            .Where(rival => rival.Values > 0);
    }

    public Proposal? Propose(VariableForecast input, double[] before)
    {
        if (input.Rivals.All(rival => rival is null))
            return null;

        state.Since = state.HasSince ? Math.Min(state.Since, input.Start) : input.Start;
        double[] rows = before;
        before = input.Losses.MiddleOf(rows);

        // [step, rival]: each one's difference from the forecast so far, and then that forecast's own, which is 0.
        double unit = scale.Size > 0 ? scale.Size : 1;
        var differences = new float[before.Length * (Count + 1)];
        var proposed = new double[before.Length];
        for (int h = 0; h < before.Length; h++)
        {
            for (int k = 0; k < Count; k++)
                differences[h * (Count + 1) + k] = (float)((input.Rivals[k]?[h] - before[h]) / unit ?? double.NaN);
            float[] x = Believed(differences, h);
            double mix = Weights(x).Zip(x, (weight, difference) => float.IsNaN(difference) ? 0 : weight * difference).Sum();
            proposed[h] = scale.Size > 0 && x.Count(float.IsFinite) > 1 ? before[h] + unit * mix : double.NaN;
        }

        return new Proposal(Name, rows, input.Losses.Shifted(rows, proposed)) { Features = differences, ErrorSize = unit };
    }

    public void Learn(Proposal proposal, in Outcome outcome)
    {
        // The stream's rivals may have been changed since.
        if (!state.HasSince || outcome.Start < state.Since)
            return;
        int at = losses.Middle * (proposal.Before.Length / losses.Count) + outcome.Step;
        double before = proposal.Before[at], proposed = proposal.Values[at];
        for (int k = 0; k < Count; k++)
        {
            double rival = before + proposal.ErrorSize * proposal.Features[outcome.Step * (Count + 1) + k];
            if (!double.IsFinite(rival))
                continue;
            state.Values[k] += outcome.Sign;
            state.Losses[k] += outcome.Sign * settings.Loss.Of(outcome.Actual - rival);
            state.BaselineLosses[k] += outcome.Sign * settings.Loss.Of(outcome.Actual - outcome.Baseline[at]);
        }

        if (double.IsNaN(proposed))
            return;
        float[] x = Believed(proposal.Features, outcome.Step);
        double slope = -settings.Loss.Slope(ErrorScale.Clip((outcome.Actual - proposed) / proposal.ErrorSize, 1, Rules.Fault));
        if (ridge is not null)
            LearningRules.Own.Teach(ridge, 0, x.AsSpan(0, Count), proposal, at, outcome, settings.Loss);
        else
            convex.Learn(x, (proposed - before) / proposal.ErrorSize, outcome.Sign * slope / settings.Loss.Degree);
    }

    public void CloseBlock(double overlap)
    {
        if (ridge is not null)
            LearningRules.Own.CloseBlock(ridge, PriorForecasts * overlap * settings.Horizon);
        convex.Fade(LearningRules.Own.Retention);
    }

    private double[] Weights(float[] x) =>
        ridge is null ? convex.Weights(x) : [.. ridge.Coefficients(0).ToArray().Select(c => (double)c), 0];

    private float[] Believed(float[] differences, int step) =>
        [.. differences.Skip(step * (Count + 1)).Take(Count + 1).Select(value => Math.Abs(value) <= LargestDifference ? value : float.NaN)];
}
