using ForecastService.Client;
using Microsoft.Playwright;

namespace ForecastService.Cli.Tests.Dashboard;

/// <summary>What people do with a file, mistakes included.</summary>
public class FilePageTests : CommandTest
{
    private static readonly (string Name, string Text) Log = ("log.csv", MadeLog.DayAhead(40));

    [Theory]
    [InlineData(1200)]
    [InlineData(390)]
    public async Task A_log_gets_a_verdict_and_only_the_choices_on_show_are_downloaded_or_go_live(int width)
    {
        string url = (await ServeAsync()).Urls[0];
        using var client = new ForecastClient(new Uri(url));
        await using Tab tab = await Tab.OpenAsync(url, width: width);

        await tab.DropAsync(("log.csv", Log.Text.Replace("load,plan", "<b>load,<b>load_forecast")));
        await tab.SeesAsync("The correction lowered", "Verdict");
        await tab.Field("Delay, in steps").FillAsync("20");
        await tab.Field("What counts as error").SelectOptionAsync("mae");
        await tab.SeesAsync("out of date", "Verdict");
        Assert.Equal(0, await tab.Page.GetByText("Make it a stream").Or(tab.Page.GetByText("Download CSV")).CountAsync());

        await tab.ClickAsync("Overview");
        await tab.ClickAsync("Try a file");
        await Assertions.Expect(tab.Field("Delay, in steps")).ToHaveValueAsync("20");
        await tab.ClickAsync("Get the verdict");
        await tab.Field("Stream's name").FillAsync("my site");
        await tab.SeesAsync("with no spaces", "Go live");
        await tab.DrawsAsync("Forecasts against actuals", "Cumulative error", "By lead");
        await tab.IsPlainAsync();

        string verdict = await tab.Card("Verdict").Locator(".lead").InnerTextAsync();
        await tab.Field("Stream's name").FillAsync("site");
        Task<IDownload> download = tab.Page.WaitForDownloadAsync();
        await tab.ClickAsync("Download CSV");
        await tab.ClickAsync("Make it a stream");
        await tab.ClickAsync("Open the stream");
        Assert.Equal(1 + 40 * 24, File.ReadAllLines(await (await download).PathAsync()).Length);
        await tab.SeesAsync(verdict, "What history showed");
        await tab.SeesAsync("enough to correct the next forecast", "What history showed");
        await tab.SeesAsync($"expected to start at {MadeLog.Time(41 * 24)[..10]}", "This cycle");
        await tab.IsPlainAsync();
        StreamOptions settings = (await client.GetStreamAsync("site", Token)).Settings;
        Assert.Equal(("<b>load", 20, "mae"), (settings.Variables.Single(), settings.Delay, settings.Loss));
    }

    [Fact]
    public async Task Two_files_are_asked_about_the_form_keeps_its_values_and_a_new_log_leaves_old_actuals_behind()
    {
        string[][] rows = [.. Log.Text.TrimEnd().Split('\n').Select(row => row.Split(','))];
        (string, string) plans = ("plans.csv", string.Join('\n', rows.Select(row => $"{row[0]},{row[1]},{row[3]}")));
        string meters = string.Join('\n', rows.Select((row, i) => $"{row[1]},{(i == 0 ? "load" : $"9{row[3]}")}"));
        await using Tab tab = await Tab.OpenAsync((await ServeAsync()).Urls[0]);

        await tab.DropAsync(plans, ("meters.csv", meters));
        await tab.SeesAsync("What does each file hold?");
        await tab.Page.GetByLabel("plans.csv").SelectOptionAsync("forecasts");
        await tab.Page.GetByLabel("meters.csv").SelectOptionAsync("actuals");
        await tab.SeesAsync("For plans.csv and meters.csv", "Verdict");

        await tab.DropAsync(plans);
        await tab.Field("Delay, in steps").FillAsync("30");
        await tab.Page.GetByLabel("Add a file of actuals").SetInputFilesAsync(Folder.Write("later.csv", meters));
        await tab.SeesAsync("For plans.csv and later.csv", "Verdict");
        await Assertions.Expect(tab.Field("Delay, in steps")).ToHaveValueAsync("30");

        await tab.DropAsync(Log);
        JsonNode alone = (await RunAsync(["replay", Folder.Write(Log.Name, Log.Text), .. MadeLog.Columns, "--json"])).Json;
        await tab.SeesAsync((string)alone["summary"]["verdict"], "Verdict");
    }

    [Fact]
    public async Task A_file_that_is_empty_too_large_or_ambiguous_is_named_with_a_way_out_and_can_be_mended()
    {
        await using Tab tab = await Tab.OpenAsync((await ServeAsync(null, ("Limits:BodyBytes", "1048576"))).Urls[0], "/#/try");
        Task ChooseAsync(string text) => tab.Page.Locator(".drop input").SetInputFilesAsync(Folder.Write("log.csv", text));

        await ChooseAsync("");
        await tab.SeesAsync("log.csv is empty. Export it again");
        await ChooseAsync(new string('1', 2 << 20));
        await tab.SeesAsync("That is 2 MB, and this service takes 1 MB at once. Save it as Parquet");
        await ChooseAsync("time,sales\n2024-01-01,1\nyesterday,2\n2024-01-03,3\n2024-01-04,3\n");
        await tab.Field("Steps ahead").FillAsync("2");
        await tab.ClickAsync("Get the forecast");
        await tab.SeesAsync("log.csv could not be used.");
        await tab.IsPlainAsync();
        tab.Excuse(400);
        await ChooseAsync(Log.Text);
        await tab.SeesAsync("The correction lowered", "Verdict");
    }

