using System.Collections.Concurrent;
using ForecastService.Api.Tests.Streams;

namespace ForecastService.Api.Tests.Audit;

public class OutageTests : Site
{
    [Fact]
    public async Task Through_an_outage_required_refuses_and_loses_nothing_while_best_effort_serves_on()
    {
        using var postgres = new PostgresServer();
        Settings["ConnectionStrings:Forecast"] = postgres.ConnectionString;
        Settings["Auth:AdminKey"] = AdminKey;
        RestClient required = (await ServePlantAsync()).Rest;
        Settings["Audit:Mode"] = "BestEffort";
        RestClient bestEffort = (await StartAsync()).Rest;
        await bestEffort.PutStreamAsync(new { model = "plant" });

        ConcurrentBag<string> acknowledged = [];
        int refused = 0;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Token);
        stop.CancelAfter(TimeSpan.FromMinutes(5));
        Task load = Task.WhenAll(Enumerable.Range(0, 4).Select(async _ =>
        {
            for (; !stop.IsCancellationRequested; await Task.Delay(5, Token))
            {
                Assert.Equal(200, (await bestEffort.ForecastAsync()).Status);
                Reply reply = await required.ForecastAsync();
                if (reply is { Status: 503, Headers.RetryAfter: not null })
                    Interlocked.Increment(ref refused);
                else
                    acknowledged.Add((string)reply.Json["id"]);
            }
        }));

        await UntilAsync(() => Task.FromResult(acknowledged.Count > 50));
        postgres.Stop();
        await UntilAsync(async () => refused > 20 && (await required.GetAsync("/health/ready")).Status == 503);
        await UntilAsync(async () => (await bestEffort.GetAsync("/health/ready")) is { Status: 200, Text: "Degraded" });
        Assert.Equal(200, (await required.GetAsync("/health/live")).Status);
        Assert.Equal(503, (await bestEffort.IssueAsync(Plant.Window())).Status);
        int before = acknowledged.Count;
        postgres.Start();
        await UntilAsync(async () => acknowledged.Count > before + 50 && (await required.GetAsync("/health/ready")).Status == 200);
        await stop.CancelAsync();
        await load;

        Assert.Empty(acknowledged.Except((await required.AuditAsync("values=false")).Select(record => (string)record["id"])));
        Assert.Matches(@"forecast_audit_dropped_total\S* [1-9]", (await bestEffort.GetAsync("/metrics")).Text);
    }
}
