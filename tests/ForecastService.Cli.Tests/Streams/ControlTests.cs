namespace ForecastService.Cli.Tests.Streams;

/// <summary>Caps, locks, reasons, totals and quantiles, from a file to the rows that come of it.</summary>
public class ControlTests : CommandTest
{
    private static readonly string[] Options = [.. MadePlans.Columns, "--loss", "mae"];

    private string Out => Folder.PathOf("out.csv");

    [Fact]
    public async Task Caps_and_locks_hold_and_the_reasons_add_up()
    {
        var (summary, rows) = await ReplayAsync(
            MadePlans.Log(4, ..30), [.. Options, "--cap", "5%", "--cap", "p3=2", "--locked", "fixed", "--reasons"]);

        static bool IsLocked(CsvRow row) => DateOnly.Parse(row["cutoff"], null).AddMonths(1) == DateOnly.Parse(row["ds"], null);
        Assert.All(rows.Where(IsLocked), row => Assert.Equal(row.Baseline, row.Forecast));
        Assert.Equal(
            [6, 12, 18, 2],
            rows.GroupBy(row => row["unique_id"]).Select(own => Math.Round(own.Max(row => Math.Abs(row.Forecast - row.Baseline)), 9)));
        Assert.All(rows, row => Assert.Equal(
            row.Forecast - row.Baseline, row.Columns.Where(name => name.StartsWith("by-", StringComparison.Ordinal)).Sum(row.Number), 1e-9));
        Assert.All(rows.Where(row => row.Forecast != row.Baseline), row => Assert.NotEmpty(row["reason"]));
        Assert.Equal("cap", (string)summary["cause"]);
    }

    [Fact]
    public async Task A_young_learner_that_its_gate_holds_back_is_not_said_to_undo_the_shared_one()
    {
        var (_, rows) = await ReplayAsync(MadePlans.Log(1, ..12), [.. Options, "--reasons"]);

        CsvRow[] changed = [.. rows.Where(row => row.Forecast != row.Baseline)];
        Assert.NotEmpty(changed);
        Assert.All(changed, row => Assert.Matches(@"has run \d+% high", row["reason"]));
    }

    [Fact]
    public async Task Where_the_budget_holds_squared_error_back_the_verdict_gives_the_gain_under_mae()
    {
        string log = MadePlans.Log(20, ..14);

        var (summary, _) = await ReplayAsync(log, MadePlans.Columns);

        Assert.Equal("budget", (string)summary["cause"]);
        Assert.Equal((await ReplayAsync(log, Options)).Summary.At("gain"), summary.At("underMae.gain"));
        Assert.Contains("With --loss mae", summary["findings"].ToJsonString());
    }

    [Fact]
    public async Task Totals_are_the_sums_of_their_parts_and_have_levels_of_their_own()
    {
        // The last actual of one part has yet to come.
        string log = MadePlans.Log(6, ..30).Replace($"{MadePlans.Month(29)},120,{MadePlans.Sold(0, 29)}", $"{MadePlans.Month(29)},120,");

        var (summary, rows) = await ReplayAsync(log, [.. Options, "--sum-by", "family", "--sum-by", "all"]);

        Assert.All(rows.GroupBy(row => (row["cutoff"], row["ds"])), alike =>
        {
            CsvRow total = alike.Single(row => row["unique_id"] == "total");
            CsvRow[] parts = [.. alike.Where(row => row["unique_id"][0] == 'p')];
            Assert.Equal(parts.Sum(row => row.Forecast), total.Forecast, 1e-9);
            Assert.Equal(parts.Sum(row => row.Y), total.Y, 1e-9);
        });
        Assert.Equal(["total", "by family", "parts"], summary["levels"].AsArray().Select(level => (string)level["name"]));
        Assert.Equal(Gain(rows.Where(row => row["unique_id"] == "total")), summary["levels"][0].At("gain"), 1e-9);
        Assert.Equal(Gain(rows.Where(row => row["unique_id"][0] == 'p')), summary.At("gain"), 1e-9);
    }

