using ForecastService.Core.Calendars;
using ForecastService.Core.Feedback;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Learning;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;
using ForecastService.Core.Streams.Monitoring;
using ForecastService.Core.Streams.Requests;

namespace ForecastService.Core.Correction;

/// <summary>What all variables of a stream's forecast have in common.</summary>
/// <param name="StartStated">
/// If false, a step's proposal must not read later steps. See <see cref="TimeSeries.OutsideForecasts.StartsStated"/>.
/// </param>
/// <param name="Known">The stream's known inputs, as far as the request has them.</param>
/// <param name="Past">That of the variable whose turn it is.</param>
internal sealed record ForecastContext(
    StreamShape Shape, ForecastTiming Timing, bool StartStated, KnownTable? Known, FeedbackHistory Feedback, Past Past);

/// <summary>What proposers may know of one variable's forecast.</summary>
/// <param name="Baseline">[row, step], with its quantiles in order.</param>
internal sealed record VariableForecast(string Variable, double[] Baseline, ForecastContext Context)
{
    /// <summary>The middle row of the baseline as learners see it, without the steps that depart from all that they have learnt from.</summary>
    public required double[] Usual { get; init; }

    public ModelProposals? Model { get; init; }

    /// <summary>Other forecasts of the same steps, in the order of the stream's rivals; null for one that is missing.</summary>
    public double[]?[] Rivals { get; init; } = [];

    /// <summary>What the shared learner reads.</summary>
    public SharedFeatures? Shared { get; init; }

    /// <summary>The forecast as it was before the learners.</summary>
    public double[] Unlearnt { get; set; } = Baseline;

    public ForecastTiming Timing => Context.Timing;

    public FeedbackHistory Feedback => Context.Feedback;

    public LossSet Losses => Context.Shape.Losses;

    public TimeGrid Grid => Context.Shape.Grid;

    public long Start => Timing.Start;

    public int Length => Usual.Length;

    public bool Departs(int step) => !Usual[step].Equals(Baseline[Losses.Middle * Length + step]);
}
