using System.Globalization;

namespace ForecastService.Cli.Tests.Ahead;

/// <summary>Situations in which a forecast can be wrong without a warning.</summary>
public class SituationTests : AheadTest
{
    private readonly Random random = new(1);

    [Theory]
    [InlineData("2024-03-31", 9, 7)]
    [InlineData("2024-04-02", 24, 8)]
    [InlineData("2024-10-27", 25, 9)]
    public async Task The_day_follows_the_local_clock(string date, int horizon, int opening)
    {
        var berlin = TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin");
        DateTime start = TimeZoneInfo.ConvertTimeToUtc(DateTime.Parse(date, CultureInfo.InvariantCulture), berlin);
        double Load(int hour) => TimeZoneInfo.ConvertTimeFromUtc(start.AddHours(hour), berlin).Hour is >= 8 and < 17 ? 300 : 100;
        string csv = Csv("time,y", Enumerable.Range(-400, 400).Select(FormattableString (hour) => $"{start.AddHours(hour):s}Z,{Noisy(Load(hour))}"));

        JsonNode reply = (await AheadAsync(csv, $"--horizon {horizon} --timezone Europe/Berlin")).Json;

        Assert.Equal((100, 300), (Load(opening - 1), Load(opening)));
        Near([.. Enumerable.Range(0, horizon).Select(Load)], reply["forecast"]["y"], 15);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_yearly_peak_keeps_its_week_or_its_date_after_a_year_of_53_weeks(bool byDate)
    {
        DateTime Monday(int week) => new DateTime(2016, 1, 4).AddDays(7 * week);
        double Units(int week) => (byDate ? Monday(week) is { Month: 12, Day: >= 19 and <= 25 } : ISOWeek.GetWeekOfYear(Monday(week)) == 51) ? 400 : 100;
        int weeks = byDate ? 413 : 309;
        string csv = Csv("week,y", Enumerable.Range(0, weeks).Select(FormattableString (week) => $"{Monday(week):yyyy-MM-dd},{Noisy(Units(week))}"));

        JsonNode reply = (await AheadAsync(csv, "--horizon 4")).Json;

        Near([.. Enumerable.Range(weeks, 4).Select(Units)], reply["forecast"]["y"], 40);
        Assert.Equal("", Warnings(reply));
    }

    [Fact]
    public async Task A_wild_value_is_discounted_and_named_by_a_saved_model_too()
    {
        DateOnly slip = Shop.First.AddDays(190);
        string csv = Shop.Header + Shop.Rows("a", day => day == slip ? 5000 : Shop.Weekly(100)(day)), model = Folder.PathOf("a.forecast");

        JsonNode reply = (await AheadAsync(csv, $"--horizon 7 --level 80 --save {model}")).Json;

        Shop.Near(Shop.Weekly(100), 200, reply["intervals"]["80"]["upper"]["a"].Numbers());
        Assert.Contains($"'a' on {slip:O}", Warnings(reply));
        JsonNode again = (await RunAsync("predict", model, Folder.PathOf("in.csv"), "--json")).Json;
        Assert.Equal(reply["forecast"]["a"].Numbers(), again["forecast"]["a"].Numbers());
        Assert.Equal(Warnings(reply), Warnings(again));
        Assert.Equal("", Warnings((await AheadAsync(csv, "--horizon 7 --keep-outliers")).Json));
    }

    [Fact]
    public async Task A_fall_that_has_steadied_is_a_new_level_and_no_trend()
    {
        string csv = Csv("ds,y", Enumerable.Range(0, 1095).Select(FormattableString (day) =>
            $"{Shop.First.AddDays(day):O},{Noisy(double.Lerp(1000, 200, Math.Clamp((day - 1060) / 21.0, 0, 1)))}"));

        JsonNode reply = (await AheadAsync(csv, "--horizon 42")).Json;

        Near([.. Enumerable.Repeat(200.0, 42)], reply["forecast"]["y"], 15);
        Assert.Contains("new level", Warnings(reply));
    }

    [Theory]
    [InlineData("2024-02-24", 600, false)]
    [InlineData("2023-02-24", 130, false)]
    [InlineData("2024-08-26", 300, true)]
    public async Task The_first_and_last_days_of_a_month_are_learnt_from_a_few_months(string start, int days, bool onWorkdays)
    {
        DateOnly first = DateOnly.ParseExact(start, "O");
        DateOnly[] dates = [.. Enumerable.Range(-days, days + 20).Select(first.AddDays)
            .Where(date => !onWorkdays || date.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday))];
        double Paid(int i) => dates[i].Month != dates[i + 1].Month ? 300 : i > 0 && dates[i].Month != dates[i - 1].Month ? 50 : 100;
        int rows = Array.IndexOf(dates, first);
        string csv = Csv("ds,y", Enumerable.Range(0, rows).Select(FormattableString (i) => $"{dates[i]:O},{Noisy(Paid(i))}"));

        Near([.. Enumerable.Range(rows, 10).Select(Paid)], (await AheadAsync(csv, "--horizon 10")).Json["forecast"]["y"], 15);
    }

