using System.Collections.Concurrent;
using ForecastService.Core.Forecasts;

namespace ForecastService.Api.Tests.Streams;

public class LifecycleTests : ServiceTest
{
    private const string Site = "/v1/streams/site";

    [Theory, MemberData(nameof(Databases))]
    public async Task A_deleted_stream_frees_its_id_and_its_records_stay_apart_from_the_next_ones(string database)
    {
        Use(database);
        RestClient rest = (await StartAsync()).Rest, other = (await StartAsync()).Rest;
        ForecastRequest request = BiasedForecaster.Replay(2).Requests().First();
        await rest.PutStreamAsync();
        string first = (string)(await other.IssueAsync(request)).Json["id"];

        Assert.Equal(204, (await rest.SendAsync("DELETE", Site, null)).Status);
        Assert.Equal(["id"], (await other.IssueAsync(request)).Refused(404));
        Assert.Equal(2, (int)(await rest.PutStreamAsync()).Json["generation"]);
        string second = (string)(await other.IssueAsync(request)).Json["id"];

        async Task<IEnumerable<string>> IdsAsync(string query) =>
            (await rest.AuditAsync($"stream=site&kind=forecast{query}")).Select(record => (string)record["id"]);
        Assert.NotEqual(first, second);
        Assert.Equal([second], await IdsAsync(""));
        Assert.Equal([first], await IdsAsync("&generation=1"));
        Assert.Equal([first, second], await IdsAsync("&generation=all"));
    }

    [Fact]
    public async Task A_paused_stream_serves_the_baseline_and_goes_on_learning()
    {
        RestClient rest = (await StartAsync()).Rest;
        Operator site = await Operator.CreateAsync(rest, horizon: 6);
        Assert.True((bool)(await PatchAsync(rest, new { paused = true })).Json["paused"]);

        Assert.Equal(1, await site.RunAsync(40));
        await PatchAsync(rest, new { paused = false });

        Assert.InRange(await site.RunAsync(3), 0, 0.8);
        await BudgetAudit.AssertMatchesAsync(rest);
    }

    [Fact]
    public async Task Retiring_adding_and_relearning_keep_the_books_and_leave_other_variables_alone()
    {
        RestClient rest = (await StartAsync()).Rest;
        await rest.PutStreamAsync();
        await rest.PutAsync("/v1/streams/twin", StreamCalls.OwnForecasts);
        string Books(JsonNode stream) => string.Join(' ', ((string[])["baselineLoss", "loss", "balance", "held"]).Select(name => stream["variables"][1][name]));
        Dictionary<int, object> changes = new()
        {
            [30] = new { retire = (string[])["temp"] },
            [35] = new { add = (string[])["temp"] },
            [45] = new { relearn = (string[])["temp"] },
        };

        foreach (var (i, request) in BiasedForecaster.Replay(50).Requests().Index())
        {
            if (changes.TryGetValue(i, out object change))
                Assert.Equal(Books(await rest.StreamAsync()), Books((await PatchAsync(rest, change)).Json));

            JsonNode own = (await rest.IssueAsync(request)).Json, twin = (await rest.PostAsync("/v1/streams/twin/forecasts", request)).Json;
            // Variables teach each other, so after a change the other's corrections of 5 are no longer the same to the bit.
            Assert.Equal(twin["forecast"]["load"].Numbers(), own["forecast"]["load"].Numbers(), (a, b) => Math.Abs(a - b) <= (i < 30 ? 0 : 0.5));
            Assert.Equal(i is >= 30 and < 35, own["forecast"]["temp"] is null);
            if (i is 44 or 45)
                Assert.Equal(i == 45, own["forecast"]["temp"].Numbers().SequenceEqual(own["baseline"]["temp"].Numbers()));
        }

        Assert.Equal(["retire"], (await PatchAsync(rest, new { retire = (string[])["pump"] })).Refused(400));
        Assert.Equal(4, (await rest.AuditAsync("stream=site&kind=stream")).Count);
    }

