using ForecastService.Core.Adjustments;
using ForecastService.Core.Feedback;
using ForecastService.Language;

namespace ForecastService.Cli.Tests.Feedback;

public class PlainEnglishTests
{
    private static readonly Topic Plant = new(["load", "peak load", "demand (MW)", "7"], 24, "PT1H");

    [Theory]
    [InlineData("peaks of load are about 10% too low on weekends", "load: peaks (top 25%) + 10% on weekends")]
    [InlineData("Peaks of LOAD are about 10 % too high on weekends.", "load: peaks (top 25%) − 10% on weekends")]
    [InlineData("the forecast is 5% too high", "every variable: level × 0.95")]
    [InlineData("demand is about 1,200 MW too low in the evening", "demand (MW): + 1200 MW in the hours 17, 18, 19, 20, 21, 22")]
    [InlineData("you underestimate peak load on Mondays and Fridays", "peak load: level × 1.1 on Mondays, Fridays")]
    [InlineData("the daily swings are too small", "every variable: amplitude × 1.1")]
    [InlineData("the load forecast is too flat", "load: amplitude × 1.1")]
    [InlineData("increase the amplitude by 30%", "every variable: amplitude × 1.3")]
    [InlineData("troughs aren't deep enough", "every variable: troughs (bottom 25%) − 10%")]
    [InlineData("the dips are too deep between 2 and 4 am", "every variable: troughs (bottom 25%) + 10% in the hours 2, 3")]
    [InlineData("Increase values above the 80th percentile", "every variable: peaks (top 20%) + 10%")]
    [InlineData("load drifts upward over the horizon", "load: trend − 1 a step")]
    [InlineData("the trend is too weak", "every variable: trend + 1 a step")]
    [InlineData("lower the first 6 hours by 2.5 percent", "every variable: level × 0.975 at steps 1 to 6")]
    [InlineData("load is lower than the actuals from 17:00 to 19:00 on weekdays", "load: level × 1.1 on weekdays in the hours 17, 18")]
    [InlineData("actuals are higher at 6 pm", "every variable: level × 1.1 in the hours 18")]
    [InlineData("the level of 7 should be 7% higher", "7: level × 1.07")]
    [InlineData("Hi, load was really too low on Mondays, thanks", "load: level × 1.1 on Mondays")]
    [InlineData("load is too low in the last 3 hours", "load: level × 1.1 from step 22")]
    [InlineData("add 3 to load after step 12", "load: + 3 from step 13")]
    public async Task Everyday_remarks_become_adjustments(string remark, string words)
    {
        Interpretation read = await Read(remark);

        Assert.Equal("", read.Note);
        Assert.Equal([words], new[] { read.Adjustment }.InWords());
    }

    [Theory]
    [InlineData("purple monkey dishwasher", "'purple', 'monkey', 'dishwasher'")]
    [InlineData("peaks are not too low", "'not'")]
    [InlineData("peaks are too low except on Sundays", "'except'")]
    [InlineData("peaks of wind are too low", "no variable 'wind'")]
    [InlineData("peaks are too low and troughs too high", "one remark at a time")]
    [InlineData("load is too low at steps 30 to 40", "not among the 24")]
    [InlineData("load is too low at 31:00", "out of range")]
    [InlineData("load is 0% too low", "zero")]
    [InlineData("lod is too low", "'lod'. Which variable do you mean? Choose from 'load'")]
    [InlineData("load and demnd are too low", "'demnd'")]
    [InlineData("load is too low in winter", "'winter'. Does that limit")]
    [InlineData("load was too low yesterday", "only about 'yesterday'")]
    [InlineData("load is too low this morning", "only about 'this morning'")]
    [InlineData("load was too low on Monday", "only about 'on Monday'")]
    [InlineData("load was too low in the last 3 hours", "only about 'last 3 hours'")]
    [InlineData("load is 10% too low on 3 March", "only about '3 March'")]
    [InlineData("load is too low on 2024-03-01", "only about '2024-03-01'")]
    [InlineData("load is too low in 2024", "only about 'in 2024'")]
    public async Task What_it_cannot_use_it_says(string remark, string reason)
    {
        Interpretation read = await Read(remark);

        Assert.Null(read.Adjustment);
        Assert.Contains(reason, read.Note);
    }

    private static Task<Interpretation> Read(string remark) => Interpreters.ReadAsync(new PlainEnglish(), remark, Plant, CancellationToken.None);
}
