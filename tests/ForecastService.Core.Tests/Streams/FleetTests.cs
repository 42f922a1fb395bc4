using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;

namespace ForecastService.Core.Tests.Streams;

public class FleetTests
{
    private readonly Random random = new(1);

    public static TheoryData<string> Losses => ["mse", "mae"];

    [Theory, MemberData(nameof(Losses))]
    public void A_lone_short_series_with_a_plain_bias_is_corrected_by_its_eighth_cycle(string loss)
    {
        var planner = new Planner(Settings(1, loss), (_, _) => 100 + 2 * random.Gauss(), (_, _) => 150);

        StreamUpdate[] cycles = planner.Run(30);

        Assert.InRange(cycles[7].Forecast.Values[0][0], 95, 147);
        Assert.InRange(cycles[^1].Forecast.Values[0][0], 95, 115);
    }

    [Fact]
    public void Large_and_small_series_teach_alike_and_a_wild_one_spoils_nothing()
    {
        static double Size(int product) => Math.Pow(10, product % 5);
        var planner = new Planner(
            Settings(200, "mae"), (p, _) => p == 0 ? 1e9 * random.Gauss() : Size(p) * (100 + 10 * random.Gauss()), (p, _) => 115 * Size(p));

        planner.Run(20);

        Assert.All(planner.Stream.Variables.Index().Skip(1).GroupBy(own => own.Index % 5, own => own.Item), size =>
            Assert.InRange(size.Sum(own => own.Loss) / size.Sum(own => own.BaselineLoss), 0.5, 0.8));
        Assert.All(planner.Stream.Variables, own => Assert.True(own.Loss <= 1.05 * own.BaselineLoss));
    }

    [Theory, MemberData(nameof(Losses))]
    public void Series_that_share_a_shock_are_one_witness(string loss)
    {
        double Gain(int seed)
        {
            var noise = new Random(seed);
            double[] shocks = Made.Column(40, _ => noise.Gauss());
            return Planner.Gain(
                new Planner(Settings(200, loss), (_, month) => 100 + 8 * shocks[month + 1] + 5 * noise.Gauss(), (_, _) => 100).Run(30));
        }

        double[] gains = [.. Enumerable.Range(0, 12).Select(Gain)];

        Assert.InRange(gains.Average(), -0.005, 0.005);
        Assert.InRange(gains.Min(), -0.02, 0);
    }

    [Fact]
    public void A_new_variable_joins_by_itself_and_benefits_sooner_than_it_would_alone_and_one_that_stops_costs_nothing()
    {
        StreamSettings settings = Settings(0, "mae") with { AddNew = true };
        var planner = new Planner(settings, (_, _) => 100 + 5 * random.Gauss(), (p, month) => (p == 50 && month < 20)
            || (p == 0 && month >= 5) ? double.NaN : 130)
        {
            Products = 51,
        };

        StreamUpdate[] cycles = planner.Run(23);

        Forecast third = cycles[^1].Forecast;
        Assert.Equal("p50", third.Variables[^1]);
        Assert.True(third.Values[^1][0] < 130);
        Assert.Empty(cycles.SelectMany(cycle => cycle.Warnings));
        Assert.DoesNotContain(0, cycles[^1].Touched);
    }

    [Fact]
    public void A_request_may_name_only_some_variables_and_the_others_may_follow()
    {
        var planner = new Planner(Settings(3, "mae"), (_, _) => 100, (_, _) => 130);
        ForecastRequest request = planner.Request();
        StreamUpdate Send(Func<string, bool> names) =>
            planner.Stream.Issue(request with { Baseline = request.Baseline.Where(own => names(own.Key)).ToDictionary() });

        StreamUpdate first = Send(name => name == "p1");

        Assert.Equal(["p1"], first.Forecast.Variables);
        Assert.Contains("'p0'", Assert.Single(first.Warnings));
        Assert.Equal(["p0", "p2"], Send(name => name != "p1").Forecast.Variables);
    }

    [Fact]
    public void Phase_outs_and_promotions_are_kept_in_a_fleet_whose_forecasts_lag()
    {
        const int Products = 300, Month = 24;
        double[][] levels = [.. Enumerable.Range(0, Products).Select(_ => Walk())];
        var planner = new Planner(Settings(Products, "mae"), (p, month) => levels[p][month + 4] * (1 + 0.08 * random.Gauss()), (_, _) => 0);
        ForecastRequest Planned(ForecastRequest request) => request with
        {
            Baseline = Enumerable.Range(0, Products)
                .ToDictionary(p => $"p{p}", p => Made.Column(3, h => 1.05 * levels[p][planner.Month - 1] * Factor(p, h))),
        };
        double Factor(int product, int step) =>
            planner.Month <= Month ? 1 : (product % 3) switch { 0 => 0.6 - 0.25 * step, 1 => step == 1 ? 2 : 1, _ => 1 };

        StreamUpdate[] cycles = planner.Run(Month + 1, Planned);

        Forecast last = cycles[^1].Forecast;
        double[] Changes(int kind, int step) => [.. Enumerable.Range(0, Products).Where(p => p % 3 == kind)
            .Select(p => Math.Abs(last.Values[p][step] / last.Baseline[p][step] - 1))];
        Assert.True(Planner.Gain(cycles) > 0.1);
        Assert.All([Changes(0, 1), Changes(0, 2), Changes(1, 1)], changes =>
        {
            Assert.InRange(changes.Average(), 0, 0.07);
            Assert.InRange(changes.Count(change => change > 0.25), 0, changes.Length / 50);
        });

        double[] Walk()
        {
            double level = 100;
            return Made.Column(40, _ => level *= 1 + 0.05 * random.Gauss());
        }
    }

    [Theory]
    [InlineData(0.8, 0.2, 0)]
    [InlineData(1, 2, 1)]
    public void An_edited_plan_is_kept_even_where_the_errors_are_as_large_as_the_edit(double first, double second, double third)
    {
        var planner = new Planner(Settings(60, "mae"), (p, month) => 100 + 70 * double.SinPi((month + p) / 6.0) + 5 * random.Gauss(), (_, _) => 100);
        Assert.True(Planner.Gain(planner.Run(36)) > 0.2);

        Forecast last = planner.Run(1, request => request with
        {
            Baseline = request.Baseline.ToDictionary(own => own.Key, _ => (double[])[101 * first, 101 * second, 101 * third]),
        })[0].Forecast;

        Assert.All(last.Values.Zip(last.Baseline), own => Assert.Equal(own.Second, own.First, (plan, served) => Math.Abs(served - plan) <= 0.15 * plan));
    }

    private static StreamSettings Settings(int products, string loss) =>
        Planner.Settings(products) with { Loss = loss == "mse" ? Loss.Mse : Loss.Mae };
}
