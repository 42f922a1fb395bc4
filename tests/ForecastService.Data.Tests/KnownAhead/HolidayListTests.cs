using ForecastService.Core.KnownAhead;
using ForecastService.Data.KnownAhead;

namespace ForecastService.Data.Tests.KnownAhead;

public class HolidayListTests
{
    // The dates are those of Python's holidays 0.93.
    [Theory]
    [InlineData("AU-ACT", "2021-05-31 2024-05-27", "2021-09-27")]
    [InlineData("AU-VIC", "2020-10-23 2022-09-23 2023-09-29", "2020-09-25")]
    [InlineData("BR", "2024-11-20", "2023-11-20")]
    [InlineData("FI", "2015-06-19 2016-06-24 2024-12-24", "2016-06-17")]
    [InlineData("GR", "2024-05-07 2025-05-01", "2024-05-01")]
    [InlineData("JP", "2019-04-30 2019-05-02 2020-07-23 2026-09-22", "2019-12-23 2020-07-20 2021-10-11")]
    [InlineData("KZ", "2018-08-21 2020-03-24 2020-03-25 2025-10-27", "2020-09-01 2023-12-01 2024-01-08")]
    [InlineData("ME", "2023-01-03 2024-11-14", "2019-11-13")]
    [InlineData("PL", "2024-11-11", "2024-11-12")]
    [InlineData("PO", "2024-11-11", "2024-11-12")]
    [InlineData("RS", "2021-05-04 2025-02-17", "2024-01-08")]
    [InlineData("US-NYSE", "2025-01-09", "2021-12-31")]
    public void A_country_has_its_days_off_and_no_others(string code, string off, string working)
    {
        string[] days = Days(HolidayList.Read(code, "holidays"));

        Assert.Empty(off.Split(' ').Except(days));
        Assert.Empty(working.Split(' ').Intersect(days));
    }

    [Fact]
    public void Dates_add_to_a_country_or_stand_alone()
    {
        HolidayCalendar both = HolidayList.Read("2025-12-24=Eve, de,2024-12-24 = Eve", "holidays");
        HolidayCalendar alone = HolidayList.Read("2025-08-01,2024-08-01", "holidays");

        Assert.Equal("DE,2024-12-24=Eve,2025-12-24=Eve", both.Source);
        Assert.Equal(["2024-12-24", "2025-12-24"], Days(both).Except(Days(HolidayList.Read("DE", "holidays"))));
        Assert.Contains("2024-10-03", Days(both));
        Assert.Contains("Eve", both.Named);
        Assert.Equal(["08-01"], alone.Named);
        Assert.Equal(new DateOnly(2025, 12, 31), alone.Until);
    }

    [Fact]
    public void A_file_is_written_out_for_a_request_and_never_opened_for_one()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("days.csv", "date,name\n2024-12-24,\"Eve, early\"\n2024-08-01,\n");

        Assert.Equal("US,2024-08-01,2024-12-24=Eve early", HolidayList.WithoutFiles($"US,{path}"));
        Assert.Contains("2024-08-01", Days(HolidayList.Read($"US,{path}", "--holidays", opensFiles: true)));
        Assert.Contains("no country", Assert.Throws<InputException>(() => HolidayList.Read(path, "holidays")).Message);
    }

    [Theory]
    [InlineData("US,2024-02-30", "'2024-02-30' is no holiday")]
    [InlineData("2024-01-01 2024-01-02", "is no holiday")]
    [InlineData(",", "0 days")]
    [InlineData("XX", "PL, PT")]
    public void What_is_no_holiday_is_refused(string text, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => HolidayList.Read(text, "holidays")).Message);

    private static string[] Days(HolidayCalendar calendar) => [.. calendar.Dates.Values.SelectMany(dates => dates).Select(date => $"{date:O}")];
}
