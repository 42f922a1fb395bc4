using ForecastService.Core.Calendars;
using ForecastService.Core.Learning;

namespace ForecastService.Core.Streams;

/// <summary>About how many bytes a stream takes in memory, once it has run for a while.</summary>
/// <param name="State">All but its open forecasts.</param>
/// <param name="Forecast">One open forecast of all its variables.</param>
/// <param name="Open">All that are open.</param>
public sealed record StreamSize(long State, long Forecast, long Open)
{
    /// <summary>A cell's totals, for life or in a part of the recent score.</summary>
    private const int TotalsBytes = 160;

    /// <summary>The objects of a variable, of the gate of each of its own stages, and of its part of a forecast.</summary>
    private const int VariableBytes = 1_300, GateBytes = 3_000, KeptBytes = 300;

    /// <summary>A value's baseline, forecast, credit, spread and width; and a proposal for it, without the features.</summary>
    private const int ValueBytes = 5 * sizeof(double), ProposalBytes = 2 * sizeof(double);

    /// <summary>If its forecasts do not overlap.</summary>
    public static StreamSize Of(StreamSettings settings) =>
        Of(new StreamShape(settings, Frequencies.Parse(settings.Frequency, "frequency")), settings.Horizon);

    internal static StreamSize Of(StreamState stream)
    {
        StreamSize size = Of(stream.Shape, stream.Shape.Horizon);
        return size with { Open = size.Forecast / Math.Max(1, stream.Variables.Count) * stream.Open.Sum(open => (long)open.Parts.Count) };
    }

    /// <param name="stride">The steps from one forecast to the next.</param>
    internal static StreamSize Of(StreamShape shape, long stride)
    {
        StreamSettings settings = shape.Settings;
        long horizon = shape.Horizon, rows = shape.Losses.Count, variables = settings.Variables.Count;
        long features = shape.HasOwnLearners ? shape.Features.All.Count : 0;
        long inputs = settings.Rivals.Count + (settings.KnowsAhead ? 8 * (settings.Known.Count + 1) : 0);
        long stages = (features > 0 ? 1 : 0) + (inputs > 0 ? 1 : 0);
        long ridges = rows * StepRidge.Groups(shape.Horizon).Count() * (features * (features + 7) / 2) * sizeof(float);
        long state = VariableBytes + stages * GateBytes + ridges + 19L * shape.RememberedSteps + horizon * TotalsBytes * (shape.HasOwnLearners ? 4 : 3);

        // Of forecasts that nearly repeat each other, only some keep their features.
        long taught = (features + inputs) * sizeof(float) * Math.Min(stride, shape.LearningStride) / shape.LearningStride;
        long shared =
            Math.Min(variables * horizon * rows, Pipeline.CorrectionPipeline.SharedSample) * (SharedFeatures.Names.Length + 12) * sizeof(float);
        long forecast = shared + variables * (KeptBytes + horizon * (rows * (ValueBytes + stages * ProposalBytes) + taught));
        return new StreamSize(variables * state, forecast, forecast * ((shape.Expiry + settings.Delay + horizon) / stride + 1));
    }
}
