using ForecastService.Api.Hosting;
using ForecastService.Client;
using Microsoft.Playwright;

namespace ForecastService.Cli.Tests.Dashboard;

public class DashboardTests : CommandTest
{
    private const string Hostile = "<img src=x onerror=alert(1)>";

    [Fact]
    public async Task An_empty_service_says_what_to_do_under_a_strict_policy()
    {
        string url = (await ServeAsync()).Urls[0];
        await using Tab tab = await Tab.OpenAsync(url);

        await tab.SeesAsync($"forecast push plant.forecast --server {url}");
        Assert.StartsWith("default-src 'none'; script-src 'self'; style-src 'self';", (await Http.GetAsync(url, Token)).Headers.GetValues("Content-Security-Policy").Single());
    }

    [Fact]
    public async Task A_model_is_drawn_promoted_rolled_back_and_tried_on_a_dropped_file()
    {
        string file = HostileFile(), url = (await ServeAsync(await TrainAsync(file, "plant", "--horizon", "6", "--context", "24", "--baseline", "naive", "--without", "mlp"))).Urls[0];
        _ = (await RunAsync("push", await TrainAsync(file, "second"), "--name", "plant", "--server", url)).Text;
        await using Tab tab = await Tab.OpenAsync(url);

        await tab.SeesAsync("Correction is helping everywhere");
        await tab.ClickAsync("plant");
        await tab.DrawsAsync("Forecast", "Where the firewall is open", "Who leads whom");
        await tab.Card("Where the firewall is open").GetByRole(AriaRole.Img).PressAsync("ArrowRight");
        await tab.SeesAsync($"{Hostile}, step 2: gain", "Where the firewall is open");
        await tab.ClickAsync("Promote");
        await tab.SeesAsync("Version 2, live");
        await tab.ClickAsync("Roll back");
        await tab.SeesAsync("Version 1, live");

        await tab.ClickAsync("Try it");
        await tab.DropAsync("time,c\n2024-01-01,1\n2024-01-02,2\n2024-01-03,3\n");
        await tab.SeesAsync($"no variable '{Hostile}'");
        tab.Excuse(400);
        await tab.DropAsync(File.ReadAllText(file));
        await tab.DrawsAsync("Forecast");
        string[] lines = (await tab.DownloadAsync("Download CSV")).TrimEnd().Split('\n');
        JsonNode predicted = (await RunAsync("predict", Folder.PathOf("plant.forecast"), file, "--json")).Json;
        Assert.Equal(1 + 2 * 6, lines.Length);
        Assert.StartsWith($"\"'=b\",{predicted["times"][5]},{predicted["baseline"]["=b"][5]},{predicted["forecast"]["=b"][5]},", lines[^1]);
    }

    [Fact]
    public async Task On_a_phone_a_stream_is_drawn_takes_feedback_and_has_its_audit_log_paged_and_exported()
    {
        ForecastHost host = await ServeAsync();
        await Weekends.PlayAsync(host, days: 56, Hostile);
        await using Tab tab = await Tab.OpenAsync(host.Urls[0], width: 390);

        await tab.ClickAsync("site");
        await tab.DrawsAsync("Forecasts against actuals", "Cumulative error", "NDR and coverage");
        await tab.SeesAsync(Hostile, "Firewall events");
        await tab.Page.GetByLabel("Remark").FillAsync("peaks are 10% too low on weekends");
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.SeesAsync($"Accepted. '{Hostile}: peaks", "Feedback");
        await tab.ClickAsync("Withdraw");
        await tab.SeesAsync("No remark is in force", "Feedback");

        await tab.ClickAsync("This stream's audit log");
        await tab.SeesAsync("withdrawn: peaks are");
        await tab.Page.GetByLabel("Kind").SelectOptionAsync("forecast");
        await tab.ClickAsync("Filter");
        await Assertions.Expect(tab.Card("Records")).Not.ToContainTextAsync("withdrawn");
        await tab.ClickAsync("Older");
        await Assertions.Expect(tab.Page.Locator("tbody tr")).ToHaveCountAsync(56 - 50);
        Assert.Equal(1 + 56 * 24, (await tab.DownloadAsync("Export CSV")).TrimEnd().Split('\n').Length);
    }

    [Fact]
    public async Task It_asks_for_a_key_and_shows_only_what_the_role_may_do()
    {
        ForecastHost host = await ServeAsync(null, ("Auth:AdminKey", AdminKey));
        await Weekends.PlayAsync(host, days: 5);
        using var admin = new ForecastClient(new Uri(host.Urls[0]), new ClientOptions { Key = AdminKey });
        await using Tab tab = await Tab.OpenAsync(host.Urls[0], "/#/streams/site");
        async Task SignInAsync(string key)
        {
            await tab.Page.GetByLabel("API key").FillAsync(key);
            await tab.ClickAsync("Sign in");
        }

        await SignInAsync("wrong");
        await tab.SeesAsync("unknown or has been revoked");
        tab.Excuse(401);
        await SignInAsync((await admin.CreateKeyAsync("viewer", ["read"], Token)).Key);

        await tab.DrawsAsync("Cumulative error");
        Assert.Equal(["Overview", "Audit", "API"], await tab.Page.Locator("nav a").AllInnerTextsAsync());
        Assert.Equal(["Sign out"], await tab.Page.Locator("button").AllInnerTextsAsync());
    }

