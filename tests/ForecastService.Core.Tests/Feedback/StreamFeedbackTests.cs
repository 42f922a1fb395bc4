using ForecastService.Core.Adjustments;
using ForecastService.Core.Feedback;
using ForecastService.Core.Scoring;

namespace ForecastService.Core.Tests.Feedback;

/// <summary>"Too low" is said of a stream whose forecasts are 20 too low.</summary>
public class StreamFeedbackTests
{
    private readonly Site site = new(1, Loss.Mse, horizon: 24) { Bias = 20, Noise = 5 };

    [Fact]
    public void A_remark_about_what_the_stream_has_since_learnt_is_refused()
    {
        double[] corrections = site.Run(30);

        Verdict verdict = Say(corrections);

        Assert.InRange(corrections[^1], 18, 22);
        Assert.Equal((false, true), (verdict.Accepted, verdict.Reason.Contains("already correct")));
    }

    [Fact]
    public void A_remark_is_accepted_once_gives_way_to_the_learners_and_leaves_no_gap_when_it_is_withdrawn()
    {
        site.Run(2);
        double[] uncorrected = new double[30];

        Assert.True(Say(uncorrected).Accepted);
        Assert.Contains("in force already", Say(uncorrected).Reason);
        Assert.All(site.Run(50)[^20..], correction => Assert.InRange(correction, 17, 23));

        Assert.NotNull(site.Stream.Withdraw("id"));
        Assert.All(site.Run(5), correction => Assert.InRange(correction, 17, 23));
    }

    /// <param name="corrections">Those of the forecasts that it is judged on.</param>
    private Verdict Say(double[] corrections)
    {
        var random = new Random(2);
        List<PastForecast> past = [.. corrections.Select((correction, day) =>
            new PastForecast(Made.Start + 24 * day, Made.Column(24, _ => 1000 + correction), Made.Column(24, _ => 1020 + 5 * random.Gauss())))];
        var read = new Interpretation(new Adjustment { Transform = Transform.Offset, Amount = 5 }, "");
        return site.Stream.GiveFeedback("id", "too low", read, new Dictionary<string, List<PastForecast>> { ["a"] = past });
    }
}