    [Fact]
    public async Task The_callers_own_total_is_scored_beside_the_sum()
    {
        string log = "sku,parent,month,plan,sold\n" + string.Concat(
            from month in Enumerable.Range(0, 30)
            let sold = (A: MadePlans.Sold(0, month), B: MadePlans.Sold(1, month))
            let time = MadePlans.Month(month)
            select FormattableString.Invariant($"a,all,{time},120,{sold.A}\nb,all,{time},240,{sold.B}\nall,,{time},330,{sold.A + sold.B}\n"));

        var (summary, rows) = await ReplayAsync(log, [.. Options, "--parent", "parent", "--horizon", "1"]);

        CsvRow[] totals = [.. rows.Where(row => row["unique_id"] == "all")];
        Assert.All(totals, row => Assert.Equal(360, row.Baseline));
        Assert.Equal(30, summary["ownTotals"][0].At("gap"), 1e-9);
        Assert.Equal(totals.Sum(row => Math.Abs(330 - row.Y)), summary["ownTotals"][0].At("error"), 1e-6);

        string faulty = Folder.Write("faulty.csv", $"{log}a,all,2022-07-01,120,9000\nb,all,2022-07-01,240,200\nall,,2022-07-01,330,300\n");
        JsonNode score = (await RunAsync(["replay", faulty, .. Options, "--parent", "parent", "--horizon", "1", "--json"])).Json;
        Assert.Contains("at 1 time. Totals are scored against the sum", (string)score["warnings"][0]);
    }

    [Fact]
    public async Task A_set_of_quantiles_comes_out_long_and_in_order_with_its_pinball_loss_and_coverage()
    {
        var (summary, rows) = await ReplayAsync(MadePlans.Quantiles(12, 60), ["--id", "sku", "--actual", "sold", "--horizon", "1"]);

        static double Pinball(CsvRow row, double value) => (row.Number("quantile") - (row.Y < value ? 1 : 0)) * (row.Y - value);
        CsvRow[][] sets = [.. rows.Chunk(3)];
        Assert.All(sets, set => Assert.Equal([0.1, 0.5, 0.9], set.OrderBy(row => row.Forecast).Select(row => row.Number("quantile"))));
        Assert.Equal(1 - rows.Sum(row => Pinball(row, row.Forecast)) / rows.Sum(row => Pinball(row, row.Baseline)), summary.At("gain"), 1e-9);
        JsonNode interval = summary["intervals"][0];
        Assert.Equal(sets.Average(set => set[0].Forecast <= set[0].Y && set[0].Y <= set[2].Forecast ? 1 : 0), interval.At("corrected"), 1e-9);
        Assert.True(summary.At("gain") > 0.2 && interval.At("corrected") > interval.At("baseline") + 0.2, summary.ToJsonString());
    }

    [Fact]
    public async Task A_stream_of_quantiles_corrects_a_file_as_the_command_does_alone()
    {
        string[] options = ["--id", "sku", "--actual", "sold", "--horizon", "1"], server = ["--stream", "q", "--server", (await ServeAsync()).Urls[0]];
        string[] correct = ["correct", Folder.Write("next.csv", MadePlans.Quantiles(12, 41)), .. options, "--out", Out];
        string next = (await RunAsync(["backfill", Folder.Write("history.csv", MadePlans.Quantiles(12, 40)), .. options, .. server])).Text;
        Assert.Contains("\"quantiles\": {\"0.1\": {\"s1\":", next);

        _ = (await RunAsync([.. correct, .. server])).Text;

        string served = File.ReadAllText(Out);
        Assert.Matches(@"^Corrected 3\d of 36 values", (await RunAsync(correct)).Text);
        Assert.Equal(File.ReadAllText(Out), served);
    }

    [Fact]
    public async Task A_column_that_looks_like_a_quantile_gets_a_warning_under_a_symmetric_loss()
    {
        string[] command =
            ["replay", Folder.Write("log.csv", MadePlans.Quantiles(2, 9)), "--id", "sku", "--actual", "sold", "--forecast", "p90", "--horizon", "1", "--json"];

        Assert.Contains("--loss quantile:0.9", (await RunAsync(command)).Json["warnings"].ToJsonString());
        Assert.Empty((await RunAsync([.. command, "--loss", "quantile:0.9"])).Json["warnings"].AsArray());
    }

    private static double Gain(IEnumerable<CsvRow> rows)
    {
        CsvRow[] scored = [.. rows.Where(row => !double.IsNaN(row.Y))];
        return 1 - scored.Sum(row => Math.Abs(row.Forecast - row.Y)) / scored.Sum(row => Math.Abs(row.Baseline - row.Y));
    }

    private async Task<(JsonNode Summary, CsvRow[] Rows)> ReplayAsync(string log, string[] options) =>
        ((await RunAsync(["replay", Folder.Write("log.csv", log), .. options, "--out", Out, "--json"])).Json["summary"], CsvRow.Read(Out));
}