    [Fact]
    public async Task The_demo_opens_on_a_model_and_live_streams_and_can_be_run_twice()
    {
        for (int run = 0; run < 2; run++)
        {
            using Running demo = Programs.Start(
                "dotnet", [Programs.Forecast, "demo", "--urls", "http://127.0.0.1:0", "--data", Folder.Root, "--without", "mlp,encoder"], ("ConnectionStrings__Forecast", ""));
            List<string> said = [];
            while (said.LastOrDefault()?.StartsWith("Open ", StringComparison.Ordinal) != true)
                said.Add(await demo.Process.StandardOutput.ReadLineAsync(Token) ?? throw new InvalidOperationException(await demo.Process.StandardError.ReadToEndAsync(Token)));
            await using Tab tab = await Tab.OpenAsync(said[^1].Split(' ')[1]);

            Assert.Contains("generated sample", said[0]);
            await tab.SeesAsync("2 streams and 1 model");
            await tab.SeesAsync("Correction is helping everywhere");
        }
    }

    [Fact]
    public async Task Each_report_is_one_page_that_opens_with_its_verdict()
    {
        string file = HostileFile(), page = Folder.PathOf("report.html"), model = Folder.PathOf("m.forecast");
        (string[] Command, string Verdict, string[] Charts)[] reports =
        [
            (["train", file, "--horizon", "6", "--context", "24", "--baseline", "naive", "--without", "mlp", "--out", model], "The correction lowered", ["Where the firewall is open"]),
            (["backtest", model, file, "--level", "90"], "The correction lowered", ["Forecasts against actuals", "Cumulative error"]),
            (["replay", file, "--model", model], "The correction lowered", ["Forecasts against actuals", "Cumulative error"]),
            (["explain", model, file], "The strongest predictive influence", ["Who leads whom"]),
        ];
        foreach (var (command, verdict, charts) in reports)
        {
            _ = (await RunAsync([.. command, "--report", page])).Text;
            await using Tab tab = await Tab.OpenAsync(new Uri(page).AbsoluteUri);

            await tab.DrawsAsync(charts);
            await tab.SeesAsync(Hostile);
            Assert.StartsWith(verdict, await tab.Page.Locator("main").InnerTextAsync());
        }
    }

    [Fact]
    public async Task A_report_names_its_file_and_settings_and_ticks_a_monthly_chart_in_months()
    {
        string page = Folder.PathOf("report.html"), log = Folder.Write("plans.csv", MadePlans.Log(2, ..4));
        _ = (await RunAsync(["replay", log, .. MadePlans.Columns, "--loss", "mae", "--tolerance", "0.1", "--report", page])).Text;
        await using Tab tab = await Tab.OpenAsync(new Uri(page).AbsoluteUri);
        await tab.Page.AddInitScriptAsync(
            "window.drawn = []; const { prototype } = CanvasRenderingContext2D; prototype.fillText = text => drawn.push(`${text}`);");

        await tab.Page.ReloadAsync();

        await tab.DrawsAsync("Forecasts against actuals", "Cumulative error", "By lead");
        await tab.SeesAsync("replay plans.csv");
        await tab.SeesAsync("actuals in 'sold'; forecasts in 'plan'; horizon 3 steps of P1M; delay 0 steps; loss mae; tolerance 10.0%");
        string[] drawn = await tab.Page.EvaluateAsync<string[]>("drawn");
        Assert.Contains("Mar 2020", drawn);
        Assert.DoesNotContain(drawn, text => text is "Mon" or "Sat" or "Sun" or "1.2");
    }

    [Fact]
    public async Task A_report_draws_a_fan_and_its_calibration_and_opens_a_total()
    {
        string page = Folder.PathOf("report.html"), sets = Folder.Write("sets.csv", MadePlans.Quantiles(3, 20));
        _ = (await RunAsync("replay", sets, "--id", "sku", "--actual", "sold", "--horizon", "1", "--report", page)).Text;
        await using Tab tab = await Tab.OpenAsync(new Uri(page).AbsoluteUri, width: 390);
        await tab.DrawsAsync("Calibration");
        await tab.SeesAsync("10 to 90%", "Forecasts against actuals");

        _ = (await RunAsync(["replay", Folder.Write("log.csv", MadePlans.Log(4, ..9)), .. MadePlans.Columns, "--sum-by", "family", "--report", page])).Text;
        await tab.Page.ReloadAsync();
        await tab.Page.Locator("summary").GetByText("family=odd").ClickAsync();
        await tab.SeesAsync("p3", "From totals to their parts");
    }

    private string HostileFile() => Folder.Write("hostile.csv", (Made.Hourly(Made.Wave(900, 1), Made.Wave(900, 2)) with { Names = [Hostile, "=b"] }).ToCsv());
}
