using System.Net.Http.Json;
using ForecastService.Api.Hosting;
using ForecastService.Api.Streams;
using ForecastService.Client;
using ForecastService.Core.Streams;
using Microsoft.Playwright;

namespace ForecastService.Cli.Tests.Dashboard;

/// <summary>Living with a stream: its cycles, its troubles and its audit log.</summary>
public class StreamPageTests : CommandTest
{
    private const string Hostile = "<img src=x onerror=alert(1)>_with_a_very_long_name_that_has_nowhere_to_break_at_all";

    [Fact]
    public async Task On_a_phone_a_fleets_cycle_comes_back_corrected_and_opens_with_its_largest_change_first()
    {
        string url = await BackfillAsync(products: 30, cycles: 12), cycle = MadePlans.Log(30, ..13);
        await using Tab tab = await Tab.OpenAsync(url, "/#/streams/plans", width: 390);

        await tab.SeesAsync("It learnt from 12 past forecasts", "What history showed");
        await tab.DropAsync(("january.csv", cycle));
        await tab.Field("Actual").SelectOptionAsync("sold");
        await tab.Field("Your forecast").SelectOptionAsync("plan");
        await tab.ClickAsync("Correct it");
        await tab.SeesAsync("The last forecast came", "This cycle");
        string saved = await tab.DownloadAsync("Download CSV");
        await tab.IsPlainAsync();

        await tab.ClickAsync("Do the same from a program", "summary");
        await tab.SeesAsync("actual=\"sold\", forecast=\"plan\", id=\"sku\")", "This cycle");
        string shown = (await tab.Page.GetByLabel("curl").InnerTextAsync()).Split('\'')[^2];
        using var request = new HttpRequestMessage(HttpMethod.Post, $"{shown}&reasons=true") { Content = new StringContent(cycle, null, "text/csv") };
        request.Headers.Accept.ParseAdd("text/csv");
        Assert.Equal(saved, await (await Http.SendAsync(request, Token)).Content.ReadAsStringAsync(Token));

        await tab.Field("Day forecast").FillAsync(MadePlans.Month(14)[..7]);
        await tab.ClickAsync("Find");
        await tab.Card("Records").GetByText($"Forecast from {MadePlans.Month(13)}").ClickAsync();
        await tab.SeesAsync("1 to 25 of 90", "Changes");
        string[][] rows = [.. saved.TrimEnd().Split('\n').Select(row => row.Split(','))];
        double Value(string[] row, string column) => double.Parse(row[Array.IndexOf(rows[0], column)], null);
        string[] largest = rows[1..].MaxBy(row => Math.Abs(Value(row, "forecast") - Value(row, "baseline")));
        IReadOnlyList<string> first = await tab.Page.Locator("tbody tr").First.Locator("td").AllInnerTextsAsync();
        Assert.Equal((largest[0], Value(largest, "baseline")), (first[0], double.Parse(first[2], null)));
        Assert.Equal(Value(largest, "forecast"), double.Parse(first[3], null), tolerance: 0.01);
        Assert.Contains("high", first[5]);
        await tab.Field("Search").FillAsync("p17");
        await Assertions.Expect(tab.Card("Changes").Locator("tbody tr")).ToHaveCountAsync(3);
        await tab.DrawsAsync("Against its actuals");
        await tab.IsPlainAsync();
    }

    [Fact]
    public async Task A_file_that_may_be_actuals_is_asked_about_before_it_reaches_the_stream()
    {
        string url = await BackfillAsync(products: 2, cycles: 12);
        await PostAsync($"{url}/v1/streams/plans/forecasts?{MadePlans.Query}", new StringContent(MadePlans.Log(2, ..13), null, "text/csv"));
        await using Tab tab = await Tab.OpenAsync(url, "/#/streams/plans");

        await tab.DropAsync(("sold.csv", $"sku,month,sold\np0,{MadePlans.Month(13)},100\np1,{MadePlans.Month(13)},200\n"));
        await tab.SeesAsync("What does this file hold?", "This cycle");
        await tab.Page.GetByLabel("sold.csv").SelectOptionAsync("actuals");
        await tab.Field("Series by").SelectOptionAsync("sku");
        await tab.ClickAsync("Send the actuals");

        // Each product has one live forecast of that month.
        await tab.SeesAsync("sold.csv gave the actuals of 2 forecast values", "This cycle");
        await tab.SeesAsync("correction has lowered the total absolute error");
    }

