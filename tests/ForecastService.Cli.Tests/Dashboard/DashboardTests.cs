namespace ForecastService.Cli.Tests.Dashboard;

public class DashboardTests : CommandTest
{
    private const string Hostile = "<img src=x onerror=alert(1)>";

    [Fact]
    public async Task An_empty_service_says_what_to_do_under_a_strict_policy()
    {
        string url = (await ServeAsync()).Urls[0];
        await using Tab tab = await Tab.OpenAsync(url);

        await tab.SeesAsync("Drop CSV, Excel or Parquet files here");
        await tab.IsPlainAsync();
        Assert.StartsWith("default-src 'none'; script-src 'self'; style-src 'self';", (await Http.GetAsync(url, Token)).Headers.GetValues("Content-Security-Policy").Single());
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
