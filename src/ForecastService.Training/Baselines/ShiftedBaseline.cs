using ForecastService.Core.Windows;
using ForecastService.Training.Correction;
using ForecastService.Training.Fitting;
using ForecastService.Training.Tensors;
using TorchSharp;

namespace ForecastService.Training.Baselines;

/// <summary>A forecast of the middle, moved to the quantile that a lopsided loss asks for by that quantile of its errors.</summary>
/// <param name="shifts">[target, step]</param>
internal sealed class ShiftedBaseline(IBaseline baseline, Tensor shifts) : IBaseline
{
    /// <summary>With fewer validation windows than the first, earlier ones join them.</summary>
    private const int AmpleWindows = 100, MostValues = 4_000_000;

    public static FittedBaseline Around(TrainingContext training, Timeline timeline, Period validation, FittedBaseline fitted)
    {
        var spec = timeline.Spec;
        if (spec.IsOutside || !spec.Loss.IsLopsided)
            return fitted;
        int[] windows = timeline.Starting(validation);
        if (windows.Length < AmpleWindows)
            windows = [.. timeline.Starting(new Period(0, validation.To)).TakeLast(AmpleWindows + spec.Horizon * timeline.WindowsPerRow)];
        if (windows.Length == 0)
            return fitted;

        using torch.Tensor errors = windows.Thin(spec.Affordable(Math.Max(AmpleWindows, MostValues / (spec.Targets * spec.Horizon))))
            .Batches(spec).Stack(batch =>
            {
                var (inputs, actuals) = training.Load(timeline, batch, validation.To);
                return actuals - fitted.Baseline.Forward(inputs).Torch();
            });
        Tensor shifts = ErrorSizes.OfCells(training, errors, spec.Loss.Level!.Value);
        IBaseline Shifted(IBaseline middle) => FlooredBaseline.Around(new ShiftedBaseline(middle, shifts), spec, training);
        return fitted with { Baseline = Shifted(fitted.Baseline), Refit = until => Shifted(fitted.Refit(until)) };
    }

    public Tensor Forward(Inputs inputs) => baseline.Forward(inputs) + shifts;

    public IReadOnlyDictionary<string, double> Describe(Inputs inputs) => baseline.Describe(inputs);

    public InfluenceOutputs? Influences() => baseline.Influences();
}