    [Fact]
    public async Task On_two_replicas_no_forecast_is_lost_and_the_bound_holds_through_every_change()
    {
        Use("PostgreSQL");
        Replica[] replicas = [await StartAsync(), await StartAsync()];
        RestClient rest = replicas[0].Rest;
        await rest.PutStreamAsync();
        ConcurrentDictionary<string, JsonNode> acknowledged = [];

        async Task IssueAsync(int replica, ForecastRequest request)
        {
            JsonNode reply = (await replicas[replica].Rest.IssueAsync(request)).Json;
            Assert.True(JsonNode.DeepEquals(reply, acknowledged.GetOrAdd((string)reply["id"], reply)));
        }

        foreach (var (i, request) in BiasedForecaster.Replay(90, flipAt: 60).Requests().Index())
        {
            Task change = (i % 10) switch
            {
                1 or 3 => PatchAsync(replicas[i / 10 % 2].Rest, new { paused = i % 10 == 1 }),
                5 => replicas[i / 10 % 2].Grpc.PatchStreamAsync(new() { Id = "site", Retire = { "temp" } }, cancellationToken: Token).ResponseAsync,
                7 => PatchAsync(replicas[i / 10 % 2].Rest, new { add = (string[])["temp"] }),
                _ => Task.CompletedTask,
            };
            await Task.WhenAll(IssueAsync(0, request), IssueAsync(1, request), change);
            if (i % 4 == 0)
                await Task.WhenAll(IssueAsync(0, request with { Replace = true }), IssueAsync(1, request with { Replace = true, Levels = [50] }));

            Assert.All((await rest.StreamAsync())["variables"].AsArray(), own => Assert.InRange((double)own["loss"], 0, 1.05 * (double)own["baselineLoss"]));
        }

        var stored = (await rest.AuditAsync("stream=site&kind=forecast")).ToDictionary(record => (string)record["id"], record => record["detail"]);
        Assert.Equal((90 + 2 * 23, 90 + 2 * 23), (acknowledged.Count, stored.Count));
        Assert.All(acknowledged, reply => Assert.True(JsonNode.DeepEquals(reply.Value, stored[reply.Key])));
        await BudgetAudit.AssertMatchesAsync(rest);
    }

    [Fact]
    public async Task A_model_or_version_is_deleted_only_when_nothing_is_in_the_way_and_its_forecasts_stay()
    {
        RestClient rest = (await ServePlantAsync()).Rest;
        Task<Reply> DeleteAsync(string path) => rest.SendAsync("DELETE", path, null);
        JsonNode served = (await rest.ForecastAsync()).Json;
        await rest.PostAsync("/v1/models/plant/versions", Plant.Second.ToBytes());
        await rest.PutStreamAsync(new { model = "plant" });

        Reply live = await DeleteAsync("/v1/models/plant/versions/1"), used = await DeleteAsync("/v1/models/plant");
        Assert.Equal((409, 409), (live.Status, used.Status));
        Assert.Contains("'site'", used.Text);

        Assert.Equal(204, (await DeleteAsync("/v1/models/plant/versions/2")).Status);
        Assert.Equal(404, (await rest.ForecastAsync(query: "?version=2")).Status);
        await DeleteAsync(Site);
        Assert.Equal(204, (await DeleteAsync("/v1/models/plant")).Status);
        Assert.Equal(404, (await rest.ForecastAsync()).Status);
        Assert.True(JsonNode.DeepEquals(served, (await rest.GetAsync($"/v1/audit/{served["id"]}")).Json["detail"]));
    }

    [Fact]
    public async Task What_the_replica_cannot_hold_is_refused_with_the_memory_that_it_needs()
    {
        Settings["Limits:MemoryBytes"] = "20000000";
        RestClient rest = (await StartAsync()).Rest;

        Reply reply = await rest.PutStreamAsync(new { variables = Enumerable.Range(0, 1000).Select(v => $"v{v}"), horizon = 100, frequency = "PT1H" });

        Assert.Equal(["memory"], reply.Refused(413));
        Assert.Matches(@"\d+ Mi?B", reply.Text);
        Assert.Equal(201, (await rest.PutStreamAsync()).Status);
    }

    private static Task<Reply> PatchAsync(RestClient rest, object change) => rest.SendAsync("PATCH", Site, change);
}
