using ForecastService.Data.Quantiles;

namespace ForecastService.Data.Tests.Logs;

public class QuantileTests
{
    private const string Named = "--actual y --forecast f";

    [Theory]
    [InlineData("quantile", "0.9 0.1 0.5", "")]
    [InlineData("output_type_id", "0.90 .1 0.5", "")]
    [InlineData("tau", "90 10 50", " --quantile tau")]
    [InlineData("Quantile", "P90 10% median", "")]
    public void Quantiles_may_have_a_row_each(string column, string levels, string flag) => AssertIsTheUsualLog(ReadLog(
        Usual($"{column},f", (value, _) => levels.Split(' ').Zip([9, 1, 5], (level, more) => $"{level},{value + more}")), Named + flag));

    [Theory]
    [InlineData("q0.9,q0.1,q0.5", "")]
    [InlineData("p90,p10,p50", " --forecast p")]
    [InlineData("P90,P10,P50", " --forecast P10 --forecast P50 --forecast P90")]
    [InlineData("0.9,0.1,0.5", "")]
    [InlineData("0.9,0.1,0.5", " --forecast 0.1,0.5,0.9")]
    [InlineData("quantile_P90,quantile_P10,quantile_P50", " --forecast quantile")]
    [InlineData("M-q-90,M-q-10,M-q-50", " --forecast M")]
    [InlineData("M-hi-80,M-lo-80,M-median", "")]
    [InlineData("M-hi-80,M-lo-80,M", " --forecast M*")]
    [InlineData("y_p90,y_p10,y_p50", "")]
    public void Quantiles_may_have_a_column_each(string header, string flags) =>
        AssertIsTheUsualLog(ReadLog(Wide(header), "--actual y" + flags));

    [Fact]
    public void One_column_that_is_named_stays_a_point_forecast()
    {
        Assert.Null(ReadLog(Wide("p90,p10,p50"), "--actual y --forecast p90").Log.Quantiles);
        Assert.Null(ReadLog(Wide("M-hi-80,M-lo-80,M"), "--actual y --forecast M").Log.Quantiles);
        Assert.Null(ReadLog(Usual("quantile,f", (value, _) => [$"0.5,{value}"]), Named).Log.Quantiles);
    }

    [Fact]
    public void A_hubs_other_outputs_are_left_out_with_a_warning()
    {
        OutsideFile file = ReadLog(
            Usual("output_type,output_type_id,f", (value, _) =>
                [$"quantile,0.1,{value + 1}", "mean,NA,7", "cdf,0.5,1", "pmf,rise,1", $"quantile,0.5,{value + 5}", $"quantile,0.9,{value + 9}"]),
            Named);

        AssertIsTheUsualLog(file);
        Assert.Contains(file.Warnings, warning => warning.StartsWith("Left out 36 rows without a quantile", StringComparison.Ordinal));
    }

    [Fact]
    public void Without_times_of_issue_each_quantile_is_cut_to_the_horizon()
    {
        string text = Lines(
            "date,quantile,f,y,keep",
            from day in Counting(1, 4)
            from level in Counting(1, 2)
            select $"2024-01-0{day},0.{level},{10 * day + level},{day},{(day == 4 && level == 2 ? "x" : "")}");

        ForecastLog log = ReadLog(text, Named + " --locked keep").Log;
        OutsideForecasts cut = log.Cut(2, 0);

        Assert.Equal([1, 2, 3, 4], log.Actuals.Values[0]);
        Assert.Equal([31, 41, 32, 42], cut.Issued[1].Values[0]);
        Assert.Equal([false, true], cut.Issued[1].Locked[0]);
        Assert.Equal([12, 22, 32, 42], cut.Latest[0]);
    }

    [Fact]
    public void An_hour_that_the_clock_repeats_is_kept_apart_in_each_quantile()
    {
        string text = Lines(
            "time,quantile,f,y",
            from hour in "1223".Index()
            from level in Counting(1, 2)
            select $"2024-10-27 0{hour.Item}:00,0.{level},{10 * hour.Index + level},{hour.Index}");

        Assert.Equal([1, 11, 21, 31, 2, 12, 22, 32], ReadLog(text, Named + " --timezone Europe/Berlin").Log.Forecasts[0].Values[0]);
    }

