using ForecastService.Core.Calendars;
using ForecastService.Core.Correction;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Verdicts;

namespace ForecastService.Core.Tests.Verdicts;

public class BreakdownTests
{
    [Fact]
    public void The_gain_is_in_own_units_with_the_typical_variable_beside_it()
    {
        // Absolute errors fall from 100 to 90, from 2 to 1, and from 4 to 1.
        var series = new Series(new StepGrid(), 0, ["big", "b", "c"], [[1000], [10], [20]]);
        Breakdown breakdown = Of(series, Loss.Mae);
        breakdown.Add(new Forecast(series.Grid, 0, series.Names, [[1090], [9], [21]], [[1100], [12], [24]], [], []), [.. series.Values]);

        DetailedSummary summary = breakdown.Summarise("these");

        Assert.Equal(14 / 106.0, summary.Gain, 12);
        Assert.Equal((new BeforeAfter(106 / 1030.0, 92 / 1030.0), new BeforeAfter(106 / 1030.0, 90 / 1030.0)), (summary.Wape, summary.Bias));
        Assert.Equal(new LargestCorrection(10, "big"), summary.LargestCorrection);
        Assert.Equal(
            "The correction lowered MAE by 13.2% on these, in your own units. 'big' has 94.3% of the error; the typical variable gained 50.0%.",
            summary.Verdict);
        Assert.StartsWith("Your forecasts run 10.3% high", summary.Findings[0]);
    }

    [Fact]
    public void Harm_that_the_total_hides_is_told()
    {
        // The baseline always misses by 4. Forecast 3 is made three times worse, and 4 to 9 a little worse.
        double[] served = [100, 100, 100, 112, 105, 105, 105, 105, 105, 105, 100, 100, 100, 100];
        DetailedSummary summary = Lone(served.Length, row => (100, 104, served[row]));

        Assert.Equal((0.25, 0.5, 0.5), (summary.Gain, summary.WorseShare, summary.WorseForecastShare));
        Assert.Equal(new Stretch("3", "3", new(4, 12), -2), summary.WorstForecast);
        Assert.Equal(new Stretch("3", "9", new(28, 42), -0.5), summary.WorstRun);
        Assert.Contains(summary.Findings, finding => finding.Contains("from 3, had 3 times the error"));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(2, 3)]
    public void The_naive_forecast_knows_only_what_the_forecast_knew(int delay, double miss)
    {
        var series = new Series(new StepGrid(), 0, ["a"], [Made.Column(10, row => row)]);
        Breakdown breakdown = Of(series, Loss.Mae, season: 4);
        breakdown.Add(new Forecast(series.Grid, 8, series.Names, [[8]], [[10]], [], []) { Delay = delay }, [[8]]);

        Assert.Equal(new NaiveComparison("last", miss / 8, new((miss - 2) / 8, miss / 8)), breakdown.Summarise("").Naive);
    }

    [Fact]
    public void A_seasonal_series_is_held_to_the_last_season()
    {
        var series = new Series(new StepGrid(), 0, ["a"], [[10, 50, 11, 52, 13, 55]]);
        Breakdown breakdown = Of(series, Loss.Mae, season: 2);
        breakdown.Add(new Forecast(series.Grid, 2, series.Names, [[11, 52, 13, 55]], [[11, 52, 13, 55]], [], []), [[11, 52, 13, 55]]);

        NaiveComparison naive = breakdown.Summarise("").Naive;

        Assert.Equal(("season", (1 + 2 + 3 + 5) / 131.0), (naive.Method, naive.Wape));
    }

    [Theory]
    [InlineData(30, Part.Budget, -10, "budget")]
    [InlineData(30, Part.Cap, -10, "cap")]
    [InlineData(30, Part.Gate, -10, "history")]
    [InlineData(30, Part.Gate, 10, "habit")]
    [InlineData(30, Part.Budget, 10, "habit")]
    [InlineData(5, Part.Gate, 10, "history")]
    public void The_stage_that_withheld_a_gain_is_the_cause(int forecasts, Part stage, double proposal, string cause)
    {
        DetailedSummary summary = Lone(forecasts, _ => (100, 120, 120), new Reasons([(Part.Learner, [proposal]), (stage, [-proposal])]));

        Assert.Equal((cause, -proposal / 20), (summary.Cause, summary.Forgone[stage.Name()]));
    }

    [Fact]
    public void Quantiles_are_judged_by_pinball_loss_and_coverage()
    {
        var series = new Series(new StepGrid(), 0, ["a"], [[5, 10, 14, 30]]);
        static double[][] Flat(double value) => [[value, value, value, value]];
        Breakdown breakdown = Of(series, Loss.Quantile(0.5));
        breakdown.Add(
            new Forecast(series.Grid, 0, series.Names, Flat(4), Flat(9), [], []) { Quantiles = [new(0.25, Flat(4), Flat(9)), new(0.75, Flat(15), Flat(11))] },
            [.. series.Values]);

        DetailedSummary summary = breakdown.Summarise("");

        Assert.Equal(new BeforeAfter(0.75 * 4 + 0.25 * 27 + 0.25 * 7 + 0.75 * 22, 0.25 * 43 + 0.25 * 16 + 0.75 * 15), summary.Error);
        Assert.Equal([new(0.25, 0.25, 0), new(0.75, 0.5, 0.75)], summary.Quantiles);
        Assert.Equal([new(0.5, 0.25, 0.75)], summary.Intervals);
    }

    [Fact]
    public void Totals_have_their_own_level_and_the_callers_own_is_scored_beside_the_sum()
    {
        var series = new Series(new StepGrid(), 0, ["a", "b", "all"], [[10], [20], [30]])
        {
            Totals = new Dictionary<string, IReadOnlyList<string>> { ["all"] = ["a", "b"] },
        };
        var outside = new OutsideForecasts([new IssuedForecast(0, [[14], [24], [35]])], series.Values);
        var breakdown = new Breakdown(series, outside, series.Names, Loss.Mae, season: 1);
        breakdown.Add(new Forecast(series.Grid, 0, series.Names, [[12], [19], [31]], [[14], [24], [38]], [], []), [.. series.Values]);

        DetailedSummary summary = breakdown.Summarise("");

        Assert.Equal(new BeforeAfter(8, 3), summary.Error);
        Assert.Equal([("all", 7 / 8.0), ("parts", 5 / 8.0)], summary.Levels.Select(level => (level.Name, level.Gain)));
        Assert.Equal([new OwnTotal("all", Gap: 3, Error: 5, new(8, 1))], summary.OwnTotals);
    }

    private static Breakdown Of(Series series, Loss loss, int season = 1) => new(series, null, series.Names, loss, season) { History = 0 };

    private static DetailedSummary Lone(int forecasts, Func<int, (double Actual, double Baseline, double Served)> at, Reasons reasons = null)
    {
        var series = new Series(new StepGrid(), 0, ["a"], [Made.Column(forecasts, row => at(row).Actual)]);
        Breakdown breakdown = Of(series, Loss.Mae);
        for (int row = 0; row < forecasts; row++)
        {
            var forecast = new Forecast(series.Grid, row, series.Names, [[at(row).Served]], [[at(row).Baseline]], [], []);
            breakdown.Add(forecast with { Reasons = [reasons ?? Reasons.None] }, [[at(row).Actual]]);
        }

        return breakdown.Summarise("");
    }
}