    [Fact]
    public async Task A_random_walk_goes_on_from_its_last_value_whatever_the_horizon()
    {
        double level = 1000;
        string csv = Csv("month,y", Enumerable.Range(0, 72).Select(FormattableString (month) =>
            $"{new DateOnly(2018, 1, 1).AddMonths(month):O},{level += Math.Round(20 * random.Gauss())}").ToArray());

        JsonNode near = (await AheadAsync(csv, "--horizon 1")).Json, far = (await AheadAsync(csv, "--horizon 12 --level 80")).Json;

        double next = (double)far["forecast"]["y"][0];
        Assert.Equal((double)near["forecast"]["y"][0], next, 2.0);
        Assert.Equal(level, next, 10.0);
        Assert.Equal(1.28 * 20, (double)far["intervals"]["80"]["upper"]["y"][0] - next, 12.0);
    }

    [Fact]
    public async Task A_launch_and_an_obsolete_item_leave_slow_movers_alone()
    {
        string Row(int week) => string.Join(',', Enumerable.Range(0, 30).Select(_ => random.NextDouble() < 0.15 ? 10 : 0))
            + $",{(week < 118 ? 0 : random.Next(30, 50))},{(week < 90 ? random.Next(30, 50) : 0)}";
        string header = $"week,{string.Join(',', Enumerable.Range(0, 30).Select(item => $"p{item}"))},launch,obsolete";
        string csv = Csv(header, Enumerable.Range(0, 130).Select(FormattableString (week) => $"{Shop.First.AddDays(7 * week):O},{Row(week)}"));

        JsonNode reply = (await AheadAsync(csv, "--horizon 2 --level 95")).Json;

        Assert.InRange(Enumerable.Range(0, 30).Average(item => Math.Abs((double)reply["forecast"][$"p{item}"][0] - 1.5)), 0, 0.5);
        Near([40, 40], reply["forecast"]["launch"], 8);
        Near([0, 0], reply["intervals"]["95"]["upper"]["obsolete"], 1);
    }

    [Fact]
    public async Task A_shop_without_rows_on_holidays_gets_no_forecast_for_them()
    {
        string[] closed = ["04-07", "04-10", "05-01", "05-18", "05-29", "10-03"];
        string[] open = [.. Shop.Rows("open", _ => 200, from: 1, to: 357).Split('\n')[..^1]];
        IEnumerable<string> shut = open.Where(row => !closed.Any(row.Contains)).Select(row => row.Replace("open", "shut"));

        var (_, rows) = await TableAsync(Shop.Header + string.Join('\n', open.Concat(shut)), "--horizon 3 --holidays DE");

        Assert.Equal(
            ["open 12-24", "open 12-25", "open 12-26", "shut 12-24", "shut 12-27", "shut 12-28"],
            rows.Select(row => $"{row["unique_id"]} {row["ds"][5..]}"));
    }

    [Fact]
    public async Task Periods_of_four_and_five_weeks_are_refused_by_name_with_a_remedy_that_works()
    {
        string csv = Csv("start,y", Enumerable.Range(0, 48).Select(FormattableString (period) =>
            $"{Shop.First.AddDays(7 * (4 * period + period / 3)):O},{Noisy(period % 3 == 2 ? 1250 : 1000)}"));

        Assert.Contains("4-4-5", (await AheadAsync(csv, "--horizon 3")).Refusal);
        Near([1000, 1000, 1250], (await AheadAsync(csv, "--horizon 3 --frequency step --season 12")).Json["forecast"]["y"], 50);
    }

    [Fact]
    public async Task An_input_outside_its_past_gets_a_warning_and_may_be_a_limit()
    {
        string csv = Csv("ds,sold,open,promo", Enumerable.Range(0, 103).Select(FormattableString (day) =>
            $"{Shop.First.AddDays(day):O},{(day < 100 ? Noisy(150) : null)},{(day > 100 ? 60 : 200 - day % 2)},{(day == 102 ? 1 : 0)}"));

        JsonNode reply = (await AheadAsync(csv, "--horizon 3 --known promo --max sold=open --level 80")).Json;

        Near([150, 60, 60], reply["intervals"]["80"]["upper"]["sold"], 10);
        Assert.Equal([60, 60], reply["forecast"]["sold"].Numbers()[1..]);
        Assert.Contains("'open' is 60 on 2023-04-12, and that lies outside its past", Warnings(reply));
        Assert.Contains("'promo' is 1 on 2023-04-13, and no such value has been seen before", Warnings(reply));
    }

    private double Noisy(double value) => Math.Round(value * (1 + 0.02 * random.Gauss()), 1);
}
