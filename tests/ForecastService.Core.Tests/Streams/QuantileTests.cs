using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;

namespace ForecastService.Core.Tests.Streams;

public class QuantileTests
{
    private static readonly double[] Levels = [0.1, 0.5, 0.9];

    private readonly Random random = new(1);

    [Fact]
    public void A_point_forecast_moves_to_the_quantile_that_its_costs_ask_for()
    {
        var site = new Site(1, Loss.Quantile(0.9), horizon: 24) { Bias = 0 };

        Assert.Equal(12.8, site.Run(120)[^20..].Average(), 2.0);
    }

    [Fact]
    public void A_quantile_that_is_right_is_left_about_where_it_is()
    {
        var site = new Site(1, Loss.Quantile(0.9), horizon: 24) { Bias = -12.8 };

        Assert.All(site.Run(120), correction => Assert.InRange(correction, -1.5, 1.5));
    }

    [Fact]
    public void A_set_that_is_too_narrow_is_widened_never_crosses_and_keeps_its_bound()
    {
        var planner = new Planner(Planner.Settings(60) with { Quantiles = Levels }, (_, _) => 100 + 10 * random.Gauss(), (_, _) => 100);

        StreamUpdate[] cycles = planner.Run(50, request => WithQuantiles(request, -4, 0, 4));

        Assert.All(cycles.Select(cycle => cycle.Forecast.Quantiles), set => Assert.All(Enumerable.Range(0, 60 * 3), at =>
            Assert.Equal(set.Select(own => own.Values[at / 3][at % 3]).Order(), set.Select(own => own.Values[at / 3][at % 3]))));
        Assert.Equal([87.2, 100, 112.8], cycles[^1].Forecast.Quantiles.Select(own => own.Values.Average(values => values[0])), (a, b) =>
            Math.Abs(a - b) < 2);
        Assert.All(planner.Stream.Variables, own => Assert.InRange(own.Loss / own.BaselineLoss, 0.5, 1.05));
    }

    [Fact]
    public void Quantiles_that_cross_are_served_in_order_with_a_warning()
    {
        var planner = new Planner(Planner.Settings(1) with { Quantiles = Levels }, (_, _) => 100, (_, _) => 100);

        StreamUpdate update = planner.Run(1, request => WithQuantiles(request, 1, 0, 4))[0];

        Assert.Equal([100, 101, 104], update.Forecast.Quantiles.Select(own => own.Values[0][0]));
        Assert.Contains("cross", Assert.Single(update.Warnings));
    }

    private static ForecastRequest WithQuantiles(ForecastRequest request, params double[] offsets) => request with
    {
        Baseline = null,
        Quantiles = Levels.Zip(offsets).ToDictionary(own => own.First, IReadOnlyDictionary<string, double[]> (own) =>
            request.Baseline.ToDictionary(variable => variable.Key, variable => Array.ConvertAll(variable.Value, value => value + own.Second))),
    };
}
