using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;

namespace ForecastService.Core.Verdicts;

/// <summary>A forecast beside its actuals. A point forecast counts here as a set of one quantile, under its own loss.</summary>
/// <param name="actuals">[variable][step]</param>
public sealed class ScoredForecast(Forecast forecast, double[][] actuals, Loss loss)
{
    public Forecast Forecast => forecast;

    public double[][] Actuals => actuals;

    public QuantileForecast[] Quantiles { get; } =
        forecast.Quantiles.Count > 0 ? [.. forecast.Quantiles] : [new(loss.Level ?? 0.5, forecast.Values, forecast.Baseline)];

    /// <summary>By quantile.</summary>
    public Loss[] Losses { get; } = forecast.Quantiles.Count > 0 ? [.. forecast.Quantiles.Select(own => Loss.Quantile(own.Level))] : [loss];

    public bool IsScored(int v, int h) => !double.IsNaN(actuals[v][h] - forecast.Baseline[v][h]);

    /// <summary>A scored value's losses, summed over the quantiles that it has.</summary>
    public (double Baseline, double Corrected) LossAt(int v, int h)
    {
        double actual = actuals[v][h], before = 0, after = 0;
        for (int q = 0; q < Quantiles.Length; q++)
        {
            if (Quantiles[q].Baseline[v][h] is var baseline && double.IsNaN(baseline))
                continue;
            before += Losses[q].Of(actual - baseline);
            after += Losses[q].Of(actual - Quantiles[q].Values[v][h]);
        }

        return (before, after);
    }
}