    [Theory]
    [InlineData("0.5 high", "'high' on line 3")]
    [InlineData("0.5 1", "'1', in 'quantile', is no quantile")]
    [InlineData("0 0.5", "'0', in 'quantile', is no quantile")]
    public void A_level_that_is_none_is_refused(string levels, string words) =>
        Assert.Contains(words, LogRefusal(Usual("quantile,f", (_, _) => levels.Split(' ').Select(level => $"{level},1")), Named));

    [Theory]
    [InlineData("p10,q0.1,p90", "'p10', 'q0.1' are the same quantile")]
    [InlineData("A-lo-80,A-hi-80,B-lo-80,B-hi-80", "name one of 'A*', 'B*'")]
    [InlineData("Q1,Q2,Q3", "'y' has no --forecast")]
    public void Columns_that_make_no_one_set_are_refused(string header, string words) => Assert.Contains(
        words, LogRefusal(Usual(header, (_, _) => [Cells(1, header.Split(',').Length)]), "--actual y"));

    [Theory]
    [InlineData("p90", 0.9)]
    [InlineData("load_P05", 0.05)]
    [InlineData("q975", 0.975)]
    [InlineData("Auto-ARIMA-hi-95", 0.975)]
    [InlineData("q.25", 0.25)]
    [InlineData("Q4", null)]
    [InlineData("lear_10", null)]
    [InlineData("temp90", null)]
    [InlineData("plan", null)]
    public void A_name_may_look_like_a_quantile(string column, double? level) => Assert.Equal(level, QuantileName.LevelOf(column));

    [Theory]
    [InlineData("true", "false")]
    [InlineData("1", "0")]
    [InlineData("x", "")]
    public void Locked_values_are_marked_in_their_own_forecast(string yes, string no)
    {
        string text = Usual("f,r,fixed", (value, series) => [$"{value},1,{(value == 220 && series == 'b' ? yes : no)}"]);

        ForecastLog log = ReadLog(text, Named + " --rival r --locked fixed").Log;

        Assert.Equal([null, null], log.Forecasts[0].Locked);
        Assert.Equal([null, [false, true]], log.Forecasts[1].Locked);
        Assert.Equal([[true, false]], log.Forecasts[1].Slice(1, 2).Select([1]).Locked);
        Assert.Contains("'maybe' on line 2", LogRefusal(Usual("f,fixed", (_, _) => ["1,maybe"]), Named + " --locked fixed"));
    }

    private static string Wide(string header) => Usual(header, (value, _) => [$"{value + 9},{value + 1},{value + 5}"]);

    /// <summary>Two series, three issues and two leads. A row's value has the issue for its hundreds and the lead for its tens.</summary>
    private static string Usual(string header, Func<int, char, IEnumerable<string>> cells) => Lines(
        $"series,issued,time,y,{header}",
        from series in "ab"
        from day in Enumerable.Range(1, 3)
        from lead in Enumerable.Range(1, 2)
        from rest in cells(100 * day + 10 * lead, series)
        select $"{series},2024-01-0{day},2024-01-0{day + lead},{day + lead},{rest}");

    private static void AssertIsTheUsualLog(OutsideFile file)
    {
        OutsideForecasts cut = file.Log.Cut(3, 0);
        Assert.Equal([0.1, 0.5, 0.9], cut.Quantiles);
        Assert.Equal(["a", "b"], file.Log.Actuals.Names);
        Assert.Equal([2, 3, 4, 5], file.Log.Actuals.Values[1]);
        Assert.Equal((3, 2), (cut.Issued.Count, file.Log.Horizon));
        Assert.Equal([211, 221, Gap, 215, 225, Gap, 219, 229, Gap], cut.Issued[1].Values[1]);
        Assert.Equal([115, 215, 315, 325], cut.Latest[0]);
    }
}
