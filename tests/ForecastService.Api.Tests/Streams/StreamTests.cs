using System.Text.Json;
using ForecastService.Api.Hosting;
using ForecastService.Api.Streams;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Streams;
using ForecastService.Inference.Bundles;
using ForecastService.Inference.Forecasting;
using ForecastService.Inference.Runtime;

namespace ForecastService.Api.Tests.Streams;

public class StreamTests : ServiceTest
{
    [Theory]
    [InlineData("SQLite", "none")]
    [InlineData("PostgreSQL", "own baseline")]
    [InlineData("SQLite", "outside")]
    public async Task A_file_through_http_gives_the_forecasts_of_its_replay_even_over_a_restart(string database, string model)
    {
        Use(database);
        Bundle bundle = model == "outside" ? Plant.Outside : Plant.First;
        using Forecaster forecaster = model == "none" ? null : Forecaster.Load(bundle, Device.Cpu);
        Replay replay = model switch
        {
            "none" => BiasedForecaster.Replay(50),
            "outside" => new(
                Plant.Series,
                Plant.OwnForecasts,
                [.. Enumerable.Range(110, 50).Select(i => 6 * i)],
                960,
                Plant.Delay,
                Plant.History,
                [90]),
            _ => new(Plant.Series, null, [.. Enumerable.Range(800, 50)], 900, 0, Plant.History, [90]),
        };
        var memory = new ForecastStream(forecaster is null ? BiasedForecaster.Settings : StreamSettings.For(forecaster.Spec));
        StreamUpdate[] expected = [.. replay.Run(memory, forecaster)];
        Replica replica = await StartAsync(new NamedBundle("plant", bundle.ToBytes(), "plant"));
        Assert.Equal(201, (await replica.Rest.PutStreamAsync(forecaster is null ? null : new { model = "plant" })).Status);

        foreach (var (i, request) in replay.Requests().Index())
        {
            if (i == 30)
            {
                await StopAsync(replica);
                replica = await StartAsync();
            }

            (await replica.Rest.IssueAsync(request)).Json.AssertIs(expected[i].Forecast);
        }

        await replica.Rest.ReportAsync(replay.LastActuals());
        Assert.True(memory.Score.Gain > 0.2);
        Assert.Equal(
            JsonSerializer.Serialize(memory.Score, JsonSerializerOptions.Web),
            (await replica.Rest.StreamAsync())["score"].ToJsonString());
    }

    [Fact]
    public async Task When_a_bias_flips_the_audit_shows_the_firewall_close_and_the_gain_come_back_within_the_bound()
    {
        Replica replica = await StartAsync();
        Replay replay = BiasedForecaster.Replay(160, flipAt: 80) with
        {
            Delay = 6,
            Windows = [.. Enumerable.Range(1, 159).Select(i => 6 * i)],
        };
        string flip = replay.Series.TimeOf(80 * BiasedForecaster.Horizon);

        await replica.Host.ReplayAsync(
            "site", new StreamBody { Variables = ["load", "temp"], Horizon = 6, Frequency = "PT1H", Delay = 6 }, replay, Token);

        JsonNode[] events = [.. (await replica.Rest.AuditAsync("stream=site&kind=firewall"))
            .Select(record => record["detail"])
            .Where(e => (string)e["variable"] == "load")];
        JsonNode closing = events.First(e => string.CompareOrdinal((string)e["start"], flip) > 0);
        Assert.Equal(
            ("open", "closed", "open"), ((string)events[0]["state"], (string)closing["state"], (string)events[^1]["state"]));
        Assert.NotEmpty((string)closing["reason"]);

        JsonArray figures = (await replica.Rest.StreamAsync("/figures?variable=load&points=160"))["figures"].AsArray();
        double Total(string field, Range periods) => figures.Take(periods).Sum(figure => (double)figure[field]);
        Assert.All(
            Enumerable.Range(1, 160), count => Assert.True(Total("loss", ..count) <= 1.05 * Total("baselineLoss", ..count)));
        Assert.True((double)figures.Single(figure => (string)figure["from"] == flip)["gain"] < 0);
        Assert.True(Total("loss", 140..) < 0.5 * Total("baselineLoss", 140..));
    }

