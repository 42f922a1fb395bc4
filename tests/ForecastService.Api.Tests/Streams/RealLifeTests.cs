using ForecastService.Core.Forecasts;

namespace ForecastService.Api.Tests.Streams;

/// <summary>What happens to a stream in a year. <see cref="Operator"/> checks the bound throughout.</summary>
public class RealLifeTests : ServiceTest
{
    private const int Years = 18 * 8766;

    private RestClient rest;

    [Theory]
    [InlineData(Years)]
    [InlineData(31 * 24)]
    public async Task A_stray_date_in_a_forecast_or_an_actual_is_set_aside_even_when_it_is_retried(int stray)
    {
        Operator site = await WarmAsync(horizon: 6);
        ForecastRequest misdated = site.Request(site.Row + stray);

        JsonNode reply = (await rest.IssueAsync(misdated)).Json;
        await rest.IssueAsync(misdated with { Levels = [80] });
        JsonNode report = (await rest.ReportAsync(misdated)).Json;

        Assert.Equal(reply["baseline"].Table(), reply["forecast"].Table());
        Assert.All([reply, report], each => Assert.Contains("far past", Assert.Single(Operator.Warnings(each))));
        Assert.InRange(await site.RunAsync(3), 0, 0.2);
        await BudgetAudit.AssertMatchesAsync(rest);
    }

    [Fact]
    public async Task A_stray_start_keeps_the_true_actuals_that_came_with_it()
    {
        Operator site = await WarmAsync(horizon: 6, forecasts: 3);

        await rest.IssueAsync(site.Request() with { Start = Operator.Time(Years) });

        Assert.Equal(3, (int)(await rest.StreamAsync())["score"]["windows"]);
        await site.NextAsync();
    }

    [Fact]
    public async Task A_real_pause_resumes_and_its_first_forecast_and_actuals_count()
    {
        Operator site = await WarmAsync(horizon: 6);
        await rest.ReportAsync(site.Request());
        site.Row += 100 * 24;

        Assert.Contains("far past", Operator.Warnings(await site.NextAsync())[0]);
        Assert.Empty(Operator.Warnings(await site.NextAsync()));

        Assert.Equal(41, (int)(await rest.StreamAsync())["score"]["windows"]);
        Assert.InRange(await site.RunAsync(20), 0, 0.5);
        await BudgetAudit.AssertMatchesAsync(rest);
    }

    [Theory]
    [InlineData(Years)]
    [InlineData(-Years)]
    public async Task A_stream_recovers_from_a_stray_first_date(int stray)
    {
        Operator site = await WarmAsync(horizon: 6, forecasts: 0);
        await rest.IssueAsync(site.Request(stray));

        await site.RunAsync(4);

        Assert.Equal(3, (int)(await rest.StreamAsync())["score"]["windows"]);
    }

    [Fact]
    public async Task A_weekly_stream_whose_first_date_fell_on_another_weekday_begins_again()
    {
        rest = (await StartAsync()).Rest;
        await rest.PutStreamAsync("""{"variables": ["x"], "horizon": 1, "frequency": "P1W"}""");
        await rest.IssueAsync("""{"end": "2042-03-04", "baseline": {"x": [1]}}""");

        JsonNode reply = (await rest.IssueAsync("""{"end": "2024-03-04", "baseline": {"x": [1]}}""")).Json;

        Assert.Equal("2024-03-11", (string)reply["times"][0]);
        Assert.Contains("begins again", Operator.Warnings(reply)[0]);
    }

    [Theory]
    [InlineData(0.001)]
    [InlineData(0.1)]
    [InlineData(1000)]
    public async Task After_a_change_of_units_the_first_forecast_is_the_callers_and_the_stream_learns_anew_with_a_new_balance(double unit)
    {
        Operator site = await WarmAsync(horizon: 24);
        site.Unit = unit;

        JsonNode first = await site.NextAsync();

        Assert.Equal(first["baseline"].Table(), first["forecast"].Table());
        Assert.Contains("another scale", Assert.Single(Operator.Warnings(first)));
        Assert.Equal(("closed", true), ((string)(await site.VariableAsync())["state"], (await ReasonAsync()).Contains("scale")));
        await site.RunAsync(4);
        Assert.InRange((double)(await site.VariableAsync())["balance"], 0, 0.05 * 24 * Math.Pow(80 * unit, 2));
        Assert.Contains("learning anew", await ReasonAsync());
        await site.RunAsync(30);
        Assert.InRange(await site.RunAsync(5), 0, 0.3);
        await BudgetAudit.AssertMatchesAsync(rest);
    }

