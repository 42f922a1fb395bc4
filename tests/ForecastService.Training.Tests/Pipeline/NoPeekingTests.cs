using ForecastService.Core.Forecasts;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Windows;
using ForecastService.Inference.Bundles;
using ForecastService.Inference.Forecasting;
using ForecastService.Training.Correction;
using ForecastService.Training.Pipeline;

namespace ForecastService.Training.Tests.Pipeline;

public class NoPeekingTests
{
    private const int Rows = 2400, Changed = 2160;

    [Theory]
    [InlineData(null)]
    [InlineData(0)]
    [InlineData(9)]
    public void Changing_the_future_and_training_again_leaves_earlier_forecasts_the_same(int? delay)
    {
        double[][] values = [Made.Wave(Rows, 1), Made.Wave(Rows, 2)];
        // A gap across the change would show any filling from the future.
        values[1].AsSpan(Changed - 3, 5).Fill(double.NaN);
        double[][] altered = [.. values.Select(column => column.Select((value, t) => t < Changed ? value : 500 - 3 * value).ToArray())];

        Forecast[] before = Forecasts(values, delay), after = Forecasts(altered, delay);

        int known = before.Count(forecast => forecast.Start - Made.Start - (delay ?? 0) <= Changed);
        Assert.Equal(before[..known].Select(Numbers), after[..known].Select(Numbers));
        Assert.NotEqual(Numbers(before[known]), Numbers(after[known]));
        Assert.True(before[0].Active > 0.5);
    }

    private static double[][] Numbers(Forecast forecast) => [.. forecast.Values, .. forecast.Baseline, .. forecast.Intervals[0].Upper];

    /// <param name="delay">Null for a baseline of ours.</param>
    private static Forecast[] Forecasts(double[][] values, int? delay)
    {
        Series series = Made.Hourly(values);
        OutsideForecasts outside = delay is null ? null : OutsideForecasts.FromRows(Made.Hourly([.. values.Select(_ => Made.Wave(Rows, 5, noise: 0))]), 6, Made.Start);
        Bundle bundle = series.Train(new TrainingOptions { Horizon = 6, Context = 48, Baseline = delay is null ? "naive" : "auto", Delay = delay ?? 0 }, outside);
        Assert.Superset(new HashSet<string> { Parts.SecondOpinion, Parts.Ridge, Parts.Mlp, Parts.Adjustments }, bundle.Thresholds.Proposers.ToHashSet());
        using Forecaster model = bundle.Load();
        var timeline = new Timeline(model.Spec, series, outside);
        return [.. model.Forecast(timeline, timeline.Windows(bundle.Manifest.TestRows(series)), [90])];
    }
}