    [Fact]
    public async Task Creating_a_stream_is_safe_to_repeat_and_its_settings_are_fixed()
    {
        RestClient rest = (await ServePlantAsync()).Rest;

        Assert.Equal((201, 200), ((await rest.PutStreamAsync()).Status, (await rest.PutStreamAsync()).Status));
        Assert.Equal(200, (await rest.PutStreamAsync((await rest.StreamAsync())["settings"])).Status);
        Assert.Equal(["id"], (await rest.PutStreamAsync(new { model = "plant" })).Refused(409));
        Assert.Equal(
            ["frequency", "horizon", "id", "loss", "tolerance", "tolerence"],
            (await rest.PutAsync(
                "/v1/streams/a%20b",
                """{"variables": ["x"], "horizon": "long", "loss": "huber", "tolerance": 0, "tolerence": 1}""")).Refused(400));
        Assert.Equal(["model"], (await rest.PutAsync("/v1/streams/other", new { model = "plant", horizon = 7 })).Refused(400));
        Assert.Equal(["model"], (await rest.PutAsync("/v1/streams/other", new { model = "mill" })).Refused(404));
        await rest.PutAsync("/v1/streams/other", new { model = "plant" });

        JsonNode first = (await rest.GetAsync("/v1/streams?limit=1")).Json;
        JsonNode second = (await rest.GetAsync($"/v1/streams?cursor={first["next"]}")).Json;
        Assert.Equal(
            ["other", "site", null], [.. first["streams"].Each("id"), .. second["streams"].Each("id"), (string)second["next"]]);
    }

    [Fact]
    public async Task A_repeated_forecast_gets_the_stored_reply_and_a_refused_one_changes_nothing()
    {
        RestClient rest = (await StartAsync()).Rest;
        ForecastRequest[] requests = [.. BiasedForecaster.Replay(4).Requests()];
        Assert.Equal(["id"], (await rest.IssueAsync(requests[1])).Refused(404));
        await rest.PutStreamAsync();
        Reply first = await rest.IssueAsync(requests[1]);
        await rest.IssueAsync(requests[2]);
        string stream = (await rest.StreamAsync()).ToJsonString();
        int records = (await rest.AuditAsync()).Count;
        JsonObject misspelt = requests[3].ToJson();
        misspelt["levels"] = 90;
        misspelt["baseline"]["temp"] = new JsonArray(1, 2, 3, 4, 5, 6, 7);

        Assert.Equal(
            first.Text, (await rest.IssueAsync(requests[1] with { Series = requests[1].Series.Reverse().ToDictionary() })).Text);
        Assert.Equal(["start"], (await rest.IssueAsync(requests[2] with { Baseline = requests[1].Baseline })).Refused(409));
        Assert.Equal(["start"], (await rest.IssueAsync(requests[0])).Refused(409));
        Assert.Equal(["baseline.temp", "levels"], (await rest.IssueAsync(misspelt)).Refused(400));

        Assert.Equal((stream, records), ((await rest.StreamAsync()).ToJsonString(), (await rest.AuditAsync()).Count));
    }

    [Fact]
    public async Task Actuals_may_be_partial_repeated_revised_or_never_come_and_the_export_has_each()
    {
        RestClient rest = (await StartAsync()).Rest;
        await rest.PutStreamAsync("""{"variables": ["=x"], "horizon": 3, "frequency": "step", "expireAfter": 5}""");
        await rest.IssueAsync("""{"end": 9, "baseline": {"=x": [10, 20, 30]}}""");
        async Task<string> Report(string values, int end) =>
            (await rest.PostAsync("/v1/streams/site/actuals", $$"""{"series": {"=x": {{values}}}, "end": {{end}}}""")).Json
                is var reply
                ? $"{reply["settled"]} {reply["revised"]} {reply["expired"]}"
                : null;

        Assert.Equal(
            ["2 0 0", "0 0 0", "0 1 0", "0 0 1"],
            [
                await Report("[11, null, 33]", 12),
                await Report("[11, null, 33]", 12),
                await Report("[15]", 10),
                await Report("[0]", 99),
            ]);

        JsonNode variable = (await rest.StreamAsync())["variables"][0];
        Assert.Equal((1 + 9, 25 + 9), ((int)variable["baselineLoss"], (int)variable["revisedBaselineLoss"]));
        Assert.Equal(
            [
                "settlement '=x,10,1,10,10,11,",
                "settlement '=x,12,3,30,30,33,",
                "revision '=x,10,1,10,10,15,",
                "expiry '=x,11,2,20,20,,",
            ],
            (await rest.GetAsync("/v1/audit?format=csv&order=oldest&kind=settlement,revision,expiry")).Text.TrimEnd()
                .Split('\n').Skip(1)
                .Select(line => line.Split(',', 9)).Select(cells => $"{cells[3]} {cells[8]}"));
    }

