namespace ForecastService.Data.Tests.Times;

public class DateOrderTests
{
    [Theory]
    [InlineData("dd/MM/yyyy")]
    [InlineData("MM/dd/yyyy")]
    [InlineData("d/M/yy")]
    [InlineData("yy-MM-dd")]
    [InlineData("dd.MM.yy")]
    public void Other_rows_settle_the_order(string format)
    {
        string[] times = Read(Timed(Every(TimeSpan.FromDays(1), "2021-04-03", 70), format)).TimesOf();

        Assert.Equal(("2021-04-03", "2021-06-11"), (times[0], times[^1]));
    }

    [Theory]
    [InlineData("dd/MM/yyyy")]
    [InlineData("MM/dd/yyyy")]
    public void Regular_spacing_settles_the_order(string format)
    {
        SeriesFile months = Read(Timed(Enumerable.Range(0, 14).Select(new DateTime(2021, 1, 1).AddMonths), format));
        SeriesFile hours = Read(Timed(Every(TimeSpan.FromHours(1), "2021-04-03", 48), format + " HH:mm"));

        Assert.Equal(["2022-03-01"], months.Next(1));
        Assert.Equal(["2021-04-05T00:00:00"], hours.Next(1));
    }

    [Fact]
    public void An_order_that_nothing_settles_needs_an_option()
    {
        string text = Timed("03/04/2021", "04/04/2021", "05/04/2021");

        Assert.Contains("--day-first", Refusal(text));
        Assert.Equal(["2021-04-06"], Read(text, new() { DayFirst = true }).Next(1));
        Assert.Equal(["2021-06-04"], Read(text, new() { DayFirst = false }).Next(1));
    }

    [Fact]
    public void One_day_of_hours_needs_an_option() =>
        Assert.Contains("--day-first", Refusal(Timed("03/04/2021 10:00", "03/04/2021 11:00", "03/04/2021 12:00")));

    [Fact]
    public void Contradictions_are_refused()
    {
        Assert.Contains("no one order", Refusal(Timed("13/01/2021", "01/14/2021")));
        Assert.Contains("01/14/2021", Refusal(Timed("01/13/2021", "01/14/2021").Replace("01/13", "01/12"), new() { DayFirst = true }));
    }

    [Theory]
    [InlineData(1938, 30)]
    [InlineData(1960, 20)]
    [InlineData(1995, 30)]
    public void Two_digit_years_are_one_run(int first, int years)
    {
        SeriesFile file = Read(Timed(Enumerable.Range(0, years * 12).Select(new DateTime(first, 1, 1).AddMonths), "MMM-yy"));

        Assert.Equal([$"{first + years}-01-01"], file.Next(1));
    }

    [Fact]
    public void Days_without_a_year_are_not_taken_for_years() =>
        Assert.Contains("without a year", Refusal(Timed(Every(TimeSpan.FromDays(1), "2021-01-01", 90), "MMM dd")));
}
