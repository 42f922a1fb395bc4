using ForecastService.Core.Intervals;

namespace ForecastService.Core.Tests.Intervals;

public class IntervalTests
{
    private static readonly IntervalTable OfNineteen = IntervalTable.Calibrate(1, _ => [.. Enumerable.Range(1, 19).Reverse().Select(i => (float)i)]);

    [Theory]
    [InlineData(90, 18)]
    [InlineData(95, 19)]
    [InlineData(50, 10)]
    [InlineData(52, 11)]
    public void A_width_is_the_conformal_rank_and_a_level_between_two_takes_the_wider(int level, float width) => Assert.Equal(width, OfNineteen.At(level)[0]);

    [Fact]
    public void Too_few_errors_for_a_level_give_a_reason()
    {
        Assert.Null(OfNineteen.Shortfall(95));
        Assert.Contains("takes 99 validation errors", OfNineteen.Shortfall(99));
    }
}