    [Fact]
    public async Task A_closed_day_is_served_as_zero_and_costs_nothing_that_was_learnt()
    {
        Operator site = await WarmAsync(horizon: 24);
        site.Unit = 0;

        JsonNode closed = await site.NextAsync();
        site.Unit = 1;

        Assert.All(closed["forecast"]["load"].Numbers(), value => Assert.Equal(0, value));
        Assert.NotEmpty(Operator.Warnings(closed));
        Assert.InRange(await site.RunAsync(2), 0, 0.3);
    }

    [Theory]
    [InlineData(20, 0)]
    [InlineData(60, 6)]
    [InlineData(400, 6)]
    public async Task Once_the_baseline_is_mended_the_next_two_hundred_forecasts_stay_within_five_percent(double bias, int delay)
    {
        Operator site = await WarmAsync(horizon: 6, forecasts: 0, delay);
        site.Bias = bias;
        Assert.InRange(await site.RunAsync(80), 0, 0.7);
        site.Bias = 0;
        await site.RunAsync(2);

        Assert.InRange(await site.RunAsync(200), 0.9, 1.05);
    }

    [Fact]
    public async Task A_glitch_buys_no_budget_and_once_revised_leaves_no_trace_in_the_recent_score()
    {
        Operator site = await WarmAsync(horizon: 6, forecasts: 60);
        int glitch = site.Row + 2;
        double truth = 0;
        site.Meter = (row, actual) => row == glitch ? 1e9 + 0 * (truth = actual) : actual;
        async Task<double> FundsAsync() => await site.VariableAsync() is var load ? (double)load["balance"] + (double)load["held"] : 0;
        double before = await FundsAsync();

        await site.RunAsync(2);
        Assert.InRange(await FundsAsync() / before, 0.9, 1.3);
        await rest.PostAsync("/v1/streams/site/actuals", new { series = new { load = new[] { truth } }, end = Operator.Time(glitch) });

        foreach (int forecasts in (int[])[1, 15])
        {
            Assert.InRange(await site.RunAsync(forecasts), 0, 0.3);
            JsonNode stream = await rest.StreamAsync();
            Assert.InRange((double)stream["score"]["gain"], -0.01, 0.01);
            Assert.InRange((double)stream["recent"]["gain"], 0.85, 1);
            Assert.InRange((int)stream["recent"]["windows"], 24, 36);
            Assert.InRange((double)stream["recent"]["variables"][0]["baseline"]["rmse"], 55, 66);
            Assert.InRange((double)stream["variables"][0]["revisedBaselineLoss"] / (site.Row - 6), 55 * 55, 66 * 66);
        }
    }

    [Theory]
    [InlineData(1e-6, false)]
    [InlineData(1e-6, true)]
    [InlineData(0, true)]
    public async Task After_a_quiet_month_it_learns_about_as_soon_as_a_new_stream(double noise, bool wasIdle)
    {
        Operator site = await WarmAsync(horizon: 24, forecasts: 0);
        int wakes = 30 * 24;
        site.Plan = row => row < wakes && wasIdle ? noise : 1000;
        site.Meter = (row, actual) => row < wakes ? site.Plan(row) + noise * (actual - site.Plan(row) - site.Bias) : actual;
        // Where the forecasts stay as they were, the larger errors may be a meter's fault, and are believed only after ten horizons.
        await site.RunAsync(30 + 12 + (wasIdle ? 0 : 10));

        Assert.InRange(await site.RunAsync(3), 0, 0.7);
    }

    [Fact]
    public async Task Solar_power_is_never_below_zero_and_is_zero_at_night()
    {
        Operator site = await WarmAsync(horizon: 24, forecasts: 0);
        site.Plan = row => Math.Max(0, Math.Round(-300.5 * double.CosPi(row / 12.0) - 20, 3));
        site.Meter = (row, actual) => site.Plan(row) == 0 ? 0 : Math.Max(0, actual - 140);

        for (int day = 0; day < 50; day++)
        {
            JsonNode reply = await site.NextAsync();
            Assert.Empty(Operator.Warnings(reply));
            Assert.All(reply["forecast"]["load"].Numbers().Zip(reply["baseline"]["load"].Numbers()),
                value => Assert.InRange(value.First, 0, value.Second == 0 ? 0 : 400));
        }

        Assert.InRange(await site.RunAsync(5), 0, 0.3);
    }

