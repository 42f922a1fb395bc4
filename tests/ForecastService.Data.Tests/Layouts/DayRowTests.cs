namespace ForecastService.Data.Tests.Layouts;

public class DayRowTests
{
    private static readonly ReadOptions London = new() { TimeZone = "Europe/London" };

    public static TheoryData<string, int> Headers => new()
    {
        { Cells(0, 47, Clock), 48 },
        { Cells(1, 48, Clock), 48 },
        { Cells(1, 48, i => Clock(i % 48)), 48 },
        { Cells(0, 47, i => $"{Clock(i)} - {Clock(i + 1)}"), 48 },
        { Cells(1, 48, i => $"HH{i:00}"), 48 },
        { Cells(1, 24, i => $"Hour {i}"), 24 },
        { Cells(0, 23, i => $"{(i + 11) % 12 + 1} {(i < 12 ? "AM" : "PM")}"), 24 },
        { Cells(1, 96, i => $"Interval {i} (kWh)"), 96 },
    };

    [Theory]
    [MemberData(nameof(Headers))]
    public void The_columns_of_a_day_become_its_periods(string header, int count)
    {
        SeriesFile file = Read(
            $"MPAN,Date,{header},Total\n1200012345678,12/01/2024,{Cells(1, count)},9\n1200012345678,13/01/2024,{Cells(count + 1, 2 * count)},9\n");

        Assert.Equal(Counting(1, 2 * count), file.Series.Values.Single());
        Assert.Equal(("2024-01-12T00:00:00", "2024-01-14T00:00:00"), (file.TimesOf()[0], file.Next(1)[0]));
        file.Warns("'MPAN', 'Total'");
    }

    [Fact]
    public void The_columns_may_cover_opening_hours_alone_and_in_any_order()
    {
        string header = Cells(0, 7, i => $"{16 - i}:00");
        SeriesFile file = Read(Lines($"date,{header}",
            Enumerable.Range(0, 3).Select(day => $"2024-01-0{day + 1},{Cells(0, 7, i => 8 * day + 8 - i)}")));

        Assert.Equal(Counting(1, 24), file.Column("value"));
        Assert.Equal(["2024-01-04T09:00:00"], file.Next(1));
    }

    [Fact]
    public void Several_meters_are_told_apart_by_their_id()
    {
        string text =
            Lines($"Meter,Date,{Cells(0, 47, Clock)}", [$"01,2024-01-01,{Cells(1, 48)}", $"02,2024-01-01,{Cells(2, 49)}"]);

        Assert.Equal(["01", "02"], Read(text).Series.Names);
        Assert.Equal(Counting(2, 49), Read(text, new() { Ids = ["meter"] }).Column("02"));
    }

    [Fact]
    public void Bare_numbers_are_hours_only_if_the_values_show_a_day()
    {
        string Table(Func<int, object> value) =>
            Lines($"date,{Cells(1, 24)}", [$"2024-01-01,{Cells(1, 24, value)}", $"2024-01-02,{Cells(1, 24, value)}"]);
        string shops = Table(shop => shop * 7 % 11);

        Assert.Equal(48, Read(Table(hour => (int)(100 + 30 * Math.Sin(hour * Math.PI / 12)))).Series.Rows);
        Assert.Equal(24, Read(shops).Series.Names.Count);
        Read(shops).Warns("--layout row-per-day");
        Assert.Equal(48, Read(shops, After(shops, new() { Layout = "row-per-day" })).Series.Rows);
        Assert.Contains("24, 48 or 96", Refusal(Timed("2024-01-01", "2024-01-02"), new() { Layout = "row-per-day" }));
    }

    [Theory]
    [InlineData("2024-03-30", 46, "")]
    [InlineData("2024-03-30", 46, "0")]
    [InlineData("2024-10-26", 50, "")]
    [InlineData("2024-10-26", 50, "0")]
    public void A_row_may_be_short_or_long_when_the_clocks_change(string first, int count, string padding)
    {
        DateTime[] days = [.. Every(TimeSpan.FromDays(1), first, 3)];
        string Row(int day, int from, int length) =>
            $"{days[day]:yyyy-MM-dd},{Cells(0, 49, i => i < length ? from + i : padding)}";
        SeriesFile file = Read(
            Lines($"date,{Cells(1, 50, i => $"SP{i}")}", [Row(0, 1, 48), Row(1, 49, count), Row(2, 49 + count, 48)]), London);

        Assert.Equal(Counting(1, 96 + count), file.Column("value"));
    }

    [Fact]
    public void A_row_that_follows_the_clock_leaves_the_skipped_hour_empty() => Assert.Equal(
        Counting(1, 46), Read($"date,{Cells(0, 47, Clock)}\n2024-03-31,1,2,,,{Cells(3, 46)}\n", London).Column("value"));

    [Fact]
    public void Totals_are_skipped_and_a_mistyped_date_is_not()
    {
        string text = Lines($"date,{Cells(0, 47, Clock)}",
            [$"2024-01-01,{Cells(1, 48)}", $"2024-01-02,{Cells(1, 48)}", $"2024-01-03,{Cells(1, 48)}"]);

        Assert.Equal(144, Read($"{text}Total,{Cells(1, 48)}\n").Series.Rows);
        Assert.Contains("'2024-01-44' on line 5", Refusal($"{text}2024-01-44,{Cells(1, 48)}\n"));
    }

    [Fact]
    public void A_row_for_each_year_gives_months()
    {
        SeriesFile file =
            Read($"Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Annual\n2023,{Cells(1, 12)},78\n2024,13,14,,,,,,,,,,,\n");

        Assert.Equal(Counting(1, 14), file.Series.Values.Single());
        Assert.Equal(["2024-03-01"], file.Next(1));
    }

    private static string Clock(int halfHours) => $"{halfHours / 2:00}:{halfHours % 2 * 30:00}";
}
