namespace ForecastService.Cli.Tests.Ahead;

public class BacktestTests : AheadTest
{
    private static string Shops(int days, Func<DateOnly, double> first = null) =>
        Shop.Header + Shop.Rows("a", first ?? Shop.Weekly(100), to: days) + Shop.Rows("b", Shop.Weekly(20), to: days);

    [Fact]
    public async Task Each_origin_gives_what_the_file_cut_there_gives_whatever_comes_after()
    {
        DateOnly jump = Shop.First.AddDays(56);

        var (_, rows) = await TableAsync(Shops(60, day => Shop.Weekly(day < jump ? 100 : 900)(day)), "--horizon 2 --backtest 2 --every 2");

        JsonNode then = (await AheadAsync(Shops(56), "--horizon 2")).Json;
        Assert.Equal(["2023-02-25", "2023-02-27"], rows.Select(row => row["cutoff"]).Distinct());
        Assert.Equal(then["forecast"]["a"].Numbers(), rows[..2].Select(row => Number(row["forecast"])));
    }

    [Fact]
    public async Task The_record_can_be_worked_out_from_its_rows_and_those_replay()
    {
        string csv = Shops(60);
        var sales = csv.Split('\n')[1..^1].Select(line => line.Split(',')).ToLookup(cells => cells[0], cells => Number(cells[2]));

        var (reply, rows) = await TableAsync(csv, "--horizon 2 --backtest 3");

        int Day(string date) => DateOnly.ParseExact(date, "O").DayNumber - Shop.First.DayNumber;
        double Error(Dictionary<string, string> row) => Number(row["forecast"]) - Number(row["y"]);
        double Miss(Dictionary<string, string> row, int day) => Math.Abs(sales[row["unique_id"]].ElementAt(day) - Number(row["y"]));
        double Scale(Dictionary<string, string> row) => sales[row["unique_id"]].Take(Day(row["cutoff"]) + 1).ToArray() is var past
            ? past.Skip(7).Zip(past, (a, b) => Math.Abs(a - b)).Average()
            : 0;
        JsonNode all = reply["backtest"]["overall"];
        double size = rows.Sum(row => Number(row["y"]));
        Assert.Equal(12, rows.Length);
        Assert.Equal(rows.Sum(row => Math.Abs(Error(row))) / size, all.At("forecast.wape"), 1e-9);
        Assert.Equal(rows.Sum(Error) / size, all.At("forecast.bias"), 1e-9);
        Assert.Equal(rows.Average(row => Math.Abs(Error(row)) / Scale(row)), all.At("forecast.mase"), 1e-9);
        Assert.Equal(rows.Average(row => Miss(row, Day(row["cutoff"]))), all.At("naive.mae"), 1e-9);
        Assert.Equal(rows.Average(row => Miss(row, Day(row["ds"]) - 7)), all.At("seasonalNaive.mae"), 1e-9);
        Assert.Equal(
            rows.Count(row => Number(row["lo-80"]) <= Number(row["y"]) && Number(row["y"]) <= Number(row["hi-80"])) / 12.0,
            all.At("coverage.80"),
            1e-9);
        Assert.Equal(rows.Where((_, i) => i % 2 == 1).Average(row => Math.Abs(Error(row))), reply["backtest"]["leads"][1].At("forecast.mae"), 1e-9);
        Assert.Equal(["a", "b"], reply["backtest"]["series"].AsArray().Select(row => (string)row["name"]).Order());
        Assert.Equal(0, (await RunAsync("replay", Folder.PathOf("out.csv"), "--actual", "y", "--forecast", "forecast")).Exit);
    }

    [Theory]
    [InlineData("--horizon 2 --backtest 9", "room for 5 origins")]
    [InlineData("--horizon 2 --backtest 0", "from 1 to 1000")]
    [InlineData("--horizon 2 --every 2", "Add --backtest")]
    public async Task A_backtest_that_cannot_be_run_is_refused(string options, string words) =>
        Assert.Contains(words, (await AheadAsync(Shops(12), options)).Refusal);
}