    [Fact]
    public async Task By_keyboard_history_gets_a_forecast_its_record_and_the_commands_rows_and_long_work_can_be_cancelled()
    {
        string file = Folder.Write("sales.csv", string.Join('\n', Enumerable.Range(0, 48)
            .Select(month => FormattableString.Invariant($"{MadePlans.Month(month)},{MadePlans.Sold(0, month)}")).Prepend("month,sales")));
        await using Tab tab = await Tab.OpenAsync((await ServeAsync()).Urls[0], "/#/try", width: 390);
        IKeyboard keys = tab.Page.Keyboard;

        // The first listener makes the browser hand its chooser over, and a key press does not wait for that.
        tab.Page.FileChooser += (_, _) => { };
        await tab.SeesAsync("Start from a file");
        await tab.TabToAsync("Drop CSV, Excel or Parquet files here, or choose them");
        await (await tab.Page.RunAndWaitForFileChooserAsync(() => keys.PressAsync("Space"))).SetFilesAsync(file);
        await tab.SeesAsync("Get the forecast");
        await tab.TabToAsync("Steps ahead");
        await keys.TypeAsync("3\n");
        await tab.SeesAsync("Choosing and fitting a model");
        await tab.ClickAsync("Cancel");
        await tab.SeesAsync("Cancelled.");

        await tab.TabToAsync("Get the forecast");
        await keys.PressAsync("Enter");
        await tab.DrawsAsync("Forecast");
        await tab.SeesAsync("From the origins", "Its record, by steps ahead");
        await tab.ClickAsync("The numbers", "summary");
        await tab.IsPlainAsync();
        Assert.True(await tab.Card("Forecast").Locator("td").Last.EvaluateAsync<bool>("td => td.getBoundingClientRect().right <= innerWidth"));
        _ = (await RunAsync("ahead", file, "--horizon", "3", "--level", "80", "--out", Folder.PathOf("out.csv"))).Text;
        Assert.Equal(File.ReadAllText(Folder.PathOf("out.csv")), await tab.DownloadAsync("Download CSV"));
    }

    [Fact]
    public async Task A_log_with_a_column_for_each_quantile_gets_its_verdict_unasked()
    {
        IEnumerable<string> rows = Enumerable.Range(0, 30)
            .Select(month => FormattableString.Invariant($"{MadePlans.Month(month)},{MadePlans.Month(month + 1)},{MadePlans.Sold(0, month)},110,120,130"));
        await using Tab tab = await Tab.OpenAsync((await ServeAsync()).Urls[0]);

        await tab.DropAsync(("sets.csv", string.Join('\n', rows.Prepend("cutoff,month,load,p10,p50,p90"))));

        await tab.SeesAsync("lowered pinball loss", "Verdict");
        await tab.DrawsAsync("Calibration");
    }

    [Fact]
    public async Task In_firefox_a_log_goes_up_and_the_commands_rows_come_down()
    {
        string script = Path.Combine(Repository.Root, "tests/ForecastService.Cli.Tests/Dashboard/firefox.mjs"), log = Folder.Write(Log.Name, Log.Text);

        Outcome browser = await Programs.RunAsync(
            Programs.Find("node"), [script, Programs.Find("firefox-esr", "firefox"), (await ServeAsync()).Urls[0], log, Folder.Root]);

        Assert.StartsWith("The correction lowered", browser.Text);
        _ = (await RunAsync(["replay", log, .. MadeLog.Columns, "--reasons", "--out", Folder.PathOf("out.csv")])).Text;
        Assert.Equal(File.ReadAllText(Folder.PathOf("out.csv")), File.ReadAllText(Folder.PathOf("log-corrected.csv")));
    }

    [Fact]
    public async Task Two_costs_a_cap_and_totals_reach_the_stream_and_a_taken_name_is_refused()
    {
        string url = (await ServeAsync()).Urls[0];
        using var client = new ForecastClient(new Uri(url));
        await client.PutStreamAsync("taken", new StreamOptions { Variables = ["load"], Horizon = 1, Frequency = "step" }, Token);
        await using Tab tab = await Tab.OpenAsync(url);

        await tab.DropAsync(("plans.csv", MadePlans.Log(4, ..12)));
        await tab.SeesAsync("Get the verdict");
        await tab.Field("Actual").SelectOptionAsync("sold");
        await tab.Field("Your forecast").SelectOptionAsync("plan");
        await tab.Field("What counts as error").SelectOptionAsync("costs");
        await tab.Field("Cost of a unit too low").FillAsync("4");
        await tab.Field("Largest correction allowed").FillAsync("5%");
        await tab.Field("Totals by").SelectOptionAsync("family");
        await tab.ClickAsync("Get the verdict");
        await tab.SeesAsync("family=odd", "From totals to their parts");
        await tab.IsPlainAsync();
        await tab.Field("Stream's name").FillAsync("taken");
        await tab.ClickAsync("Make it a stream");
        await tab.SeesAsync("There is already a stream named 'taken'", "Go live");
        tab.Excuse(409);
        await tab.Field("Stream's name").FillAsync("plans");
        await tab.ClickAsync("Make it a stream");
        await tab.ClickAsync("Open the stream");

        await tab.SeesAsync("Corrections are capped at 5%");
        StreamOptions settings = (await client.GetStreamAsync("plans", Token)).Settings;
        Assert.Equal("quantile:0.8", settings.Loss);
        Assert.Equal(["p1", "p3"], settings.Totals["family=odd"]);
    }
}
