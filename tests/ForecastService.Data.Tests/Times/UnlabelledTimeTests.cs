using System.Globalization;

namespace ForecastService.Data.Tests.Times;

public class UnlabelledTimeTests
{
    private static readonly string Office = Lines(
        "Table 1\nBicycles sold;;;\n;;Bicycles;Change\n;;number;in (%)",
        Enumerable.Range(0, 14).Select(month => string.Create(
            CultureInfo.InvariantCulture, $"{new DateTime(2020, 1, 1).AddMonths(month):yyyy;MMMM};20{month};{(month % 2 == 0 ? "-" : "+1.5")}")));

    [Fact]
    public void Years_and_months_without_names_are_times_and_a_dash_beside_them_is_zero()
    {
        SeriesFile file = Read(Office);

        Assert.Equal(["Bicycles", "Change"], file.Series.Names);
        Assert.StartsWith("2021-03-01", file.Next(1)[0]);
        Assert.Equal([0, 1.5, 0], file.Column("Change")[..3]);
        file.Warns("a dash was read as 0");
        Assert.Equal([Gap, 1.5, Gap], Read(Office, new() { Missing = ["-"] }).Column("Change")[..3]);
    }

    [Fact]
    public void Elsewhere_a_dash_is_a_gap_which_is_said_if_it_may_stand_for_zero()
    {
        SeriesFile file = Read("date,units\n2024-01-01,3\n2024-01-02,-\n2024-01-03,1\n");

        Assert.Equal([3, Gap, 1], file.Column("units"));
        file.Warns("a dash was read as a gap");
    }

    [Theory]
    [InlineData("valid")]
    [InlineData("day")]
    public void Both_times_of_a_log_may_be_a_spreadsheets_dates(string time)
    {
        ForecastLog log = Log(Lines(
            $"issued,{time},f,y", from day in Counting(45292, 45300) from lead in Counting(1, 2) select $"{day},{day + lead},2,1"));

        Assert.Equal((9, 2), (log.Forecasts.Count, log.Horizon));
        Assert.StartsWith("2024-01-02", log.Actuals.TimeOf(log.Forecasts[0].Row));
    }

    [Fact]
    public void Values_that_look_like_a_spreadsheets_dates_are_no_times_of_issue() =>
        Assert.False(Log(Lines("date,forecast,f,y", Counting(1, 9).Select(day => $"2024-01-0{day},{30_000 + day},2,1"))).HasIssueTimes);

    [Theory]
    [InlineData("2024-03-05", -1, false)]
    [InlineData("2024-10-30", -1, false)]
    [InlineData("2024-03-05", 125, true)]
    [InlineData("2024-10-30", 105, true)]
    public void A_day_on_which_the_clocks_change_is_complete_with_its_own_hours(string from, int absent, bool isLow)
    {
        string text = Timed(Every(TimeSpan.FromHours(1), from, 240).Where((_, hour) => hour != absent), "yyyy-MM-ddTHH:mmZ");

        SeriesFile file = Read(text, new() { Aggregate = "sum", Frequency = "P1D", TimeZone = "America/Los_Angeles" });

        Assert.Equal(isLow, file.Warnings.Any(warning => warning.Contains("too low", StringComparison.Ordinal)));
    }

    private static ForecastLog Log(string text) => ReadLog(text, "--actual y --forecast f").Log;
}
