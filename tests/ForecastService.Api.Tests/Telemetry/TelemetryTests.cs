using System.Collections.Concurrent;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace ForecastService.Api.Tests.Telemetry;

public class TelemetryTests : Site
{
    [Fact]
    public async Task Metrics_give_stages_and_the_device_and_no_label_comes_from_a_stranger()
    {
        RestClient rest = (await ServePlantAsync()).Rest;
        await rest.ForecastAsync();
        await rest.PostAsync("/v1/models/invented/forecast", "{}");
        await rest.GetAsync("/invented");

        string metrics = (await rest.GetAsync("/metrics")).Text;

        Assert.All(["read", "forecast", "audit", "write"], stage => Assert.Matches($"forecast_stage_duration_seconds_count{{.*stage=\"{stage}\"}} [1-9]", metrics));
        Assert.Matches("forecast_device{.*device=\"cpu\"} 1", metrics);
        Assert.DoesNotContain("invented", metrics);
    }

    [Fact]
    public async Task Traces_metrics_and_logs_reach_a_collector_without_the_key()
    {
        ConcurrentDictionary<string, string> received = [];
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        await using WebApplication collector = builder.Build();
        collector.Run(async (HttpContext http) =>
        {
            string text = await new StreamReader(http.Request.Body, Encoding.Latin1).ReadToEndAsync(http.RequestAborted);
            received.AddOrUpdate(http.Request.Path, text, (_, before) => before + text);
        });
        await collector.StartAsync(Token);
        await ServePlantAsync();
        (Settings["OTEL_EXPORTER_OTLP_ENDPOINT"], Settings["OTEL_EXPORTER_OTLP_PROTOCOL"]) = (collector.Urls.Single(), "http/protobuf");
        (Settings["OTEL_METRIC_EXPORT_INTERVAL"], Settings["OTEL_BSP_SCHEDULE_DELAY"], Settings["OTEL_BLRP_SCHEDULE_DELAY"]) = ("200", "200", "200");
        Settings["Auth:AdminKey"] = AdminKey;
        using ServerProcess server = Launch();

        Assert.Equal(200, (await (await server.ConnectAsync(AdminKey)).ForecastAsync()).Status);

        foreach (var (path, text) in new[] { ("/v1/traces", "/v1/models/{name}/forecast"), ("/v1/metrics", "forecast.stage.duration"), ("/v1/logs", "listening") })
            await UntilAsync(() => Task.FromResult(received.GetValueOrDefault(path, "").Contains(text)));
        Assert.DoesNotContain(received.Values, text => text.Contains(AdminKey));
    }
}
