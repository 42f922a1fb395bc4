using ForecastService.Api.Tests.Streams;
using ForecastService.Core.Faults;

namespace ForecastService.Api.Tests.Monitoring;

public class WebhookTests : ServiceTest
{
    [Theory]
    [MemberData(nameof(Databases))]
    public async Task Each_change_is_posted_once_and_in_order_by_three_replicas(string database)
    {
        Use(database);
        await using StubServer hook = await ListenAsync(_ => 200);
        Replica[] replicas = [await StartAsync(), await StartAsync(), await StartAsync()];
        await replicas[0].Rest.PutStreamAsync();

        for (int change = 0; change < 6; change++)
        {
            await PauseAsync(replicas[change % 3], change % 2 == 0);
            await UntilAsync(() => Task.FromResult(hook.Bodies.Count > change));
        }

        // A replica that starts later repeats nothing.
        await StopAsync(replicas[0]);
        await PauseAsync(await StartAsync(), true);
        await UntilAsync(() => Task.FromResult(hook.Bodies.Count > 6));
        Assert.Equal(["begun", "ended", "begun", "ended", "begun", "ended", "begun"], Posted(hook, "state"));
        Assert.Equal(7, Posted(hook, "id").Distinct().Count());
        JsonNode first = JsonNode.Parse(hook.Bodies[0]);
        Assert.StartsWith("Stream 'site' is paused. It serves the baseline", (string)first["text"]);
        Assert.Equal((string)first["text"], (string)first["attachments"][0]["content"]["body"][0]["inlines"][0]["text"]);
    }

    [Fact]
    public async Task A_passing_failure_is_retried_and_a_refused_notice_does_not_hold_up_the_next()
    {
        await using StubServer hook = await ListenAsync(attempt => attempt switch { 1 => 503, 2 => 429, 3 => 400, _ => 200 });
        Replica replica = await StartAsync();
        await replica.Rest.PutStreamAsync();

        await PauseAsync(replica, true);
        await UntilAsync(() => Task.FromResult(hook.Bodies.Count > 0));
        await PauseAsync(replica, false);
        await UntilAsync(() => Task.FromResult(hook.Bodies.Count > 3));

        Assert.Equal(["begun", "begun", "begun", "ended"], Posted(hook, "state"));
        Assert.Single(hook.Bodies.Take(3).Distinct());
        Assert.Matches("forecast_webhook_failures_total{.*} 1", (await replica.Rest.GetAsync("/metrics")).Text);
    }

    [Fact]
    public async Task A_faulty_address_is_refused_without_being_quoted()
    {
        Settings["Alerts:Webhook"] = "services/a-secret";

        var refusal = await Assert.ThrowsAsync<InputException>(() => StartAsync());

        Assert.Equal("Alerts:Webhook", Assert.Single(refusal.Faults).Field);
        Assert.DoesNotContain("a-secret", refusal.Message);
    }

    private static IEnumerable<string> Posted(StubServer hook, string field) => hook.Bodies.Select(body => (string)JsonNode.Parse(body)[field]);

    private static async Task PauseAsync(Replica replica, bool paused) =>
        Assert.Equal(200, (await replica.Rest.SendAsync("PATCH", "/v1/streams/site", new { paused })).Status);

    private async Task<StubServer> ListenAsync(Func<int, int> status)
    {
        StubServer hook = await StubServer.StartAsync((http, attempt) => Task.FromResult(http.Response.StatusCode = status(attempt)));
        Settings["Alerts:Webhook"] = $"{hook.Url}/services/a-secret";
        return hook;
    }
}
