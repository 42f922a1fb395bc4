using System.Text.Json;
using CsCheck;
using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using NodaTime;

namespace ForecastService.Core.Tests.Calendars;

public class TimeGridTests
{
    private static readonly TimeGrid[] Grids =
    [
        new StepGrid(),
        new FixedGrid(250),
        new FixedGrid(Millis.Week, 4 * Millis.Day),
        new FixedGrid(Millis.Hour, 30 * Millis.Minute) { OffsetMinutes = 330, CountsElapsedTime = true },
        new FixedGrid(Millis.Hour) { Zone = "America/New_York", CountsElapsedTime = true },
        new FixedGrid(Millis.Day) { Zone = "America/Sao_Paulo" },
        new MonthGrid(1, Day: 30),
        new MonthGrid(3, 2, MonthGrid.LastDay),
        new BusinessGrid(),
        new BusinessGrid(6, 5, 9 * Millis.Hour, 30 * Millis.Minute, 13) { OffsetMinutes = 180 },
    ];

    [Theory]
    [InlineData("PT15M", "2024-03-01T23:50", 96, "2024-03-02T00:05:00")]
    [InlineData("pt60m", "2024-03-01 23:00:00Z", 24, "2024-03-02T00:00:00Z")]
    [InlineData("PT1H", "2024-03-01T23:00:00+05:30", 24, "2024-03-02T00:00:00+05:30")]
    [InlineData("P1D", "1969-12-31", 7, "1970-01-01")]
    [InlineData("P7D", "2024-01-02", 52, "2024-01-09")]
    [InlineData("P1M", "2023-11-30", 12, "2023-12-31")]
    [InlineData("P1M", "2024-01", 12, "2024-02-01")]
    [InlineData("P3M", "2023-11-15", 4, "2024-02-15")]
    [InlineData("P1Y", "2023-02-28", 1, "2024-02-29")]
    [InlineData("business-day", "2024-01-05T16:00", 5, "2024-01-08T16:00:00")]
    [InlineData("business-hour", "2024-01-05T17:00", 9, "2024-01-08T09:00:00")]
    [InlineData("PT30M Sun-Thu 09:30-15:30", "2024-01-04T15:30", 13, "2024-01-07T09:30:00")]
    [InlineData("P1D Mon-Sat", "2024-01-06", 6, "2024-01-08")]
    [InlineData("step", "41", 1, "42")]
    public void A_grid_through_a_time_knows_its_season_and_the_next_step(string frequency, string time, int season, string next)
    {
        TimeGrid grid = TimeGrid.Through(frequency, time, "end");

        Assert.Equal((season, next), (grid.Season, grid.Format(grid.Locate(time, "end") + 1)));
        Assert.Equal(grid, TimeGrid.Through(grid.Schedule, time, "end"));
    }

    [Fact]
    public void Every_position_is_found_again_from_its_text() =>
        Gen.Select(Gen.OneOf(Grids), Gen.Long[-5000, 25_000]).Sample(
            (grid, position) => Assert.Equal(position, grid.Locate(grid.Format(position), "time")), iter: 5000, seed: "0000000000000", threads: 1);

    [Fact]
    public void Grids_survive_JSON_under_any_naming_policy()
    {
        var other = new JsonSerializerOptions { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseUpper };

        Assert.All(Grids, grid => Assert.Equal(grid, JsonSerializer.Deserialize<TimeGrid>(JsonSerializer.Serialize(grid, other))));
    }

    [Fact]
    public void Stored_grids_keep_their_meaning()
    {
        string[] stored =
        [
            """{"kind":"step"}""",
            """{"kind":"fixed","stepMs":3600000,"phaseMs":0,"zone":"Europe/Paris","elapsed":true}""",
            """{"kind":"month","months":3,"phaseMonths":2,"day":31,"timeOfDayMs":0}""",
            """{"kind":"business","firstDay":0,"days":5,"openingMs":0,"stepMs":86400000,"stepsPerDay":1,"offsetMinutes":60}""",
        ];
        TimeGrid[] grids = [.. stored.Select(json => JsonSerializer.Deserialize<TimeGrid>(json))];

        Assert.Equal(["5", "1970-01-01T06:00:00+01:00", "1971-06-30", "1970-01-05T00:00:00+01:00"], grids.Select(grid => grid.Format(5)));
        Assert.Equal(stored, grids.Select(grid => JsonSerializer.Serialize(grid)));
    }

