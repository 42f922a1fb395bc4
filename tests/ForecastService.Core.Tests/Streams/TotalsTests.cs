using ForecastService.Core.Adjustments;
using ForecastService.Core.Correction;
using ForecastService.Core.Faults;
using ForecastService.Core.Feedback;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;

namespace ForecastService.Core.Tests.Streams;

/// <summary>Four products in two rows and two columns, which cross.</summary>
public class TotalsTests
{
    private static readonly Dictionary<string, IReadOnlyList<string>> Totals = new()
    {
        ["top"] = ["p0", "p1"],
        ["bottom"] = ["p2", "p3"],
        ["left"] = ["p0", "p2"],
        ["all"] = ["top", "bottom"],
    };

    private static readonly StreamSettings Settings =
        Planner.Settings(4) with { Variables = ["p0", "p1", "p2", "p3", .. Totals.Keys], Totals = Totals, Loss = Loss.Mae };

    private readonly Random random = new(1);

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void Totals_are_the_sums_of_their_parts_and_each_keeps_its_bound_even_where_the_parts_errors_cancel(int sign)
    {
        var cap = new Dictionary<string, CorrectionCap> { ["p1"] = new(3, IsShare: false), ["left"] = new(25, IsShare: false) };
        var planner = new Planner(Settings with { Cap = cap }, (p, month) =>
            100 + (p is 0 or 3 ? 20 : sign * 20) * (month < 40 ? 1 : -1) + random.Gauss(), (_, _) => 100);

        StreamUpdate[] cycles = [.. Enumerable.Range(0, 70).Select(_ =>
        {
            StreamUpdate cycle = planner.Run(1)[0];
            Assert.All(planner.Stream.Variables, own => Assert.True(own.Loss <= 1.05 * own.BaselineLoss));
            return cycle;
        })];

        Assert.All(cycles.Select(cycle => cycle.Forecast.Variables.Zip(cycle.Forecast.Values).ToDictionary()), served =>
        {
            Assert.All(Totals, total => Assert.Equal(
                Made.Column(3, h => total.Value.Sum(part => served[part][h])), served[total.Key], (a, b) => Math.Abs(a - b) < 1e-9));
            Assert.All(served["left"], value => Assert.InRange(value, 175 - 1e-9, 225 + 1e-9));
        });
        Assert.InRange(Planner.Gain(cycles[20..40]), sign > 0 ? 0.3 : 0, 1);
    }

    [Fact]
    public void A_missing_part_leaves_its_totals_empty_and_says_so_and_one_that_has_not_begun_counts_as_zero()
    {
        var planner = new Planner(Settings, (_, _) => 100, (p, month) => (p == 3 && month < 2) || (p == 0 && month == 4) ? double.NaN : 100);

        StreamUpdate[] cycles = planner.Run(5);

        double[] Served(int cycle, string name) => cycles[cycle].Forecast.Values[cycles[cycle].Forecast.Variables.ToList().IndexOf(name)];
        Assert.Equal((300, 400, double.NaN, 200), (Served(0, "all")[0], Served(2, "all")[0], Served(4, "all")[0], Served(4, "bottom")[0]));
        Assert.Contains(cycles[4].Warnings, warning => warning.Contains("No total of") && warning.Contains("'p0'"));
    }

    [Fact]
    public void A_variable_that_joins_no_total_and_a_remark_about_a_total_are_pointed_out()
    {
        var planner = new Planner(Settings with { AddNew = true }, (_, _) => 100, (_, _) => 100) { Products = 5 };
        var remark = new Interpretation(new Adjustment { Transform = Transform.Offset, Amount = 5, Variables = ["top"] }, "");

        Assert.Contains("in no total: 'p4'", Assert.Single(planner.Run(1)[0].Warnings));
        Assert.Contains("sum of its parts", planner.Stream.GiveFeedback("id", "", remark, new Dictionary<string, List<PastForecast>> { ["top"] = [] }).Reason);
    }

    [Fact]
    public void A_new_variable_can_join_its_total_and_a_cycle_is_refused_by_name()
    {
        var planner = new Planner(Settings, (_, _) => 100, (_, _) => 100) { Products = 5 };
        planner.Run(2);
        StreamChange Change(params string[] parts) =>
            new() { Add = ["p4"], Totals = new Dictionary<string, IReadOnlyList<string>> { ["top"] = parts } };

        Assert.Contains("'top'", Assert.Throws<InputException>(() => planner.Stream.Change(Change("p0", "all"))).Message);
        planner.Stream.Change(Change("p0", "p1", "p4"));

        Forecast forecast = planner.Run(1)[0].Forecast;
        Assert.Equal(500, forecast.Values[forecast.Variables.ToList().IndexOf("all")][0]);
    }
}
