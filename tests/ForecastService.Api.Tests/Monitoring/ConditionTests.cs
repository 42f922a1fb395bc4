using System.Text.RegularExpressions;
using ForecastService.Api.Tests.Streams;
using ForecastService.Core.Forecasts;

namespace ForecastService.Api.Tests.Monitoring;

public class ConditionTests : ServiceTest
{
    [Fact]
    public async Task A_condition_keeps_its_time_and_is_a_metric_while_it_lasts()
    {
        Settings["Telemetry:Streams"] = "1";
        Replica replica = await StartAsync();

        // The hosts of one process share their meters.
        using ServerProcess server = Launch();
        RestClient rest = await server.ConnectAsync();
        await rest.PutAsync("/v1/streams/first", StreamCalls.OwnForecasts);
        Assert.Empty((await rest.PutStreamAsync()).Json["conditions"].AsArray());
        async Task<bool> ShowsAsync(string pattern) => Regex.IsMatch((await rest.GetAsync("/metrics")).Text, pattern);

        JsonNode paused = (await rest.SendAsync("PATCH", "/v1/streams/site", new { paused = true })).Json;
        await UntilAsync(() => ShowsAsync("forecast_stream_condition{.*condition=\"paused\",stream=\"site\"} 1"));
        await rest.IssueAsync(BiasedForecaster.Replay(1).Requests().First());

        V1.Condition condition = Assert.Single((await replica.Grpc.GetStreamAsync(new() { Id = "site" }, cancellationToken: Token)).Conditions);
        Assert.Equal(("paused", (DateTime)paused["conditions"][0]["since"]), (condition.Kind, condition.Since.ToDateTime()));
        Assert.Equal("paused", (string)(await rest.GetAsync("/v1/overview")).Json["streams"][1]["conditions"][0]);
        Assert.True(await ShowsAsync("forecast_conditions{.*condition=\"paused\"} 1"));

        await rest.SendAsync("PATCH", "/v1/streams/site", new { paused = false });
        await UntilAsync(() => ShowsAsync("forecast_conditions{.*condition=\"paused\"} 0"));
        Assert.False(await ShowsAsync("forecast_stream_condition{"));
    }

    [Fact]
    public async Task A_stream_hurts_when_its_bias_turns_though_its_recent_score_is_good()
    {
        RestClient rest = (await StartAsync()).Rest;
        await rest.PutStreamAsync();
        ForecastRequest[] requests = [.. BiasedForecaster.Replay(140, flipAt: 80).Requests()];
        List<int> hurting = [];

        foreach (var (index, request) in requests.Index())
        {
            _ = (await rest.IssueAsync(request)).Json;
            if (await rest.StreamAsync() is var stream && !stream["conditions"].Each("kind").Contains("hurting"))
                continue;
            hurting.Add(index);
            Assert.True((double)stream["recent"]["gain"] > 0);
        }

        Assert.InRange(hurting[0], 81, 92);
        Assert.InRange(hurting[^1], hurting[0], 138);
    }

    [Theory]
    [MemberData(nameof(Databases))]
    public async Task No_condition_hides_another_and_a_silence_is_noticed_without_a_call(string database)
    {
        Use(database);
        await using StubServer hook = await StubServer.StartAsync((_, _) => Task.CompletedTask);
        Settings["Alerts:Webhook"] = hook.Url;
        RestClient rest = (await StartAsync()).Rest;
        await rest.PutStreamAsync(new { variables = (string[])["<!here>", "dead"], horizon = 60, frequency = "PT0.01S", expireAfter = 60 });
        var random = new Random(1);
        double[] Wave(int cycle, double noise) => [.. Enumerable.Range(0, 60).Select(t => 100 + 30 * Math.Sin(cycle + t / 9.0) + noise * random.NextDouble())];
        async Task IssueAsync(int cycle) => _ = (await rest.IssueAsync(new
        {
            series = new Dictionary<string, double[]> { ["<!here>"] = cycle < 12 ? Wave(cycle - 1, 2) : [.. Enumerable.Repeat(70.0, 60)] },
            end = $"{new DateTime(2024, 1, 1).AddMilliseconds(600 * cycle):yyyy-MM-ddTHH:mm:ss.fff}",
            baseline = new Dictionary<string, double[]> { ["<!here>"] = Wave(cycle, 0), ["dead"] = Wave(cycle, 0) },
        })).Json;
        async Task<string[]> KindsAsync() => (await rest.StreamAsync())["conditions"].Each("kind");

        await rest.SendAsync("PATCH", "/v1/streams/site", new { paused = true });
        for (int cycle = 0; cycle < 14; cycle++)
            await IssueAsync(cycle);
        await UntilAsync(() => Task.FromResult(hook.Bodies.Any(body => body.Contains("is silent")) && hook.Bodies.Any(body => body.Contains("stuck meter"))));
        await UntilAsync(async () => (await KindsAsync()).Contains("silent"));

        Assert.Equal(["silent", "no-actuals", "stuck", "paused"], await KindsAsync());
        Assert.Contains("'&lt;!here&gt;' repeat", (string)JsonNode.Parse(hook.Bodies.First(body => body.Contains("stuck meter")))["text"]);
        await rest.SendAsync("PATCH", "/v1/streams/site", new { retire = (string[])["dead"] });
        Assert.Equal(["silent", "stuck", "paused"], await KindsAsync());
    }
}
