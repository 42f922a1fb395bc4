using ForecastService.Core.Calendars;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;

namespace ForecastService.Core.Tests.Scoring;

public class ScorerTests
{
    [Fact]
    public void A_hand_sized_case_gives_every_figure()
    {
        Score score = Of(baseline: [8, 2, 5, 1], corrected: [9, 3, 5, 7], actual: [10, 0, 4, double.NaN]);

        Assert.Equal(new Errors(3, 5 / 3.0, Math.Sqrt(3), Math.Sqrt(3) * 3 / 14, (0.2 + 0.25) / 2, (4 / 18.0 + 2 + 2 / 9.0) / 3), score.Variables[0].Baseline);
        Assert.Equal((3 / 4.0, 11 / 3.0 / 4), (score.Baseline.Mse, score.Corrected.Mse));
        Assert.Equal((2 / 3.0, 2 / 3.0, 11 / 9.0), (score.Ndr, score.Active, score.WorstVariable.Ratio));
    }

    [Fact]
    public void Actuals_that_are_all_zero_leave_out_the_shares_that_they_would_divide()
    {
        Score score = Of(baseline: [0, 1], corrected: [0, 0], actual: [0, 0]);

        Assert.Equal(new Errors(0, 0, 0, null, null, 0), score.Corrected);
        Assert.Equal((null, null, 1.0), (score.Baseline.Nrmse, score.Baseline.Mape, score.Baseline.Smape));
    }

    private static Score Of(double[] baseline, double[] corrected, double[] actual)
    {
        var scorer = new Scorer(["a"], actual.Length, Loss.Mse);
        scorer.Add(new Forecast(new StepGrid(), 0, ["a"], [corrected], [baseline], [], []), [actual]);
        return scorer.ToScore([2]);
    }
}