    [Fact]
    public async Task A_promotion_keeps_the_streams_history_and_warns_of_a_version_that_does_not_suit_it()
    {
        RestClient rest = (await ServePlantAsync()).Rest;
        await rest.PostAsync("/v1/models/plant/versions", Plant.Second.ToBytes());
        await rest.PostAsync("/v1/models/plant/versions", Plant.Outside.ToBytes());
        await rest.PutStreamAsync(new { model = "plant" });
        for (int row = 800; row < 860; row += 6)
            await rest.IssueAsync(Plant.Window(row));

        Assert.Contains(
            "'site'", (string)(await rest.PutAsync("/v1/models/plant/live", new { version = 3 })).Json["warnings"][0]);
        Assert.Equal(["model"], (await rest.IssueAsync(Plant.Window(860))).Refused(409));
        Assert.Equal(["stranded"], (await rest.StreamAsync())["conditions"].Each("kind"));
        Assert.Empty((await rest.PutAsync("/v1/models/plant/live", new { version = 2 })).Json["warnings"].AsArray());
        Assert.Empty((await rest.StreamAsync())["conditions"].AsArray());

        Assert.Equal(2, (int)(await rest.IssueAsync(Plant.Window(860))).Json["version"]);
        Assert.Equal(1, (int)(await rest.IssueAsync(Plant.Window(800))).Json["version"]);
        Assert.Equal(10, (int)(await rest.StreamAsync())["score"]["windows"]);
        await BudgetAudit.AssertMatchesAsync(rest);
    }

    [Fact]
    public async Task Numbers_of_every_length_are_read_as_the_runtime_reads_them()
    {
        RestClient rest = (await StartAsync()).Rest;
        var random = new Random(1);
        string Digits(int count) => string.Concat(Enumerable.Range(0, count).Select(_ => random.Next(10)));
        string[] texts = [.. Enumerable.Range(0, 3000).Select(i =>
            $"{(i % 2 == 0 ? " " : "")}{(random.Next(2) == 0 ? "-" : "")}{random.Next((int)Math.Pow(10, random.Next(9)))}" +
            $"{(random.Next(8) == 0 ? "" : $".{Digits(random.Next(1, 9))}")}{(random.Next(20) == 0 ? "e2" : "")}")];
        await rest.PutStreamAsync(new { variables = (string[])["v"], horizon = texts.Length, frequency = "step" });
        await rest.IssueAsync(new { end = -1, baseline = new { v = new int[texts.Length] } });
        string Request(string values) => $$"""{"series": {"v": [{{values}}]}, "end": 2999, "baseline": {"v": [{{string.Join(',', texts)}}]} }""";

        foreach (string faulty in (string[])["01.5", "1.", ".5", "-.5", "1.2.3", "1.5x", "--1.5", "- 1.5"])
            Assert.Equal(400, (await rest.IssueAsync(Request($"{faulty},1.25,1.25,1.25"))).Status);

        Assert.Equal(200, (await rest.IssueAsync(Request(string.Join(',', texts)))).Status);
        Assert.Equal(
            texts.Select(text => double.Parse(text, null)),
            (await rest.AuditAsync("kind=settlement")).Single()["detail"]["values"].AsArray().Select(value => (double)value["actual"]));
    }
}
