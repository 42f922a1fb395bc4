using System.IO.Compression;
using System.Xml.Linq;

namespace ForecastService.Cli.Tests.Streams;

public class VerdictTests : CommandTest
{
    private string Out => Folder.PathOf("out.csv");

    [Theory]
    [InlineData("replay", 2)]
    [InlineData("replay", 1)]
    [InlineData("backtest", 2)]
    public async Task Each_figure_of_the_summary_follows_from_the_rows(string command, int power)
    {
        string waves = Folder.Write("w.csv", Made.Hourly(Made.Wave(900, 1), [.. Made.Wave(900, 2, noise: 9).Select(value => 50 * value)]).ToCsv());
        string[] input = command == "backtest"
            ? [await TrainAsync(waves), waves]
            : [Folder.Write("log.csv", MadePlans.Log(5, ..60)), .. MadePlans.Columns, "--loss", power == 1 ? "mae" : "mse"];

        JsonNode summary = (await RunAsync([command, .. input, "--out", Out, "--json"])).Json["summary"];

        CsvRow[] rows = [.. CsvRow.Read(Out).Where(row => !double.IsNaN(row.Y))];
        double Before(CsvRow row) => Math.Pow(Math.Abs(row.Baseline - row.Y), power);
        double After(CsvRow row) => Math.Pow(Math.Abs(row.Forecast - row.Y), power);
        double size = rows.Sum(row => Math.Abs(row.Y));
        var worst = rows.GroupBy(row => row["cutoff"]).MaxBy(each => each.Sum(After) - each.Sum(Before));
        Assert.True(summary.At("gain") > 0.1);
        Assert.All(
            new Dictionary<string, double>
            {
                ["gain"] = 1 - rows.Sum(After) / rows.Sum(Before),
                ["wape.baseline"] = rows.Sum(row => Math.Abs(row.Baseline - row.Y)) / size,
                ["wape.corrected"] = rows.Sum(row => Math.Abs(row.Forecast - row.Y)) / size,
                ["bias.baseline"] = rows.Sum(row => row.Baseline - row.Y) / size,
                ["bias.corrected"] = rows.Sum(row => row.Forecast - row.Y) / size,
                ["worseShare"] = rows.Average(row => After(row) > Before(row) ? 1 : 0),
                ["largestCorrection.size"] = rows.Max(row => Math.Abs(row.Forecast - row.Baseline)),
                ["worstForecast.gain"] = 1 - worst.Sum(After) / worst.Sum(Before),
            },
            figure => Assert.Equal(figure.Value, summary.At(figure.Key), 1e-9));
    }

    [Fact]
    public async Task The_verdict_comes_first_and_advises_a_switch_to_a_better_rival()
    {
        double[] load = Made.Wave(2400, 1), noise = Made.Wave(2400, 9, noise: 10), wave = Made.Wave(2400, 9, noise: 0);
        string file = Folder.Write("log.csv", Made.Hourly(load, Made.Column(2400, t => load[t] + noise[t] - wave[t]), Made.Wave(2400, 1, noise: 1.9)).ToCsv());
        string[] command = ["replay", file, "--actual", "a", "--horizon", "24", "--anchor", Made.First];

        string said = (await RunAsync([.. command, "--forecast", "b", "--rival", "c"])).Text;

        Assert.StartsWith("The correction lowered MSE", said);
        Assert.Contains("Consider switching to 'c'", said);
        Assert.DoesNotContain("switching", (await RunAsync([.. command, "--forecast", "c", "--rival", "b"])).Text);
    }

    [Fact]
    public async Task A_workbook_has_the_summary_and_a_sheet_by_lead_variable_and_change()
    {
        string book = Folder.PathOf("verdict.xlsx"), log = Folder.Write("log.csv", MadePlans.Log(30, ..50));

        JsonNode summary = (await RunAsync(["replay", log, .. MadePlans.Columns, "--loss", "mae", "--report", book, "--json"])).Json["summary"];

        using ZipArchive zip = ZipFile.OpenRead(book);
        XElement[] Elements(string entry, string name) =>
            [.. XDocument.Load(zip.GetEntry($"xl/{entry}.xml").Open()).Descendants().Where(element => element.Name.LocalName == name)];
        Assert.Equal(["Summary", "By lead", "By variable", "Largest changes"], Elements("workbook", "sheet").Select(sheet => (string)sheet.Attribute("name")));
        Assert.Equal((string)summary["verdict"], Elements("worksheets/sheet1", "row")[1].Value);
        XElement[] variables = Elements("worksheets/sheet3", "row");
        Assert.Equal((31, 20), (variables.Length, summary["variables"].AsArray().Count));
        Assert.Equal((string)summary["variables"][0]["name"], variables[1].Elements().First().Value);
        Assert.Contains("web page", (await RunAsync("explain", "absent.forecast", log, "--report", book)).Refusal);
    }

    [Fact]
    public async Task Training_gives_the_summary_of_its_test_period()
    {
        string file = Waves(), model = Folder.PathOf("m.forecast"), book = Folder.PathOf("m.xlsx");

        JsonNode trained = (await RunAsync(["train", file, .. Quick, "--baseline", "naive", "--out", model, "--report", book, "--json"])).Json;

        Assert.Equal((await RunAsync("backtest", model, file, "--json")).Json.At("summary.gain"), trained.At("summary.gain"), 1e-6);
        Assert.StartsWith("PK", File.ReadAllText(book), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_backfill_says_how_much_harm_its_credit_allows()
    {
        string[] command = ["backfill", Folder.Write("log.csv", MadePlans.Log(3, ..20)), .. MadePlans.Columns, "--server", (await ServeAsync()).Urls[0]];

        JsonNode reply = (await RunAsync([.. command, "--stream", "a", "--json"])).Json;

        double balance = reply["variables"].AsArray().Sum(variable => variable.At("balance"));
        Assert.Contains(FormattableString.Invariant($"on top of that {Core.Faults.Wording.Number(balance)} "), (string)reply["findings"].AsArray()[^1]);
        Assert.Matches(@"(?s)Your forecasts run (19|20)\.\d% high.*earned no credit", (await RunAsync([.. command, "--stream", "b", "--credit", "false"])).Text);
    }
}
