using ForecastService.Core.Correction;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;
using ForecastService.Core.Streams.Monitoring;
using ForecastService.Core.Streams.State;

namespace ForecastService.Core.Learning;

/// <summary>
/// The learner that all of a stream's variables teach: a ridge on <see cref="SharedFeatures"/>. It works in units of each variable's own
/// errors, so large and small series teach alike, and a wild one no more than any other.
/// </summary>
internal sealed class SharedLearner : IProposer
{
    /// <summary>Features, errors and corrections stop at so many units.</summary>
    private const double Largest = 6;

    /// <summary>It starts as if so many values had shown that a quarter of the usual error will come again, and nothing else.</summary>
    private const double PriorValues = 10, PriorShare = 0.25;

    /// <summary>
    /// What all variables share has only one sample a cycle, however many they are. It starts as if so many cycles had shown no effect.
    /// </summary>
    private const double PriorCycles = 10;

    /// <summary>A variable's unit starts as if so many forecasts had missed by the fleet's usual share of its level.</summary>
    private const double PriorForecasts = 1;

    /// <summary>The share of a set of quantiles' unit that comes from their own spread.</summary>
    private const double SpreadShare = 0.75;

    private const int UsualError = 2;

    /// <summary>The features whose means over all variables are features too.</summary>
    private static readonly int[] Pooled = [1, 4, 11];

    private static readonly string[] Names =
    [
        .. SharedFeatures.Names, .. Pooled.Select(k => $"everyone's {SharedFeatures.Names[k]}"), "constant", "size of errors",
        "quantile less middle",
    ];

    private static readonly LearningRules Learning = new(Retention: 0.98, SmallestMiss: 0.4, Step: 2.5, Largest);

    private readonly Stored.Fleet state;
    private readonly LearnerGroup group;
    private readonly LossSet losses;

    public SharedLearner(LearningSections sections, StreamShape shape)
    {
        losses = shape.Losses;
        state = sections.Open<Stored.Fleet>("fleet");
        state.Means.Sized(shape.Horizon * Pooled.Length);
        group = new LearnerGroup(sections.Open<Stored.Learner>(Name), Names, shape.Horizon, losses, Learning);
        if (!group.HasSeen(long.MaxValue))
            Fit(samples: 0, overlap: 1);
    }

    public string Name => "shared";

    public Part Part => Part.Shared;

    /// <summary>Sets each variable's unit, and takes the means over all of them.</summary>
    /// <param name="isFleet">Whether they are enough of the stream's variables to stand for it. If not, the last means stand.</param>
    public void Pool(IReadOnlyList<VariableForecast> inputs, bool isFleet)
    {
        Mean shares = default;
        foreach (VariableForecast input in inputs)
            shares.Add(input.Shared is { MeanError: > 0, Level: > 0 } own ? Math.Log(own.MeanError / own.Level) : double.NaN);
        if (shares.Count > 0 && (isFleet || state.ErrorShare == 0))
            state.ErrorShare = Math.Exp(shares.Value);

        var means = new Mean[state.Means.Count];
        foreach (VariableForecast input in inputs)
        {
            SharedFeatures own = input.Shared!;
            own.Unit = UnitOf(input);
            for (int h = 0; h < input.Length && own.Unit > 0; h++)
            {
                for (int k = 0; k < Pooled.Length; k++)
                    means[input.Timing.Leads[h] * Pooled.Length + k].Add(Math.Clamp(own[h][Pooled[k]] / own.Unit, -Largest, Largest));
            }
        }

        for (int i = 0; i < means.Length && (isFleet || means[i].Count > 0 && state.Means[i] == 0); i++)
            state.Means[i] = (float)means[i].Value;
    }

