using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;
using ForecastService.Core.Verdicts;
using ForecastService.Core.Windows;
using ForecastService.Inference.Bundles;

namespace ForecastService.Inference.Forecasting;

/// <summary>Scores a frozen model on the windows of a period.</summary>
/// <param name="Windows">In order of time.</param>
/// <param name="Until">The first row that is not scored.</param>
public sealed record Backtest(Timeline Timeline, IReadOnlyList<int> Windows, int Until, IReadOnlyList<decimal> Levels)
{
    /// <param name="observe">Sees each forecast with its actuals, [target][step].</param>
    /// <returns>Null if no forecast met an actual.</returns>
    public DetailedScore? Run(Forecaster forecaster, Action<Forecast, double[][]>? observe, CancellationToken cancellation)
    {
        Breakdown breakdown = NewBreakdown();
        var scales = Timeline.ScoreScales(Until);
        return Tally(forecaster, observe + breakdown.Add, cancellation).ToScore(scales) is { } score
            ? breakdown.Detail(score, scales, forecaster.Bundle.RivalWeight, "these forecasts")
            : null;
    }

    public Breakdown NewBreakdown() =>
        new(Timeline.Series, Timeline.Outside, Timeline.TargetNames, Timeline.Spec.Loss, Timeline.Spec.Season);

    public Scorer Tally(Forecaster forecaster, Action<Forecast, double[][]>? observe, CancellationToken cancellation)
    {
        var scorer = new Scorer(Timeline.TargetNames, forecaster.Spec.Horizon, forecaster.Spec.Loss);
        foreach (Forecast forecast in forecaster.Forecast(Timeline, Windows, Levels))
        {
            cancellation.ThrowIfCancellationRequested();
            double[][] actuals = Timeline.Actuals((int)(forecast.Start - Timeline.Series.Start), Until);
            scorer.Add(forecast, actuals);
            observe?.Invoke(forecast, actuals);
        }

        return scorer;
    }
}
