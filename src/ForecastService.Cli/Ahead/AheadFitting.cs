using ForecastService.Training.Fitting;
using ForecastService.Training.Pipeline;
using ForecastService.UseCases.Ahead;

namespace ForecastService.Cli.Ahead;

/// <summary>The training run behind <c>ahead</c>.</summary>
internal static class AheadFitting
{
    public static FitModel With(IProgress<TrainingProgress>? progress) => (series, choices, cancellation) => Trainer.Fit(
        series,
        new TrainingOptions
        {
            Horizon = choices.Horizon,
            Baseline = choices.Baseline ?? TrainingOptions.Auto,
            Season = choices.Season == series.Grid.Season ? null : choices.Season,
            Loss = choices.Loss,
            Targets = choices.Targets,
            Panel = choices.IsPanel,
            ValidatesOnEnds = choices.IsPanel,
            Split = new Split(0.8m, 0.2m, 0),
            Refit = true,
            FollowsCalendar = true,
            Holidays = choices.Holidays,
            Limits = choices.Limits,
        },
        outside: null,
        progress,
        cancellation);
}