    public Proposal? Propose(VariableForecast input, double[] before)
    {
        if (input.Shared is not { Unit: > 0 } own)
            return null;
        group.Watch(input.Start);
        int stored = Names.Length - 1;
        var (steps, proposed) = (new float[input.Length * stored], new double[before.Length]);
        Span<float> x = stackalloc float[Names.Length];
        for (int h = 0; h < input.Length; h++)
        {
            Span<float> step = steps.AsSpan(h * stored, stored);
            ReadOnlySpan<double> raw = own[h];
            for (int k = 0; k < raw.Length; k++)
                step[k] = (float)Math.Clamp(raw[k] / own.Unit, -Largest, Largest);
            state.Means.AsSpan().Slice(input.Timing.Leads[h] * Pooled.Length, Pooled.Length).CopyTo(step[raw.Length..]);
            (step[^2], step[^1]) = (1, losses.Count > 1 ? (float)Math.Min(own.MeanError / own.Unit, Largest) : float.NaN);
            for (int row = 0, at = h; row < losses.Count; row++, at += input.Length)
            {
                Write(steps, input.Baseline, at, own.Unit, x);
                proposed[at] = before[at] + own.Unit * group.Predict(row, input.Timing.Leads[h], x);
            }
        }

        return new Proposal(Name, before, proposed) { Features = input.Timing.Teaches ? steps : [], ErrorSize = own.Unit };
    }

    public void Learn(Proposal proposal, in Outcome outcome)
    {
        if (proposal.Features.Length == 0 || !group.HasSeen(outcome.Start))
            return;
        Span<float> x = stackalloc float[Names.Length];
        for (int row = 0; row < losses.Count; row++)
        {
            Write(proposal.Features, outcome.Baseline, row * (outcome.Baseline.Length / losses.Count) + outcome.Step, proposal.ErrorSize, x);
            group.Teach(row, x, proposal, outcome);
        }

        state.BlockSamples += outcome.Sign;
    }

    public void CloseBlock(double overlap)
    {
        if (state.BlockSamples > 0)
            Fit(state.BlockSamples, overlap);
    }

    private void Fit(long samples, double overlap)
    {
        double weight = losses[losses.Middle].AsSquares(1, Learning.SmallestMiss, Learning.Step).Weight;
        double cycle = weight * samples / (state.Means.Count / Pooled.Length), own = weight * PriorValues * overlap;
        state.BlockSamples = 0;
        Span<(double, double)> priors = stackalloc (double, double)[Names.Length];
        for (int k = 0; k < priors.Length; k++)
        {
            bool isCommon = k >= SharedFeatures.Names.Length && k < SharedFeatures.Names.Length + Pooled.Length;
            priors[k] = k == Names.Length - 3 ? (losses.IsLopsided ? cycle * 0.5 + weight : own + PriorCycles * cycle, 0)
                : (own + (isCommon ? PriorCycles * cycle : 0), k == UsualError && !losses.IsLopsided ? PriorShare : 0);
        }

        group.CloseBlock(own, priors);
    }

    private double UnitOf(VariableForecast input)
    {
        SharedFeatures own = input.Shared!;
        double usual = state.ErrorShare * own.Level;
        double unit = own.Forecasts > 0 ? (own.Forecasts * own.MeanError + PriorForecasts * usual) / (own.Forecasts + PriorForecasts) : usual;
        if (losses.Count == 1)
            return unit;

        // Quantiles say themselves how large an error they expect, and say it before the errors do.
        Mean spread = default;
        for (int at = 0; at < input.Baseline.Length; at++)
            spread.Add(Math.Abs(input.Baseline[at] - input.Baseline[losses.Middle * input.Length + at % input.Length]));
        return unit > 0 ? double.Lerp(unit, spread.Value, SpreadShare) : spread.Value;
    }

    private void Write(float[] steps, double[] baseline, int at, double unit, Span<float> x)
    {
        int length = baseline.Length / losses.Count, step = at % length;
        steps.AsSpan(step * (x.Length - 1), x.Length - 1).CopyTo(x);
        x[^1] = (float)Math.Clamp((baseline[at] - baseline[losses.Middle * length + step]) / unit, -Largest, Largest);
    }
}
