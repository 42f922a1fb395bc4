namespace ForecastService.Data.Tests.Times;

public class TimeTextTests
{
    [Theory]
    [InlineData("2024/01/31", "2024-01-31")]
    [InlineData("2024.1.31", "2024-01-31")]
    [InlineData("31.01.2024", "2024-01-31")]
    [InlineData("1/31/2024", "2024-01-31")]
    [InlineData("1/31/98", "1998-01-31")]
    [InlineData("31 Jan 2024", "2024-01-31")]
    [InlineData("31-JAN-24", "2024-01-31")]
    [InlineData("31JAN2024", "2024-01-31")]
    [InlineData("Wednesday, January 31st, 2024", "2024-01-31")]
    [InlineData("3. März 2024", "2024-03-03")]
    [InlineData("mar. 6 févr. 2024", "2024-02-06")]
    [InlineData("2024年1月31日", "2024-01-31")]
    [InlineData("19980101", "1998-01-01")]
    [InlineData("199802", "1998-02-01")]
    [InlineData("1998020318", "1998-02-03T18:00:00")]
    [InlineData("1998", "1998-01-01")]
    [InlineData("1998.25", "1998-04-01")]
    [InlineData("2024-02", "2024-02-01")]
    [InlineData("02/2024", "2024-02-01")]
    [InlineData("02.2024", "2024-02-01")]
    [InlineData("2024M02", "2024-02-01")]
    [InlineData("Feb 2024", "2024-02-01")]
    [InlineData("Feb-49", "1949-02-01")]
    [InlineData("2017 Q4", "2017-10-01")]
    [InlineData("Q2-2017", "2017-04-01")]
    [InlineData("3Q17", "2017-07-01")]
    [InlineData("2020-W53", "2020-12-28")]
    [InlineData("1706745600", "2024-02-01")]
    [InlineData("1706749200000", "2024-02-01T01:00:00")]
    [InlineData("1706749200000000000", "2024-02-01T01:00:00")]
    [InlineData("45322", "2024-01-31")]
    [InlineData("45322.041667", "2024-01-31T01:00:00")]
    [InlineData("2024-01-31T18:30:15.250", "2024-01-31T18:30:15.250")]
    [InlineData("20240131T1830", "2024-01-31T18:30:00")]
    [InlineData("31/01/2024 18.00.00", "2024-01-31T18:00:00")]
    [InlineData("1/31/2024 6:30 PM", "2024-01-31T18:30:00")]
    [InlineData("1/31/2024 12:05:00 am", "2024-01-31T00:05:00")]
    [InlineData("31 January 2024 3 pm", "2024-01-31T15:00:00")]
    [InlineData("2024-01-31 24:00", "2024-02-01")]
    [InlineData("Wed Jan 31 18:30:00 2024", "2024-01-31T18:30:00")]
    [InlineData("31.01.2024 23:00 - 01.02.2024 00:00", "2024-01-31T23:00:00")]
    [InlineData("2024-01-31 09:00 - 10:00", "2024-01-31T09:00:00")]
    [InlineData("2024-01-29/2024-02-04", "2024-01-29")]
    [InlineData("2024-01-31T18:00:00Z", "2024-01-31T18:00:00Z")]
    [InlineData("2024-01-31 18:00:00 UTC", "2024-01-31T18:00:00Z")]
    [InlineData("2024-01-31 18:00:00-0530", "2024-01-31T18:00:00-05:30")]
    [InlineData("2024-01-31 18:00:00 -05:00", "2024-01-31T18:00:00-05:00")]
    [InlineData("2024-07-31 18:00 CEST", "2024-07-31T18:00:00+02:00")]
    [InlineData("2024-01-31T18:00+01:00[Europe/Paris]", "2024-01-31T18:00:00+01:00")]
    public void A_time_reads_as_it_was_meant(string cell, string time) =>
        Assert.Equal([time], Read(Timed(cell), new() { Frequency = "P1D" }).TimesOf());

