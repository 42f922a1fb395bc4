using ForecastService.Core.Streams;
using ForecastService.Storage.Conditions;

namespace ForecastService.Storage.Tests.Conditions;

public class LateHarmTests
{
    [Theory]
    [InlineData("steady and material, after gains", 24, new[] { 0.3, 0.3, 0.3, 1.4, 1.5, 1.6 }, 0.5)]
    [InlineData("sudden", 24, new[] { 0.3, 0.3, 0.3, 5 }, 4.0)]
    [InlineData("steady but a thousandth", 24, new[] { 1.001, 1.001, 1.001, 1.001, 1.001, 1.001 }, null)]
    [InlineData("large but as likely luck", 24, new[] { 1, 0.5, 1.9, 0.7, 1.8 }, null)]
    [InlineData("one worst value", 1, new[] { 1.0, 1, 1, 9 }, null)]
    [InlineData("one worst product in a thousand", 1000, new[] { 1.008, 1.008, 1.008, 1.008, 1.008, 1.008 }, null)]
    [InlineData("made up for since", 24, new[] { 1.4, 1.5, 1.6, 0.3 }, null)]
    [InlineData("nothing yet", 24, new double[0], null)]
    public void Harm_must_be_both_real_and_material(string story, int values, double[] ratios, double? share)
    {
        LateHarm harm = LateHarm.In([.. ratios.Select(ratio => new LateBlock(values, values, ratio * values))]);

        Assert.Equal((story, share), (story, harm is null ? null : (double?)Math.Round(harm.Share, 9)));
    }
}
