namespace ForecastService.Cli.Tests.Streams;

public class CorrectTests : CommandTest
{
    private static readonly string[] Options = [.. MadePlans.Columns, "--loss", "mae"];

    private string Out => Folder.PathOf("out.csv");

    [Fact]
    public async Task Without_a_server_the_latest_cycle_is_written_and_the_history_gives_the_verdict()
    {
        string said = (await RunAsync(["correct", Folder.Write("log.csv", MadePlans.Log(4, ..40)), .. Options, "--out", Out])).Text;

        CsvRow[] rows = CsvRow.Read(Out);
        Assert.Equal(12, rows.Length);
        Assert.All(rows, row => Assert.Equal((MadePlans.Month(39), ""), (row["cutoff"], row["y"])));
        Assert.All(rows, row => Assert.InRange(row.Forecast / row.Baseline, 0.78, 0.95));
        Assert.Matches("(?s)^Corrected 12 of 12 values.*The correction lowered MAE by .* on the history", said);
    }

    [Theory]
    [InlineData(24, 24)]
    [InlineData(5, 5, "--anchor", Made.First)]
    public async Task Without_times_of_issue_the_last_rows_are_the_forecast(int rows, int written, params string[] anchor)
    {
        int length = 40 * 24 + rows;
        double[] load = Made.Wave(length, 1);
        string file = Folder.Write("log.csv", Made.Hourly(
            Made.Column(length, t => t < 40 * 24 ? load[t] : double.NaN), Made.Column(length, t => load[t] + 5)).ToCsv());

        string[] columns = ["--actual", "a", "--forecast", "b", "--horizon", "24"];
        _ = (await RunAsync(["correct", file, .. columns, "--loss", "mae", "--out", Out, .. anchor])).Text;

        Assert.Equal(load[^written..], CsvRow.Read(Out).Select(row => row.Forecast), (actual, served) => Math.Abs(actual - served) < 2.5);
    }

    [Fact]
    public async Task Replay_scores_and_writes_only_what_starts_at_or_after_the_live_time()
    {
        string[] command = ["replay", Folder.Write("log.csv", MadePlans.Log(4, ..40)), .. Options, "--out", Out, "--json", "--live-from"];

        JsonNode score = (await RunAsync([.. command, MadePlans.Month(35)])).Json;

        CsvRow[] rows = CsvRow.Read(Out);
        Assert.Equal((MadePlans.Month(34), 6 * 12), (rows[0]["cutoff"], rows.Length));
        Assert.Equal((5, rows.Count(row => row["y"] != "")), (score.At("windows"), score.At("summary.values")));
        Assert.Contains(MadePlans.Month(40), (await RunAsync([.. command, MadePlans.Month(41)])).Refusal);
    }
}
