using ForecastService.Client;
using Microsoft.Playwright;

namespace ForecastService.Cli.Tests.Dashboard;

public class ModelPageTests : CommandTest
{
    private const string Hostile = "<img src=x onerror=alert(1)>";

    [Fact]
    public async Task A_model_is_drawn_tried_on_a_file_and_promoted_only_after_a_warning_if_a_stream_would_stop()
    {
        string file = Folder.Write("hostile.csv", (Made.Hourly(Made.Wave(900, 1), Made.Wave(900, 2)) with { Names = [Hostile, "=b"] }).ToCsv());
        string url = (await ServeAsync(await TrainAsync(file, "plant", "--horizon", "6", "--context", "24", "--baseline", "naive", "--without", "mlp"))).Urls[0];
        string shorter = await TrainAsync(file, "second", "--horizon", "4", "--context", "24", "--baseline", "naive", "--without", "encoder,mlp");
        _ = (await RunAsync("push", shorter, "--name", "plant", "--server", url)).Text;
        using var client = new ForecastClient(new Uri(url));
        await client.PutStreamAsync("site", new StreamOptions { Model = "plant" }, Token);
        await using Tab tab = await Tab.OpenAsync(url);

        await tab.ClickAsync("plant");
        await tab.DrawsAsync("Latest forecast", "Where the firewall is open", "Who leads whom");
        await tab.IsPlainAsync();
        await tab.Card("Where the firewall is open").GetByRole(AriaRole.Img).PressAsync("ArrowRight");
        await tab.SeesAsync($"{Hostile}, step 2: gain", "Where the firewall is open");

        await tab.DropAsync(("other.csv", "time,c\n2024-01-01,1\n2024-01-02,2\n2024-01-03,3\n"));
        await tab.SeesAsync($"no variable '{Hostile}'");
        tab.Excuse(400);
        await tab.DropAsync(("load.csv", File.ReadAllText(file)));
        await tab.DrawsAsync("Forecast from a file");
        _ = (await RunAsync("predict", Folder.PathOf("plant.forecast"), file, "--level", "90", "--out", Folder.PathOf("out.csv"))).Text;
        Assert.Equal(File.ReadAllText(Folder.PathOf("out.csv")), await tab.DownloadAsync("Download CSV"));

        await tab.ClickAsync("Promote");
        await tab.SeesAsync("than these streams need: 'site'");
        Assert.Equal(1, (await client.GetModelAsync("plant", cancellation: Token)).LiveVersion);
        await tab.ClickAsync("Yes, promote");
        await tab.SeesAsync("Version 2, live");
        await tab.ClickAsync("Overview");
        await tab.SeesAsync("Its model no longer fits", "Streams");
        await tab.Page.GoBackAsync();
        await tab.ClickAsync("Roll back");
        await tab.SeesAsync("Version 1, live");

        await tab.ClickAsync("Version 2");
        await tab.SeesAsync("Version 2, not live");
        await tab.ConfirmAsync("Delete");
        await tab.SeesAsync("Version 1, live");
        await tab.SeesAsync("Version 2 is deleted");
    }
}