    [Theory]
    [InlineData("Date;Time;v\n13/03/2004;23.00.00;1\n14/03/2004;00.00.00;2\n")]
    [InlineData("v,time,day\n1,11:00 PM,2004-03-13\n2,12:00 AM,2004-03-14\n")]
    [InlineData("date,time,v\n2004-03-13,23:00-00:00,1\n2004-03-14,00:00-01:00,2\n")]
    [InlineData("date,hour,v\n2004-03-13,23,1\n2004-03-13,24,2\n")]
    [InlineData("DATE,HOUR,v\n20040313,2300,1\n20040314,0,2\n")]
    [InlineData("year,month,day,hour,v\n2004,3,13,23,1\n2004,3,14,0,2\n")]
    [InlineData("v,Hour,Day,Month,Year\n1,23,13,Mar,2004\n2,0,14,Mar,2004\n")]
    [InlineData("YEAR,DOY,HR,v\n2004,73,23,1\n2004,74,0,2\n")]
    [InlineData("date time v\n2004-03-13 23:00 1\n2004-03-14 00:00 2\n")]
    public void A_time_may_be_spread_over_columns(string text)
    {
        SeriesFile file = Read(text);

        Assert.Equal(["2004-03-13T23:00:00", "2004-03-14T00:00:00"], file.TimesOf());
        Assert.Equal([[1, 2]], file.Series.Values);
    }

    [Theory]
    [InlineData("year,month,v\n2023,12,1\n2024,1,2\n", "P1M", "2023-12-01")]
    [InlineData("Year,Quarter,v\n2023,Q4,1\n2024,Q1,2\n", "P3M", "2023-10-01")]
    [InlineData("year,week,v\n2023,52,1\n2024,1,2\n", "P1W", "2023-12-25")]
    [InlineData("year,v\n2023,1\n2024,2\n", "P1Y", "2023-01-01")]
    public void A_year_and_a_period_give_its_start(string text, string frequency, string start) =>
        Assert.Equal((frequency, start), (Read(text).Series.Grid.Frequency, Read(text).TimesOf()[0]));

    [Fact]
    public void A_variable_with_a_name_like_a_time_stays_a_variable()
    {
        Assert.Equal(["T", "time"], Read("T,time\n13.5,250\n12.1,180\n14.25,900\n13,120\n").Series.Names);
        Assert.Equal(["v", "hours"], Read("date,v,hours,sunrise\n2024-01-01,1,8,07:58\n2024-01-02,2,7,07:57\n").Series.Names);
    }

    [Fact]
    public void Step_numbers_order_the_rows_and_leave_gaps()
    {
        SeriesFile file = Read("unique_id,ds,y\na,4,3\na,1,1\na,2,2\n");

        Assert.Equal(["1", "2", "3", "4"], file.TimesOf());
        Assert.Equal([1, 2, Gap, 3], file.Column("a"));
    }

    [Theory]
    [InlineData("2024-02-30")]
    [InlineData("2024-01-03 25:00")]
    [InlineData("yesterday")]
    [InlineData("")]
    public void A_row_with_values_but_no_readable_time_is_refused(string cell) =>
        Assert.Matches("[Ll]ine 4", Refusal(Timed("2024-01-01", "2024-01-02", cell, "2024-01-04")));

    [Fact]
    public void A_bad_time_in_the_first_or_last_row_is_not_taken_for_a_title_or_a_total()
    {
        Assert.Contains("line 2", Refusal(Timed("2024-02-30", "2024-03-01", "2024-03-02")));
        Assert.Contains("line 4", Refusal(Timed("2024-02-28", "2024-02-29", "2024-02-30")));
    }

    [Fact]
    public void A_column_of_unreadable_times_is_not_passed_over()
    {
        string text = Timed("P01 FY24", "P02 FY24");

        Assert.Contains("--frequency step", Refusal(text));
        Assert.Equal([10, 20], Read(text, new() { Frequency = "step" }).Column("load"));
    }
}