    [Fact]
    public async Task The_ceiling_of_the_chart_includes_what_history_earned()
    {
        string url = await BackfillAsync(products: 1, cycles: 20);
        await PostAsync($"{url}/v1/streams/plans/forecasts?{MadePlans.Query}", new StringContent(MadePlans.Log(1, ..24), null, "text/csv"));
        await using Tab tab = await Tab.OpenAsync(url);
        await tab.Page.EvaluateAsync("() => { window.lines = {}; uPlot = new Proxy(uPlot, { construct(made, [options, data, host]) { " +
            "options.series.forEach((own, i) => lines[own.label] = data[i].at(-1)); return new made(options, data, host); } }); }");

        await tab.ClickAsync("plans");
        await tab.DrawsAsync("Cumulative error");

        // Each of the history's 60 values is a fifth too high, was served unchanged, and earned 5% of its error.
        double history = (from cycle in Enumerable.Range(0, 20) from lead in Enumerable.Range(1, 3) select Math.Abs(120 - MadePlans.Sold(0, cycle + lead))).Sum();
        double live = (from cycle in Enumerable.Range(20, 4) from month in Enumerable.Range(cycle + 1, 23 - cycle) select Math.Abs(120 - MadePlans.Sold(0, month))).Sum();
        Assert.Equal(0.05 * history + 1.05 * live, await tab.Page.EvaluateAsync<double>("lines.Ceiling"), tolerance: 0.01);
    }

    [Fact]
    public async Task On_a_phone_a_stream_is_drawn_takes_feedback_and_has_its_audit_log_paged_and_exported()
    {
        ForecastHost host = await ServeAsync();
        await Weekends.PlayAsync(host, days: 56, Hostile);
        await using Tab tab = await Tab.OpenAsync(host.Urls[0], width: 390);

        await tab.ClickAsync("site");
        await tab.DrawsAsync("Forecasts against actuals", "Cumulative error");
        await tab.SeesAsync(Hostile, "Latest events");
        await tab.Field("Remark").FillAsync("peaks are 10% too low on weekends");
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.SeesAsync("Withdraw", "Feedback");
        await tab.IsPlainAsync();
        await tab.ClickAsync("Withdraw");
        await tab.SeesAsync("No remark is in force", "Feedback");

        await tab.ClickAsync("This stream's audit log");
        await tab.SeesAsync("Remark withdrawn: peaks are");
        await tab.IsPlainAsync();
        await tab.Field("Kind").SelectOptionAsync("forecast");
        await tab.ClickAsync("Filter");
        await Assertions.Expect(tab.Card("Records")).Not.ToContainTextAsync("withdrawn");
        await tab.ClickAsync("Older");
        await Assertions.Expect(tab.Page.Locator("tbody tr")).ToHaveCountAsync(56 - 50);
        Assert.Equal(1 + 56 * 24, (await tab.DownloadAsync("Export CSV")).TrimEnd().Split('\n').Length);
    }

    [Fact]
    public async Task Changes_ask_first_and_the_audit_log_tells_them_in_words_with_names_generations_and_replacements()
    {
        string url = (await ServeAsync(null, ("Auth:AdminKey", AdminKey))).Urls[0];
        using var admin = new ForecastClient(new Uri(url), new ClientOptions { Key = AdminKey });
        var settings = new StreamOptions { Variables = ["load"], Horizon = 1, Frequency = "step" };
        await admin.PutStreamAsync("site", settings, Token);
        await using Tab tab = await Tab.OpenAsync(url, "/#/streams/site");
        await tab.SignInAsync((await admin.CreateKeyAsync("night shift", ["admin"], Token)).Key);

        await tab.SeesAsync("No forecast has come yet");
        await tab.TabToAsync("Pause");
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.SeesAsync("Give forecasts back unchanged?");
        await tab.Page.Keyboard.PressAsync("Escape");
        Assert.False((await admin.GetStreamAsync("site", Token)).Paused);
        await tab.ConfirmAsync("Pause");
        await tab.SeesAsync("Resume");
        await tab.Field("New variable").FillAsync(" pump ");
        await tab.ConfirmAsync("Add");
        await tab.SeesAsync("2 variables");
        Assert.Equal(["load", "pump"], (await admin.GetStreamAsync("site", Token)).Settings.Variables);
        await tab.ConfirmAsync("Retire");
        await tab.SeesAsync("Retired", "Variables");
        await tab.ConfirmAsync("Delete");

        await admin.PutStreamAsync("site", settings, Token);
        foreach (int plan in (int[])[5, 6])
        {
            using var request = new HttpRequestMessage(HttpMethod.Post, $"{url}/v1/streams/site/forecasts");
            request.Content = JsonContent.Create(new { end = 3, baseline = new { load = (int[])[plan] }, replace = plan == 6 });
            request.Headers.Authorization = new("Bearer", AdminKey);
            (await Http.SendAsync(request, Token)).EnsureSuccessStatusCode();
        }

        await tab.ClickAsync("Audit log");
        await tab.Field("Stream").FillAsync("site 17");
        await tab.ClickAsync("Filter");
        await tab.SeesAsync("names have no spaces", "Records");
        tab.Excuse(400);
        await tab.Field("Stream").FillAsync("site");
        await tab.ClickAsync("Filter");
        await tab.SeesAsync("site, generation 1\tnight shift\tPaused", "Records");
        await tab.SeesAsync("Added pump", "Records");
        ILocator forecasts = tab.Page.Locator("tbody tr").Filter(new() { HasText = "Forecast from" });
        Assert.Equal([false, true], (await forecasts.AllInnerTextsAsync()).Select(row => row.Contains("Replaced")));
        await forecasts.Last.GetByRole(AriaRole.Link).ClickAsync();
        await tab.SeesAsync("This forecast was later replaced");
    }

