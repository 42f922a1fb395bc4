using ForecastService.Core.Models;
using ForecastService.Core.Windows;

namespace ForecastService.Inference.Bundles;

/// <summary>
/// What a bundle may need of the version that serves it, beyond what 0.1.0 does. A version that lacks one would serve other
/// numbers, so it refuses the bundle by that name. A name never changes its meaning.
/// </summary>
public static class BundleFeatures
{
    /// <summary>Feedback takes its mean and quantiles from <see cref="Timeline.EarlierForecasts"/>.</summary>
    public const string FeedbackFromEarlierForecasts = "feedback-from-earlier-forecasts";

    /// <summary>
    /// Files are read with <c>--aggregate</c>, with <c>--absent</c>, in another layout, or in remembered units.
    /// </summary>
    public const string Aggregate = "aggregate", AbsentRows = "absent-rows", Layouts = "layouts", Units = "units";

    /// <summary>Files have times of issue under another name than <c>cutoff</c>, or leads.</summary>
    public const string ForecastLogs = "forecast-logs";

    /// <summary>Other outside forecasts are among its proposers.</summary>
    public const string Rivals = "rivals";

    /// <summary>See <see cref="ModelSpec.IsPanel"/>.</summary>
    public const string Panel = "panel";

    /// <summary>See <see cref="ModelSpec.ScalesByWindow"/>.</summary>
    public const string ScaledWindows = "scaled-windows";

    /// <summary>See <see cref="ModelSpec.SeasonalFillFrom"/>.</summary>
    public const string SeasonalGaps = "seasonal-gaps";

    /// <summary>See <see cref="ModelSpec.Known"/> and <see cref="ModelSpec.Limits"/>.</summary>
    public const string KnownInputs = "known-inputs", Holidays = "holidays", Limits = "limits";

    /// <summary>See <see cref="ModelSpec.Clock"/> and <see cref="ModelSpec.RepairsHistory"/>.</summary>
    public const string SeasonClock = "season-clock", RepairedHistory = "repaired-history";

    /// <summary>See <see cref="ModelSpec.Wanders"/>.</summary>
    public const string StepScale = "step-scale";

    /// <summary>Those that follow from how a model reads its series.</summary>
    public static IEnumerable<string> Of(ModelSpec spec)
    {
        if (spec.Rivals.Count > 0)
            yield return Rivals;
        if (spec.IsPanel)
            yield return Panel;
        if (spec.ScalesByWindow)
            yield return ScaledWindows;
        if (spec.SeasonalFillFrom is not null)
            yield return SeasonalGaps;
        if (spec.Known?.Inputs.Count > 0)
            yield return KnownInputs;
        if (spec.Known?.Holidays is not null)
            yield return Holidays;
        if (spec.Limits is not null)
            yield return Limits;
        if (spec.Clock is not null)
            yield return SeasonClock;
        if (spec.Wanders)
            yield return StepScale;
    }

    public static IReadOnlyList<string> Known { get; } =
        [
            Rivals, Panel, ScaledWindows, SeasonalGaps, FeedbackFromEarlierForecasts, Aggregate, AbsentRows, Layouts, Units,
            ForecastLogs, KnownInputs, Holidays, Limits, SeasonClock, RepairedHistory, StepScale,
        ];
}
