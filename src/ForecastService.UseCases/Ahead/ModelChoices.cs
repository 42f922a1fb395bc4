using ForecastService.Core.Correction;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Scoring;
using ForecastService.Core.TimeSeries;
using ForecastService.Inference.Bundles;

namespace ForecastService.UseCases.Ahead;

/// <summary>Chooses a model on the last steps of some series, and fits it on all. That takes libtorch, so the caller brings it.</summary>
public delegate FittedModel FitModel(Series series, ModelChoices choices, CancellationToken cancellation);

/// <param name="Baseline">Null leaves it to validation.</param>
/// <param name="Targets">All series if empty.</param>
public sealed record ModelChoices(
    int Horizon, int Season, Loss Loss, string? Baseline, IReadOnlyList<string> Targets, bool IsPanel, HolidayCalendar? Holidays,
    StatedLimits? Limits);