    [Fact]
    public async Task A_stream_that_hurts_says_so_and_can_be_capped_and_paused_without_hiding_it()
    {
        ForecastHost host = await ServeAsync();
        using var client = new ForecastClient(new Uri(host.Urls[0]));
        Replay replay = BiasedForecaster.Replay(100, flipAt: 80);
        var body = new StreamBody { Variables = replay.Series.Names, Horizon = replay.Windows[1] - replay.Windows[0], Frequency = "PT1H" };
        for (int from = 0, to = 81; from == 0 || (await client.GetStreamAsync("site", Token)).Conditions.Count == 0; from = to++)
            await host.ReplayAsync("site", body, replay with { Windows = [.. replay.Windows.Take(from..to)], Until = replay.Windows[to] }, Token);
        await using Tab tab = await Tab.OpenAsync(host.Urls[0], "/#/streams/site");

        await tab.SeesAsync("Hurting, since");
        await tab.SeesAsync("pause the stream or give it a cap");
        Assert.DoesNotContain("gained steadily", await tab.Card("Variables").InnerTextAsync());
        await tab.ClickAsync("Cap the corrections", "summary");
        await tab.Field("Largest correction allowed").FillAsync("2");
        await tab.ConfirmAsync("Cap them");
        await tab.SeesAsync("Corrections are capped at 2.");
        await tab.ConfirmAsync("Pause");
        await tab.SeesAsync("Paused, since");
        await tab.SeesAsync("Hurting, since");
        await tab.IsPlainAsync();
    }

    [Fact]
    public async Task Many_streams_are_paged_searched_and_sorted_and_the_search_outlives_a_visit()
    {
        string url = (await ServeAsync()).Urls[0];
        for (int i = 1; i <= 60; i++)
            await Http.PutAsJsonAsync($"{url}/v1/streams/meter-{i}", new { variables = (string[])["load"], horizon = 1, frequency = "step" }, Token);
        await using Tab tab = await Tab.OpenAsync(url, "/#/streams/", width: 390);
        ILocator names = tab.Card("Streams").Locator("tbody a");

        await tab.SeesAsync("1 to 25 of 60");
        await tab.Field("Sort by").SelectOptionAsync("Name");
        await tab.ClickAsync("Next");
        await Assertions.Expect(names.First).ToHaveTextAsync("meter-26");
        await tab.Field("Search").FillAsync("meter-6");
        await tab.ClickAsync("meter-60");
        await tab.SeesAsync("This cycle");
        await tab.Page.GoBackAsync();
        await tab.SeesAsync("60 streams");
        await Assertions.Expect(names).ToHaveTextAsync(["meter-6", "meter-60"]);
        await tab.IsPlainAsync();
    }

    private async Task<string> BackfillAsync(int products, int cycles)
    {
        string url = (await ServeAsync()).Urls[0], log = Folder.Write("log.csv", MadePlans.Log(products, ..cycles));
        _ = (await RunAsync(["backfill", log, .. MadePlans.Columns, "--loss", "mae", "--stream", "plans", "--server", url])).Text;
        return url;
    }
}
