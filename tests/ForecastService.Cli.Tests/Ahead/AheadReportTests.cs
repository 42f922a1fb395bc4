using ForecastService.Cli.Tests.Dashboard;

namespace ForecastService.Cli.Tests.Ahead;

public class AheadReportTests : AheadTest
{
    [Fact]
    public async Task The_report_has_the_numbers_of_the_file_at_every_level()
    {
        string page = Folder.PathOf("report.html"), csv = Folder.PathOf("out.csv");
        string file = Folder.Write("in.csv", Shop.Header + Shop.Rows("a", Shop.Weekly(1_238_000), to: 100));
        _ = (await RunAsync("ahead", file, "--horizon", "2", "--level", "80", "--level", "95", "--quantiles", "0.7", "--out", csv, "--report", page)).Text;
        await using Tab tab = await Tab.OpenAsync(new Uri(page).AbsoluteUri);

        await tab.DrawsAsync("Forecast");
        await tab.Page.GetByText("The numbers").ClickAsync();

        Assert.Equal(
            ["Time", "Baseline", "Forecast", "Low, 80%", "High, 80%", "Low, 95%", "High, 95%", "Quantile 0.7"],
            await tab.Page.Locator("details th").AllTextContentsAsync());
        Assert.Equal(
            File.ReadLines(csv).Skip(1).SelectMany(line => line.Split(',')[4..]).Select(Number),
            (await tab.Page.Locator("details td.number").AllTextContentsAsync()).Select(Number));
    }
}
