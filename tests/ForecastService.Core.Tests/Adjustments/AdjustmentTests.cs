using ForecastService.Core.Adjustments;
using ForecastService.Core.Calendars;

namespace ForecastService.Core.Tests.Adjustments;

public class AdjustmentTests
{
    private static readonly double[] Forecast = [10, 30, 20, 50, 40];

    [Theory]
    [InlineData(Transform.Level, new double[] { 5, 15, 10, 25, 20 })]
    [InlineData(Transform.Amplitude, new double[] { -10, 0, -5, 10, 5 })]
    [InlineData(Transform.Peaks, new double[] { 0, 0, 0, 25, 20 })]
    [InlineData(Transform.Troughs, new double[] { 5, 0, 10, 0, 0 })]
    [InlineData(Transform.Trend, new[] { 0.5, 1, 1.5, 2, 2.5 })]
    [InlineData(Transform.Offset, new[] { 0.5, 0.5, 0.5, 0.5, 0.5 })]
    [InlineData(Transform.Minimum, new double[] { 5, 0, 0, 0, 0 })]
    [InlineData(Transform.Maximum, new double[] { 0, 0, 0, 5, 0 })]
    public void Each_transform_adds_its_shape(Transform transform, double[] change) =>
        Assert.Equal(change, new Adjustment { Transform = transform, Amount = 0.5 }.Change(Forecast, new StepGrid(), 0));

    [Fact]
    public void It_applies_only_at_its_steps_hours_and_weekdays_and_within_its_limit()
    {
        var adjustment = new Adjustment { Transform = Transform.Level, Amount = 1, Limit = 25 };
        long fridayAt22 = Made.Start + 4 * 24 + 22;

        Assert.Equal([0, 25, 20, 0, 0], (adjustment with { FirstStep = 2, LastStep = 3 }).Change(Forecast, Made.Hours, fridayAt22));
        Assert.Equal([0, 0, 20, 0, 25], (adjustment with { Weekdays = [6, 7], Hours = [0, 2, 22] }).Change(Forecast, Made.Hours, fridayAt22));
    }

    [Fact]
    public void A_chain_reads_out_with_its_unit()
    {
        Adjustment[] chain =
        [
            new() { Transform = Transform.Amplitude, Amount = 0.12, Variables = ["load (MW)"] },
            new() { Transform = Transform.Offset, Amount = 3.4, Variables = ["load (MW)"], Weekdays = [6, 7] },
        ];

        Assert.Equal(["load (MW): amplitude × 1.12, then + 3.4 MW on weekends"], chain.InWords());
    }
}
