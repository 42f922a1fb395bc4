using ForecastService.Core.Models;
using ForecastService.Core.Windows;
using ForecastService.Training.Calas;
using ForecastService.Training.Classical;
using ForecastService.Training.Fitting;
using ForecastService.Training.Networks;
using ForecastService.Training.Tensors;

namespace ForecastService.Training.Baselines;

/// <summary>Every baseline by name, and how each is fitted.</summary>
internal static class BaselineCatalogue
{
    public const string Linear = "linear";

    /// <summary>
    /// The most windows × variables on which a baseline is validated, and on which a heavy network is after each epoch.
    /// </summary>
    private const int MostValidationSamples = 40_000, MostStoppingSamples = 5_000;

    private const int MostPanelSamples = 3_000, ValidationBlocks = 8;

    public static IReadOnlyDictionary<string, (Func<Blueprint, IBaseline> Build, Schedule Schedule)> Networks { get; } =
        new Dictionary<string, (Func<Blueprint, IBaseline>, Schedule)>
        {
            ["dlinear"] = (plan => new DLinear(plan), DLinear.Schedule),
            ["patchtst"] = (plan => new PatchTst(plan), PatchTst.Schedule),
            ["adafusionnet"] = (plan => new AdaFusionNet(plan), AdaFusionNet.Schedule),
            ["timexer"] = (plan => new TimeXer(plan), TimeXer.Schedule),
            ["timesnet"] = (plan => new TimesNet(plan), TimesNet.Schedule),
        };

    public static IReadOnlyList<string> Names { get; } =
        [BaselineKinds.Naive, BaselineKinds.SeasonalNaive, .. BaselineKinds.Classical, Linear, .. Networks.Keys];

    /// <summary>Fits the baseline that the timeline's spec names. Networks stop early on the validation period.</summary>
    public static FittedBaseline Fit(TrainingContext training, Timeline timeline, Period validation, NetworkOptions options)
    {
        ModelSpec spec = timeline.Spec;
        IBaseline Repeating(int until) => new SeasonalNaive(spec.Lookback);
        IBaseline FitLinear(int until) =>
            LinearForecaster.Fit(
                training, timeline, TrainingRows.Of(timeline, until, LinearForecaster.MostSamples / spec.Targets), spec.Lookback);
        return spec.Baseline switch
        {
            BaselineKinds.Naive or BaselineKinds.SeasonalNaive => new(Repeating(validation.From), Repeating),
            Linear => new(FitLinear(validation.From), FitLinear),
            _ when BaselineKinds.Classical.Contains(spec.Baseline) => MixtureFit.Run(training, timeline, validation),
            _ => FitNetwork(training, timeline, validation, options),
        };
    }

    /// <summary>The loss in each of several consecutive blocks of the validation period.</summary>
    public static double[] ValidationLosses(
        TrainingContext training,
        Timeline timeline,
        IBaseline baseline,
        Period validation,
        int mostSamples = MostValidationSamples)
    {
        int[] windows = timeline.Windows(validation)
            .Thin(timeline.Spec.IsPanel ? timeline.Spec.Affordable(Math.Min(mostSamples, MostPanelSamples)) : mostSamples / timeline.Spec.Targets);
        int blocks = Math.Min(ValidationBlocks, windows.Length);
        return [.. Enumerable.Range(0, blocks).Select(block =>
            Losses.Average(
                windows[(block * windows.Length / blocks)..((block + 1) * windows.Length / blocks)].Batches(timeline.Spec),
                batch =>
            {
                var (inputs, actuals) = training.Load(timeline, batch, validation.To);
                TorchSharp.torch.Tensor forecast = baseline.Forward(inputs).Torch();
                if (timeline.Spec is not { ScalesByWindow: true, IsPanel: false })
                    return timeline.Spec.Loss.Mean(forecast, actuals);
                TorchSharp.torch.Tensor units = Units(training, timeline, batch);
                return timeline.Spec.Loss.Mean(forecast * units.nan_to_num(), actuals * units);
            })).DefaultIfEmpty(double.NaN)];
    }

    /// <summary>The named network, untrained, with CALAS if the options ask for it.</summary>
    public static IBaseline Build(Blueprint plan) =>
        plan.Options.Calas is null
            ? Networks[plan.Spec.Baseline].Build(plan)
            : new CalasNetwork(plan, Networks[plan.Spec.Baseline].Build);

    private static FittedBaseline FitNetwork(
        TrainingContext training, Timeline timeline, Period validation, NetworkOptions options)
    {
        ModelSpec spec = timeline.Spec;
        Schedule schedule = Networks[spec.Baseline].Schedule;
        if (options.Calas is not null && !schedule.IsHeavy)
            schedule = Schedule.Heavy(schedule.LearningRate, schedule.Epochs, mostSteps: 300);
        // Default batches are sized for seven or so variables; with many more, fewer windows hold as much.
        int windows = schedule.IsHeavy
            ? Math.Clamp(schedule.BatchSize * 12 / spec.Targets, 4, schedule.BatchSize)
            : schedule.BatchSize;
        schedule = schedule with
        {
            Epochs = options.Epochs ?? schedule.Epochs,
            BatchSize = options.BatchSize ?? windows,
            LearningRate = options.LearningRate ?? schedule.LearningRate,
            MostSteps = options.Epochs is null ? schedule.MostSteps : int.MaxValue,
        };

        (IBaseline Network, int Epochs) Train(Schedule plan, int until, Func<IBaseline, double>? heldOutLoss)
        {
            Weights weights = training.NewWeights();
            IBaseline network = Build(new Blueprint(weights, timeline, until, options));
            int epochs = new Descent(training, weights, plan, $"{spec.Baseline}, look-back {spec.Lookback}").Run(
                TrainingRows.Of(timeline, until, int.MaxValue).All,
                batch =>
                {
                    var (inputs, actuals) = training.Load(timeline, batch, until);
                    TorchSharp.torch.Tensor forecast = network.Forward(inputs).Torch();
                    return plan.IsHeavy && spec.Loss.Degree > 1
                        ? Losses.Robust(forecast, actuals)
                        : spec.Loss.Mean(forecast, actuals);
                },
                heldOutLoss is null ? null : () => heldOutLoss(network));
            return (network, epochs);
        }

        int samples = schedule.IsHeavy ? MostStoppingSamples : MostValidationSamples;
        var (fitted, kept) = Train(
            schedule, validation.From, network => ValidationLosses(training, timeline, network, validation, samples).Average());
        return new FittedBaseline(fitted, until => Train(schedule with { Epochs = Math.Max(1, kept) }, until, null).Network);
    }

    /// <summary>
    /// [batch, target, 1]: what turns errors in scales of their window into the training deviations that other baselines count
    /// in.
    /// </summary>
    private static TorchSharp.torch.Tensor Units(TrainingContext training, Timeline timeline, int[] windows)
    {
        float[] units = [.. windows.SelectMany(window => timeline.ScaledTargets(window)!.Zip(
            timeline.Spec.Variables, (own, trained) => trained.IsConstant ? float.NaN : (float)(own.Scale / trained.Scale)))];
        return training.Constant(units, windows.Length, timeline.Spec.Targets, 1).Torch();
    }
}
