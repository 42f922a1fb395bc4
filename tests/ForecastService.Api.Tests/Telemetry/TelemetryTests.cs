using System.Collections.Concurrent;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using ForecastService.Api.Streams;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace ForecastService.Api.Tests.Telemetry;

// Hosts in one process share their meters by name, so one that stops would take this one's gauges with it.
[CollectionDefinition(nameof(TelemetryTests), DisableParallelization = true)]
public sealed class TelemetryTestsRunAlone;

[Collection(nameof(TelemetryTests))]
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
    public async Task A_bounded_number_of_streams_have_gauges()
    {
        Settings["Telemetry:Streams"] = "1";
        Replica replica = await StartAsync();
        var settings = new StreamBody { Variables = ["load", "temp"], Horizon = BiasedForecaster.Horizon, Frequency = "PT1H" };
        double gain = (await replica.Host.ReplayAsync("a", settings, BiasedForecaster.Replay(30), Token)).Gain;
        await replica.Host.ReplayAsync("b", settings, BiasedForecaster.Replay(2), Token);
        string metrics = null;
        double Gauge(string name) => Regex.Match(metrics, $"forecast_stream_{name}{{.*stream=\"a\"}} (\\S+)") is { Success: true } match
            ? double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)
            : double.NaN;

        await UntilAsync(async () => (metrics = (await replica.Rest.GetAsync("/metrics")).Text) is not null && Gauge("gain") == gain);

        Assert.Equal((1, 1), (Gauge("ndr"), Gauge("firewall_open")));
        Assert.True(Gauge("budget_used") < 0);
        Assert.DoesNotContain("stream=\"b\"", metrics);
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