    [Fact]
    public async Task What_has_no_effect_is_accepted_with_a_warning()
    {
        Operator site = await WarmAsync(horizon: 6, forecasts: 12);
        async Task<string> WarningAsync(string path, object body) => Assert.Single(Operator.Warnings((await rest.PostAsync(path, body)).Json));
        const string Forecasts = "/v1/streams/site/forecasts";
        ForecastRequest Later(int rows) => site.Request(site.Row + rows) with { Series = new Dictionary<string, double[]>() };
        JsonObject stranger = Later(6).ToJson(), rival = Later(12).ToJson();
        stranger["baseline"]["laod"] = new JsonArray(1);
        rival["rivals"] = new JsonObject { ["vendor"] = new JsonObject() };

        Assert.Contains("too late", await WarningAsync("/v1/streams/site/actuals", new { series = new { load = new[] { 5 } }, end = Operator.Time(3) }));
        Assert.Contains("?level=", await WarningAsync($"{Forecasts}?level=90", Later(0)));
        Assert.Contains("'laod'", await WarningAsync(Forecasts, stranger));
        Assert.Contains("'vendor'", await WarningAsync(Forecasts, rival));
        Assert.Contains("'start' is", await WarningAsync(Forecasts, Later(18) with { Start = Operator.Time(site.Row + 20) }));
    }

    [Fact]
    public async Task A_good_rival_earns_its_weight_and_may_be_missing_or_wild()
    {
        rest = (await StartAsync()).Rest;
        Operator site = await Operator.CreateAsync(rest, horizon: 6, rivals: ["vendor"]);
        site.Bias = 0;
        site.Rival = (row, actual) => actual + 2 * Math.Sin(row * row);
        await site.RunAsync(100);

        Assert.InRange(await site.RunAsync(20), 0, 0.25);
        JsonNode vendor = (await site.VariableAsync())["rivals"][0];
        Assert.Equal(2, Mean("loss"), 0.4);
        Assert.Equal(100, Mean("baselineLoss"), 20.0);
        Assert.InRange((double)vendor["weight"], 0.7, 1.1);
        site.Rival = (_, _) => 1e9;
        Assert.InRange(await site.RunAsync(3), 0.7, 1.3);
        site.Rival = null;
        Assert.InRange(await site.RunAsync(3), 0.7, 1.3);

        double Mean(string field) => (double)vendor[field] / (double)vendor["values"];
    }

    [Fact]
    public async Task A_replaced_forecast_gives_back_its_holds_and_is_never_scored()
    {
        Operator site = await WarmAsync(horizon: 6);
        ForecastRequest first = site.Request();
        ForecastRequest With(double change) =>
            first with { Baseline = new Dictionary<string, double[]> { ["load"] = [.. first.Baseline["load"].Select(value => value + change)] } };
        await rest.IssueAsync(With(-300));

        Assert.Contains("'replace'", (await rest.IssueAsync(first)).Text);
        Assert.Equal(200, (await rest.IssueAsync(first with { Replace = true })).Status);
        site.Row += 6;
        await rest.ReportAsync(site.Request());

        Assert.Equal(["start"], (await rest.IssueAsync(With(5) with { Replace = true })).Refused(409));
        Assert.InRange((double)(await site.VariableAsync())["baselineLoss"] / site.Row, 55 * 55, 66 * 66);
        Assert.Equal((42, 1), ((await rest.AuditAsync("kind=forecast")).Count, (await rest.AuditAsync("kind=replacement")).Count));
        await BudgetAudit.AssertMatchesAsync(rest);
    }

    private async Task<Operator> WarmAsync(int horizon, int forecasts = 40, int delay = 0)
    {
        rest = (await StartAsync()).Rest;
        Operator site = await Operator.CreateAsync(rest, horizon, delay);
        if (forecasts > 0)
            await site.RunAsync(forecasts);
        return site;
    }

    private async Task<string> ReasonAsync() => (string)(await rest.StreamAsync())["variables"][0]["reason"];

    [Fact]
    public async Task A_forecast_that_jumps_to_the_level_of_the_actuals_is_not_corrected_for_the_gap_that_it_closed()
    {
        Operator site = await Operator.CreateAsync((await StartAsync()).Rest, horizon: 24, delay: 24);
        site.Bias = 1500;
        await site.RunAsync(25);
        Assert.InRange(await site.RunAsync(3), 0, 0.9);

        (site.Plan, site.Bias) = (row => 2500 + 200 * double.SinPi(row / 12.0), 0);

        Assert.InRange(await site.RunAsync(20), 0, 1.05);
    }
}
