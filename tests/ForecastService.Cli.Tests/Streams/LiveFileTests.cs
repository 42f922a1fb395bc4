using System.Net;
using System.Net.Http.Json;

namespace ForecastService.Cli.Tests.Streams;

/// <summary>A stream that has had twenty monthly cycles as history, and is then sent tables.</summary>
public class LiveFileTests : CommandTest
{
    private string server;

    private string Out => Folder.PathOf("out.csv");

    [Theory]
    [InlineData]
    [InlineData("--credit", "false")]
    public async Task Monthly_exports_that_repeat_their_rows_come_back_as_a_replay_has_them(params string[] history)
    {
        await StartAsync(history);
        List<CsvRow> served = [];
        foreach (int cycles in (int[])[21, 22, 25])
            served.AddRange(await CorrectAsync(MadePlans.Log(6, ..cycles), "--level", "80"));

        string[] replay = ["replay", Folder.PathOf("cycle.csv"), .. MadePlans.Columns, "--loss", "mae", "--level", "80", "--out", Out];
        _ = (await RunAsync([.. replay, .. history, "--live-from", MadePlans.Month(21)])).Text;

        static object Of(CsvRow row) => (row["unique_id"], row["ds"], row["cutoff"], row.Baseline, row.Forecast, row["hi-80"]);
        Assert.Equal(5 * 6 * 3, served.Count);
        Assert.Equal(CsvRow.Read(Out).Select(Of), served.Select(Of));
        Assert.Contains(served, row => row.Forecast < row.Baseline);
    }

    [Fact]
    public async Task A_repeat_gets_all_its_forecasts_again_and_a_changed_one_must_say_that_it_replaces()
    {
        await StartAsync();
        string log = MadePlans.Log(6, ..23), changed = log.Replace(",120,,", ",125,,");

        double[] first = [.. (await CorrectAsync(log)).Select(row => row.Forecast)];

        Assert.Equal(3 * 6 * 3, first.Length);
        Assert.Equal(first, (await CorrectAsync(log, "--reasons")).Select(row => row.Forecast));
        Assert.Matches("no new forecast.*--replace", (await RunAsync(Correct(changed))).Refusal);
        Assert.Equal([125, 125, 125], (await CorrectAsync(changed, "--replace")).Where(row => row["unique_id"] == "p0").Select(row => row.Baseline));
    }

    [Fact]
    public async Task Actuals_and_forecasts_may_come_in_tables_of_their_own()
    {
        await StartAsync();

        JsonNode settled = await PostAsync(
            $"{server}/v1/streams/s/actuals?id=sku", new StringContent($"sku,month,sold\np0,{MadePlans.Month(20)},99\n"));
        JsonNode reply = await PostAsync(
            $"{server}/v1/streams/s/forecasts?id=sku&forecast=plan&reasons=true",
            new StringContent($"sku,issued,month,plan\np0,2021-09-15,{MadePlans.Month(21)},120\np1,2021-09-15,{MadePlans.Month(21)},240\n"));
        JsonNode again = await PostAsync($"{server}/v1/streams/s/actuals?{MadePlans.Query}", new StringContent(MadePlans.Log(6, 19..22)));

        Assert.Equal((0, 2), (settled.At("settled"), again.At("settled")));
        Assert.InRange((double)reply["forecast"]["p1"][0], 190, 235);
        Assert.NotNull(reply["reasons"]);
        Assert.Contains("brings no actuals", reply["warnings"].ToJsonString());
    }

    [Fact]
    public async Task A_file_that_is_refused_changes_nothing_and_names_its_cause()
    {
        await StartAsync();
        string log = MadePlans.Log(6, ..22);

        Assert.Contains("--report is for", (await RunAsync(Correct(log, "--report", Folder.PathOf("r.html")))).Refusal);
        Assert.Contains("the stream's is", (await RunAsync(Correct(log, "--loss", "mse"))).Refusal);
        Assert.Contains("Add --stream", (await RunAsync(["correct", Folder.PathOf("cycle.csv"), "--server", server, "--out", Out])).Refusal);
        string[] absent = ["correct", Folder.PathOf("cycle.csv"), "--stream", "other", "--server", server, "--out", Out];
        Assert.Contains("forecast backfill", (await RunAsync(absent)).Refusal);
        using HttpResponseMessage unknown = await Http.PostAsync($"{server}/v1/streams/s/forecasts?colour=red", new StringContent(log), Token);
        Assert.Equal(HttpStatusCode.BadRequest, unknown.StatusCode);
        Assert.False(File.Exists(Out));
        Assert.Equal(2 * 6 * 3, (await CorrectAsync(log)).Length);
    }

    [Fact]
    public async Task New_series_join_the_stream_and_its_totals()
    {
        await StartAsync("--add-new", "--sum-by", "family");

        CsvRow[] rows = await CorrectAsync(MadePlans.Log(7, ..21, (product, cycle) => product < 6 || cycle == 20), "--sum-by", "family");

        var first = rows.Where(row => row["ds"] == MadePlans.Month(21)).ToDictionary(row => row["unique_id"], row => row.Forecast);
        Assert.Equal(first["p0"] + first["p2"] + first["p4"] + first["p6"], first["family=even"], 1e-9);
        JsonNode stream = await Http.GetFromJsonAsync<JsonNode>($"{server}/v1/streams/s", Token);
        Assert.Equal(9, stream["variables"].AsArray().Count);
    }

    [Fact]
    public async Task A_stream_on_a_model_forecasts_from_the_end_of_a_table()
    {
        string file = Waves(), model = await TrainAsync(file);
        server = (await ServeAsync(model)).Urls[0];
        (await Http.PutAsJsonAsync($"{server}/v1/streams/s", new { model = "plant" }, Token)).EnsureSuccessStatusCode();

        _ = (await RunAsync("correct", file, "--stream", "s", "--server", server, "--out", Out)).Text;

        CsvRow[] served = CsvRow.Read(Out);
        _ = (await RunAsync("predict", model, file, "--out", Out)).Text;
        Assert.Equal(CsvRow.Read(Out).Select(row => (row["ds"], row.Baseline)), served.Select(row => (row["ds"], row.Baseline)));
    }

    private async Task StartAsync(params string[] options)
    {
        server = (await ServeAsync()).Urls[0];
        string log = Folder.Write("history.csv", MadePlans.Log(6, ..20));
        _ = (await RunAsync(["backfill", log, .. MadePlans.Columns, "--loss", "mae", "--stream", "s", "--server", server, .. options])).Text;
    }

    private string[] Correct(string log, params string[] options) =>
        ["correct", Folder.Write("cycle.csv", log), .. MadePlans.Columns, "--stream", "s", "--server", server, "--out", Out, .. options];

    private async Task<CsvRow[]> CorrectAsync(string log, params string[] options)
    {
        Assert.StartsWith("Corrected ", (await RunAsync(Correct(log, options))).Text);
        return CsvRow.Read(Out);
    }
}
