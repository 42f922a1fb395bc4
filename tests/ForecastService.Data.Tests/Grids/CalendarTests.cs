namespace ForecastService.Data.Tests.Grids;

public class CalendarTests
{
    private static readonly TimeSpan Day = TimeSpan.FromDays(1), Hour = TimeSpan.FromHours(1);

    [Theory]
    [InlineData("2023-10-01 2023-11-01 2023-12-01", "P1M", "2024-01-01 2024-02-01 2024-03-01")]
    [InlineData("2023-10-31 2023-11-30 2023-12-31", "P1M", "2024-01-31 2024-02-29 2024-03-31")]
    [InlineData("2023-09-30 2023-10-30 2023-11-30", "P1M", "2023-12-30 2024-01-30 2024-02-29")]
    [InlineData("2023-10-15 2023-11-15 2023-12-15", "P1M", "2024-01-15")]
    [InlineData("2023-07-31 2023-08-31 2023-09-29 2023-10-31 2023-11-30 2023-12-29", "P1M", "2024-01-31")]
    [InlineData("2023-03-31 2023-06-30 2023-09-30", "P3M", "2023-12-31 2024-03-31")]
    [InlineData("2021-12-31 2022-12-31 2023-12-31", "P1Y", "2024-12-31")]
    [InlineData("2023-01-02 2023-01-30 2023-02-27 2023-03-27", "P4W", "2023-04-24")]
    [InlineData("2023-01-01 2023-01-03 2023-01-05 2023-01-06", "P1D", "2023-01-07")]
    [InlineData("2023-01-01T00:00:00.0 2023-01-01T00:00:00.1", "PT0.1S", "2023-01-01T00:00:00.200")]
    public void The_next_times_follow_the_calendar(string times, string frequency, string next)
    {
        SeriesFile file = Read(Timed(times.Split(' ')));

        Assert.Equal(frequency, file.Series.Grid.Frequency);
        Assert.Equal(next.Split(' '), file.Next(next.Split(' ').Length));
    }

    [Fact]
    public void A_missing_quarter_is_one_gap()
    {
        SeriesFile file = Read(Timed("2016 Q4", "2017 Q1", "2017 Q3", "2017 Q4"));

        Assert.Equal("P3M", file.Series.Grid.Frequency);
        Assert.Equal([10, 20, Gap, 30, 40], file.Column("load"));
        Assert.Equal(["2018-01-01"], file.Next(1));
    }

    [Fact]
    public void Mondays_stay_Mondays_when_one_is_missing()
    {
        SeriesFile file = Read(Timed("2024-01-01", "2024-01-08", "2024-01-22", "2024-01-29"));

        Assert.Equal([10, 20, Gap, 30, 40], file.Column("load"));
        Assert.Equal(["2024-02-05", "2024-02-12"], file.Next(2));
    }

    [Fact]
    public void Trading_days_skip_weekends_and_a_holiday_is_a_gap()
    {
        SeriesFile file = Read(Timed(Every(Day, "2024-01-08", 19).Where(day => IsWeekday(day) && day.Day != 15)));

        Assert.Equal("business-day", file.Series.Grid.Frequency);
        Assert.Equal("2024-01-15", file.TimesOf()[Array.IndexOf(file.Column("load"), Gap)]);
        Assert.Equal((15, "2024-01-29"), (file.Series.Rows, file.Next(1)[0]));
    }

    [Fact]
    public void Another_weekend_is_recognised()
    {
        SeriesFile file = Read(Timed(Every(Day, "2024-01-07", 33).Where(day => day.DayOfWeek < DayOfWeek.Friday)));

        Assert.Equal(("P1D Sun-Thu", "2024-02-11"), (file.Series.Grid.Schedule, file.Next(1)[0]));
    }

    [Fact]
    public void Business_hours_run_from_closing_on_Friday_to_opening_on_Monday()
    {
        SeriesFile file = Read(Timed(Every(Hour, "2024-01-08", 12 * 24).Where(time => IsWeekday(time) && time.Hour is >= 9 and <= 17)));

        Assert.Equal(("PT1H Mon-Fri 09:00-17:00", 90), (file.Series.Grid.Schedule, file.Series.Rows));
        Assert.Equal(["2024-01-22T09:00:00", "2024-01-22T17:00:00", "2024-01-23T09:00:00"], [file.Next(1)[0], .. file.Next(10)[8..]]);
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void A_wandering_clock_is_put_on_round_times()
    {
        var random = new Random(1);
        SeriesFile file = Read(Timed(Every(TimeSpan.FromMinutes(5), "2024-01-01 10:00", 50).Select(time => time.AddSeconds(random.Next(-20, 20)))));

        Assert.Equal(("PT5M", "2024-01-01T10:00:00"), (file.Series.Grid.Frequency, file.TimesOf()[0]));
        Assert.Equal(Enumerable.Range(1, 50).Select(row => row * 10.0), file.Column("load"));
        file.Warns("Moved");
    }

    [Fact]
    public void One_reading_a_day_at_any_hour_belongs_to_its_date()
    {
        SeriesFile file = Read(Timed("2024-01-01 07:10", "2024-01-02 09:45", "2024-01-03 06:05", "2024-01-04 21:30", "2024-01-05 19:00"));

        Assert.Equal(["2024-01-01", "2024-01-02", "2024-01-03", "2024-01-04", "2024-01-05"], file.TimesOf());
    }

    [Fact]
    public void A_stretch_of_finer_rows_is_averaged_and_the_user_is_told()
    {
        SeriesFile file = Read(Timed(Every(Hour, "2024-01-01", 24).Concat(Every(Hour / 4, "2024-01-02", 4))));

        Assert.Equal(("PT1H", 25, 265), (file.Series.Grid.Frequency, file.Series.Rows, file.Column("load")[^1]));
        file.Warns("2024-01-02T00:15:00");
    }

    [Fact]
    public void Irregular_times_need_a_frequency()
    {
        string text = Timed("2024-01-01 03:17:05", "2024-01-01 04:02:41", "2024-01-01 19:55:10", "2024-01-02 11:11:12", "2024-01-02 11:30:00");

        Assert.Contains("--frequency", Refusal(text));
        Assert.Equal([20, 45], Read(text, new() { Frequency = "P1D" }).Column("load"));
        Assert.Equal([10, 20, 30, 40, 50], Read(text, new() { Frequency = "step" }).Column("load"));
    }

    [Fact]
    public void A_stray_date_is_named_rather_than_filled_up_to() =>
        Assert.Contains("1970-01-01", Refusal(Timed(Every(Hour, "2024-01-01", 100).Append(DateTime.UnixEpoch))));

    [Fact]
    public void A_trimmed_export_keeps_its_positions()
    {
        DateTime[] days = [.. Every(Day, "2024-01-01", 60).Where(IsWeekday)];
        Series whole = Read(Timed(days)).Series, trimmed = Read(Timed(days[7..])).Series;

        Assert.Equal((whole.Grid, whole.Start + 7), (trimmed.Grid, trimmed.Start));
    }

    private static bool IsWeekday(DateTime day) => day.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday);
}
