using ForecastService.Core.Models;
using ForecastService.Core.Windows;
using ForecastService.Training.Fitting;
using ForecastService.Training.Networks;
using ForecastService.Training.Tensors;

namespace ForecastService.Training.Baselines;

/// <summary>Every baseline by name, and how each is fitted.</summary>
internal static class BaselineCatalogue
{
    public const string Linear = "linear";

    /// <summary>The most windows × variables on which a baseline is validated.</summary>
    private const int MostValidationSamples = 40_000;

    public static IReadOnlyDictionary<string, (Func<Weights, ModelSpec, IBaseline> Build, Schedule Schedule)> Networks { get; } =
        new Dictionary<string, (Func<Weights, ModelSpec, IBaseline>, Schedule)>
        {
            ["dlinear"] = ((weights, spec) => new DLinear(weights, spec), DLinear.Schedule),
        };

    public static IReadOnlyList<string> Names { get; } = [BaselineKinds.Naive, BaselineKinds.SeasonalNaive, Linear, .. Networks.Keys];

    /// <summary>Fits the baseline that the timeline's spec names. Networks stop early on the validation period.</summary>
    public static IBaseline Fit(Workshop workshop, Timeline timeline, Period validation)
    {
        ModelSpec spec = timeline.Spec;
        return spec.Baseline switch
        {
            BaselineKinds.Naive or BaselineKinds.SeasonalNaive => new SeasonalNaive(spec.Lookback),
            Linear => LinearForecaster.Fit(workshop, timeline, TrainingRows.Of(timeline, validation.From, LinearForecaster.MostSamples / spec.Targets)),
            _ => FitNetwork(workshop, timeline, validation),
        };
    }

    public static double ValidationLoss(Workshop workshop, Timeline timeline, IBaseline baseline, Period validation) =>
        Losses.Average(timeline.Windows(validation).Thin(MostValidationSamples / timeline.Spec.Targets).Batches(timeline.Spec),
            batch => Loss(workshop, timeline, baseline, batch, validation.To));

    private static TorchSharp.torch.Tensor Loss(Workshop workshop, Timeline timeline, IBaseline baseline, int[] batch, int until)
    {
        var (inputs, actuals) = workshop.Load(timeline, batch, until);
        return timeline.Spec.Loss.Mean(baseline.Forward(inputs).Torch(), actuals);
    }

    private static IBaseline FitNetwork(Workshop workshop, Timeline timeline, Period validation)
    {
        var (build, schedule) = Networks[timeline.Spec.Baseline];
        Weights weights = workshop.NewWeights();
        IBaseline network = build(weights, timeline.Spec);
        new Descent(workshop, weights, schedule, $"{timeline.Spec.Baseline}, look-back {timeline.Spec.Lookback}").Run(
            TrainingRows.Of(timeline, validation.From, int.MaxValue).All,
            batch => Loss(workshop, timeline, network, batch, validation.From),
            () => ValidationLoss(workshop, timeline, network, validation));
        return network;
    }
}
