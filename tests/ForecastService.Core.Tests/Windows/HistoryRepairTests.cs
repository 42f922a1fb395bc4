using ForecastService.Core.Calendars;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Windows;

namespace ForecastService.Core.Tests.Windows;

public class HistoryRepairTests
{
    private static readonly TimeGrid Days = new FixedGrid(Millis.Day);

    private static readonly Dictionary<string, (Func<int, double> Factor, int[] Wild)> Histories = new()
    {
        ["nothing"] = (_ => 1, []),
        ["one threefold"] = (t => t == 400 ? 3 : 1, [400]),
        ["two in a row"] = (t => t is 400 or 401 ? 50 : 1, [400, 401]),
        ["the first and the last"] = (t => t is 0 or 799 ? 50 : 1, [0, 799]),
        ["an empty last day"] = (t => t == 799 ? 0 : 1, [799]),
        ["three at no rhythm"] = (t => t is 90 or 283 or 700 ? 50 : 1, [90, 283, 700]),
        ["a yearly peak"] = (t => t % 365 == 300 ? 8 : 1, []),
        ["a feast that moves by days"] = (t => t is 330 or 701 ? 8 : 1, []),
        ["every hundredth day"] = (t => t % 100 == 50 ? 8 : 1, []),
        ["frequent promotions"] = (t => t * t % 41 == 5 ? 8 : 1, []),
        ["a new level"] = (t => t >= 400 ? 9 : 1, []),
        ["a new level of two days"] = (t => t >= 798 ? 9 : 1, []),
        ["a busy three days"] = (t => t is >= 400 and < 403 ? 9 : 1, []),
    };

    public static TheoryData<string> Kinds => [.. Histories.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Only_a_lone_value_that_does_not_recur_is_discounted(string kind)
    {
        double[] values = Sales(Histories[kind].Factor);

        double[] repaired = new HistoryRepair(Days, 7, null, null).WithoutWildValues("a", values, 0);

        Assert.Equal(Histories[kind].Wild, Enumerable.Range(0, values.Length).Where(t => repaired[t] != values[t]));
        Assert.All(Histories[kind].Wild, t => Assert.Equal(Usual(t), repaired[t], 15.0));
    }

    [Fact]
    public void A_peak_that_an_input_explains_is_kept()
    {
        double[] values = Sales(t => t == 400 ? 9 : 1);
        var promotions = new KnownTable(["promo"], 0, [("promo", [.. values.Select((_, t) => t == 400 ? 1.0 : 0)])]);

        Assert.Equal(values, new HistoryRepair(Days, 7, null, promotions).WithoutWildValues("a", values, 0));
    }

    [Theory]
    [InlineData(765, 21, 0.2, true)]
    [InlineData(400, 1, 4, true)]
    [InlineData(779, 21, 0.2, false)]
    [InlineData(300, 400, 0.2, false)]
    [InlineData(765, 21, 0.97, false)]
    public void A_quick_move_is_taken_out_of_the_past_once_the_series_has_steadied(int from, int days, double to, bool isShift)
    {
        double[] values = Sales(t => double.Lerp(1, to, Math.Clamp((t - from) / (double)days, 0, 1)));

        double[] moved = new HistoryRepair(Days, 7, null, null).AtPresentLevel("a", values, 0);

        Assert.Equal(isShift ? values.Select((_, t) => to * Usual(t)) : values, moved, (a, b) => Math.Abs(a - b) <= (isShift ? 15 * to : 0));
    }

    [Fact]
    public void A_fall_that_comes_every_year_is_no_new_level()
    {
        double[] values = Sales(t => t % 365 is > 40 and < 120 ? 0.2 : 1);

        Assert.Equal(values, new HistoryRepair(Days, 7, null, null).AtPresentLevel("a", values, 0));
    }

    [Theory]
    [InlineData(0, 60, 40, 60)]
    [InlineData(0, 60, 4, 0)]
    [InlineData(90, 12, 0, 90)]
    [InlineData(90, 1, 0, 0)]
    [InlineData(32, 20, 30, 0)]
    public void A_life_starts_at_a_launch_or_after_the_last_sale_unless_the_zeros_are_ordinary(int before, int selling, int after, int start)
    {
        double[] values = [.. new double[before], .. Enumerable.Repeat(5.0, selling), .. new double[after]];

        double[] present = new HistoryRepair(new FixedGrid(Millis.Week), 52, null, null).InPresentLife("a", values);

        Assert.Equal(start, present.Count(double.IsNaN));
    }

    private static double Usual(int day) => day % 7 < 5 ? 100 : 50;

    private static double[] Sales(Func<int, double> factor)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, 800).Select(t => factor(t) * (Usual(t) + 3 * random.Gauss()))];
    }
}
