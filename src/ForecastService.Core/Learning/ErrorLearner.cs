using ForecastService.Core.Correction;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;
using ForecastService.Core.Streams.Monitoring;
using ForecastService.Core.Streams.Requests;
using ForecastService.Core.Streams.State;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.Learning;

/// <summary>
/// A variable's own learner: a ridge on <see cref="LearnerFeatures"/>. It works in units of the recent size of the errors, so it needs
/// no training period, and a calm year teaches as much as a wild one. It gives a second opinion on what the shared learner was given.
/// </summary>
internal sealed class ErrorLearner : IProposer
{
    /// <summary>A feature stops at this many times its root mean square, and until that is known at so many error sizes.</summary>
    private const double FeatureLimit = 4, LargestFeature = 1e3;

    private const int FewestSamples = 10;

    /// <summary>It starts as if this many forecasts had shown no effect; for a quantile's offset, which is sure to exist, only a few.</summary>
    private const int PriorForecasts = 60, OffsetPriorForecasts = 2;

    private readonly LearnerFeatures features;
    private readonly ErrorScale scale;
    private readonly LearnerGroup group;
    private readonly LossSet losses;
    private readonly int count, width;

    public ErrorLearner(LearningSections sections, StreamShape shape, ErrorScale scale)
    {
        (features, losses, this.scale) = (shape.Features, shape.Losses, scale);
        string[] names = [.. features.All.Select(feature => feature.Name),
            .. losses.IsLopsided ? ["constant", "quantile less middle"] : Array.Empty<string>()];
        (count, width) = (features.All.Count, names.Length);
        group = new LearnerGroup(sections.Open<Stored.Learner>(Name), names, features.Horizon, losses, LearningRules.Own);
    }

    public string Name => "learner";

    public Part Part => Part.Learner;

    public Proposal Propose(VariableForecast input, double[] before)
    {
        group.Watch(input.Start);
        if (scale.Size == 0)
            return new Proposal(Name, before, before);

        float[] x = Features(input);
        var proposed = new double[before.Length];
        Span<float> row = stackalloc float[width];
        for (int at = 0; at < proposed.Length; at++)
        {
            Write(x, input.Baseline, at, scale.Size, row);
            proposed[at] = input.Unlearnt[at] + scale.Size * group.Predict(at / input.Length, input.Timing.Leads[at % input.Length], row);
        }

        return new Proposal(Name, before, proposed) { Origin = input.Unlearnt, Features = input.Timing.Teaches ? x : [], ErrorSize = scale.Size };
    }

    public void Learn(Proposal proposal, in Outcome outcome)
    {
        Span<float> x = stackalloc float[width];
        for (int row = 0; row < losses.Count && proposal.Features.Length > 0 && group.HasSeen(outcome.Start); row++)
        {
            Write(proposal.Features, outcome.Baseline, row * (outcome.Baseline.Length / losses.Count) + outcome.Step, proposal.ErrorSize, x);
            group.Teach(row, x, proposal, outcome);
        }
    }

    public void CloseBlock(double overlap) => group.CloseBlock(
        PriorForecasts * overlap,
        width == count ? [] : [.. Enumerable.Range(0, width).Select(k => ((k < count ? PriorForecasts : OffsetPriorForecasts) * overlap, 0.0))]);

    private static double Mean(double[] source, int[] indices)
    {
        double sum = 0;
        foreach (int index in indices)
            sum += source[index];
        return sum / indices.Length;
    }

    /// <summary>The features of one value: its step's, and those of its own quantile.</summary>
    private void Write(float[] steps, double[] baseline, int at, double size, Span<float> x)
    {
        int length = baseline.Length / losses.Count;
        steps.AsSpan(at % length * count, count).CopyTo(x);
        if (width > count)
            (x[^2], x[^1]) = (1, (float)ErrorScale.Clip((baseline[at] - baseline[losses.Middle * length + at % length]) / size, 1, Rules.Fault));
    }

    /// <returns>[step, feature]</returns>
    private float[] Features(VariableForecast input)
    {
        double[][] sources = Sources(input);
        double MeanAt(Average? average, int lead, double first) =>
            average is null ? 0 : lead > 0 && average.Indices.Length == 1 ? first : Mean(sources[(int)average.Source], average.Indices[lead]);

        int[] leads = input.Timing.Leads;
        var x = new float[leads.Length * count];
        for (int k = 0; k < count; k++)
        {
            Feature feature = features.All[k];
            double plus = 0, minus = 0;
            for (int h = 0; h < leads.Length; h++)
            {
                plus = MeanAt(feature.Plus, leads[h], plus);
                minus = MeanAt(feature.Minus, leads[h], minus);
                double limit = group.Middle.Spread(leads[h], k, FewestSamples) is > 0 and var spread ? FeatureLimit * spread : LargestFeature;
                x[h * count + k] = feature.IsIndicator ? (float)plus
                    : feature.ReadsLaterSteps && !input.Context.StartStated ? float.NaN
                    : (float)Math.Clamp((plus - minus) / scale.Size, -limit, limit);
            }
        }

        return x;
    }

    /// <returns>In the order of <see cref="FeatureSource"/>.</returns>
    private double[][] Sources(VariableForecast input)
    {
        Past past = input.Context.Past;
        var (errors, actuals) = (new double[features.History], new double[features.History]);
        for (int i = 0; i < features.History; i++)
        {
            // A spike is taken out of the actuals as far as it is clipped from the errors. For a fault, the baseline stands in.
            double error = past.Error(i);
            errors[i] = double.IsNaN(error) ? 0 : ErrorScale.Clip(error, scale.Size);
            actuals[i] = double.IsNaN(error) ? past.Actuals[i] : past.Baselines[i] + errors[i];
        }

        var weekdays = new double[features.Horizon * LearnerFeatures.Weekdays];
        var (forecast, corrections) = (new double[features.Horizon], new double[features.Horizon]);
        for (int lead = 0; lead < features.Horizon; lead++)
        {
            int step = Cadence.StepOf(input.Timing.Leads, lead), at = losses.Middle * input.Length + step;
            weekdays[lead * LearnerFeatures.Weekdays + input.Timing.Weekdays[lead]] = 1;
            forecast[lead] = input.Usual[step];
            corrections[lead] = input.Unlearnt[at] - input.Baseline[at];
        }

        return [errors, Gaps.Fill(actuals), Gaps.Fill(forecast), corrections, [.. past.Baselines, .. forecast], weekdays];
    }
}