    [Theory]
    [InlineData("2024-03-01T12:00:00+01:00")]
    [InlineData("2024-03-01 11:00Z")]
    [InlineData("2024-03-01T06:00:00.000-0500")]
    [InlineData("2024-03-01T12:00")]
    public void One_instant_has_one_position(string time)
    {
        var grid = new FixedGrid(Millis.Hour) { Zone = "Europe/Paris", CountsElapsedTime = true };

        Assert.Equal(new LocalDateTime(2024, 3, 1, 12, 0), grid.WallClock(grid.Locate(time, "end")));
    }

    [Theory]
    [InlineData("PT1H", "2024-01-01T00:00", "2024-01-01T00:30", "2024-01-01T01:00:00")]
    [InlineData("PT1H", "2024-01-01T00:00", "2024-01-01T01:00Z", "has an offset")]
    [InlineData("PT1H", "2024-01-01T00:00+01:00", "2024-07-01T01:00", "has no offset")]
    [InlineData("PT1H", "2024-01-01T00:00", "01/02/2024", "ISO 8601")]
    [InlineData("P1D", "2024-01-01", "2023-02-29", "ISO 8601")]
    [InlineData("business-day", "2024-01-05", "2024-01-06", "2024-01-05 or 2024-01-08")]
    public void A_time_that_is_not_on_the_grid_is_refused_with_a_remedy(string frequency, string through, string time, string words)
    {
        Fault fault = Assert.Throws<InputException>(() => TimeGrid.Through(frequency, through, "first").Locate(time, "end")).Faults.Single();

        Assert.Equal("end", fault.Field);
        Assert.Contains(words, fault.ToString());
    }

    [Theory]
    [InlineData("2024-10-27T02:00", "twice")]
    [InlineData("2024-03-31T02:00", "does not occur")]
    public void A_local_time_at_a_clock_change_needs_its_offset(string time, string words)
    {
        var grid = new FixedGrid(Millis.Hour) { Zone = "Europe/Paris", CountsElapsedTime = true };

        Assert.Contains(words, Assert.Throws<InputException>(() => grid.Locate(time, "end")).Message);
    }

    [Theory]
    [InlineData("PT1H", "2024-07-01T12:00:00+02:00", "2024-07-01T13:00:00+02:00")]
    [InlineData("P1D", "2024-07-01T00:00:00+02:00", "2024-07-02T00:00:00+02:00")]
    [InlineData("P1D", "2024-01-09T23:00:00Z", "2024-01-10T23:00:00Z")]
    public void A_reply_can_take_the_callers_offset_without_changing_the_features(string frequency, string end, string next)
    {
        TimeGrid grid = TimeGrid.Through(frequency, "2024-01-01T00:00+01:00", "first"), shown = grid.InOffsetOf(end);
        long position = grid.Locate(end, "end") + 1;

        Assert.Equal((next, grid.WallClock(position)), (shown.Format(position), shown.WallClock(position)));
    }

    [Theory]
    [InlineData(long.MaxValue)]
    [InlineData(long.MinValue)]
    [InlineData(1L << 45)]
    public void A_position_beyond_the_calendar_is_a_fault_in_the_input(long position) => Assert.All(Grids[1..], grid =>
    {
        Assert.Throws<InputException>(() => grid.Format(position));
        Assert.Throws<InputException>(() => grid.WallClock(position));
    });

    [Theory]
    [InlineData("hourly")]
    [InlineData("P0D")]
    [InlineData("P1M1D")]
    [InlineData("PT0.0001S")]
    [InlineData("P999999999Y")]
    [InlineData("P999999999W")]
    [InlineData("P1W Mon-Fri")]
    [InlineData("PT1H 17:00-09:00")]
    public void What_is_no_frequency_is_refused(string frequency) =>
        Assert.Equal("frequency", Assert.Throws<InputException>(() => TimeGrid.CheckFrequency(frequency, "frequency")).Faults[0].Field);
}
