namespace ForecastService.Data.Tests.Times;

public class ZoneTests
{
    private static readonly ReadOptions Paris = new() { TimeZone = "Europe/Paris" };
    private static readonly string[] Spring = ["2024-03-31 00:00", "2024-03-31 01:00", "2024-03-31 03:00", "2024-03-31 04:00"];
    private static readonly string[] Autumn = ["2024-10-27 01:00", "2024-10-27 02:00", "2024-10-27 02:00", "2024-10-27 03:00"];

    [Fact]
    public void Offsets_across_a_clock_change_leave_no_gap_and_no_repeat()
    {
        SeriesFile spring = Read(Timed("2024-03-31T00:00+01:00", "2024-03-31T01:00+01:00", "2024-03-31T03:00+02:00"));
        SeriesFile autumn = Read(Timed("2024-10-27T01:00+02:00", "2024-10-27T02:00+02:00", "2024-10-27T02:00+01:00"));

        Assert.Equal("PT1H", spring.Series.Grid.Frequency);
        Assert.Equal([[10, 20, 30], [10, 20, 30]], [spring.Column("load"), autumn.Column("load")]);
        Assert.Equal(["2024-03-31T04:00:00+02:00", "2024-10-27T03:00:00+01:00"], [.. spring.Next(1), .. autumn.Next(1)]);
    }

    [Fact]
    public void A_zone_makes_clock_changes_exact()
    {
        Assert.Equal([10, 20, 30, 40], Read(Timed(Spring), Paris).Column("load"));
        Assert.Equal([10, 20, 30, 40], Read(Timed(Autumn), Paris).Column("load"));
        Assert.Equal([40, 30, 20, 10], Read(Timed(Autumn.Reverse()), Paris).Column("load"));
        Assert.Equal(["2024-10-27T02:00:00+02:00", "2024-10-27T02:00:00+01:00"], Read(Timed(Autumn), Paris).TimesOf()[1..3]);
    }

    [Fact]
    public void Without_a_zone_spring_has_a_gap_and_autumn_a_mean()
    {
        SeriesFile spring = Read(Timed(Spring)), autumn = Read(Timed(Autumn));

        Assert.Equal([10, 20, Gap, 30, 40], spring.Column("load"));
        Assert.Equal([10, 25, 40], autumn.Column("load"));
        spring.Warns("daylight saving");
        autumn.Warns("daylight saving");
    }

    [Fact]
    public void Local_midnights_stay_days_through_a_clock_change()
    {
        SeriesFile offsets = Read(Timed("2024-03-30T00:00+01:00", "2024-03-31T00:00+01:00", "2024-04-01T00:00+02:00"));
        SeriesFile utc = Read(Timed("2024-03-29T23:00Z", "2024-03-30T23:00Z", "2024-03-31T22:00Z"), Paris);

        Assert.Equal(["2024-04-02T00:00:00+02:00", "2024-04-02T00:00:00+02:00"], [.. offsets.Next(1), .. utc.Next(1)]);
    }

    [Fact]
    public void Unix_time_is_shown_in_the_zone() =>
        Assert.Equal("2024-02-01T01:00:00+01:00", Read(Timed("1706745600", "1706749200"), Paris).TimesOf()[0]);

    [Fact]
    public void Times_that_do_not_fit_the_zone_are_refused()
    {
        Assert.Contains("does not occur", Refusal(Timed("2024-03-31 01:00", "2024-03-31 02:00", "2024-03-31 03:00"), Paris));
        Assert.Contains("--timezone", Refusal(Timed("2024-01-01 01:00+01:00", "2024-01-01 02:00")));
        Assert.Contains("not a time zone", Refusal(Timed(Spring), new() { TimeZone = "Mars/Olympus" }));
    }

    [Fact]
    public void Intervals_are_not_taken_for_offsets() =>
        Assert.Contains("intervals", Refusal(Timed(Enumerable.Range(0, 10).Select(hour => $"2024-01-01 {hour:00}:00-{hour + 1:00}:00"))));
}
