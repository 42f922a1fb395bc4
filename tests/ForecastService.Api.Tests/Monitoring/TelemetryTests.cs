using System.Collections.Concurrent;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using ForecastService.Api.Streams;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace ForecastService.Api.Tests.Monitoring;

// Hosts in one process share their meters by name, so one that stops would take this one's gauges with it.
[CollectionDefinition(nameof(TelemetryTests), DisableParallelization = true)]
public sealed class TelemetryTestsRunAlone;

[Collection(nameof(TelemetryTests))]
public class TelemetryTests : ServiceTest
{
    private readonly ConcurrentDictionary<string, string> received = [];

    [Fact]
    public async Task Metrics_give_stages_and_the_device_and_no_label_comes_from_a_stranger()
    {
        RestClient rest = (await ServePlantAsync()).Rest;
        await rest.ForecastAsync();
        await rest.PostAsync("/v1/models/invented/forecast", "{}");
        await rest.GetAsync("/invented");

        string metrics = (await rest.GetAsync("/metrics")).Text;

        Assert.All(
            ["read", "forecast", "audit", "write"],
            stage => Assert.Matches($"forecast_stage_duration_seconds_count{{.*stage=\"{stage}\"}} [1-9]", metrics));
        Assert.Matches("forecast_device{.*device=\"cpu\"} 1", metrics);
        Assert.DoesNotContain("invented", metrics);
    }

    [Fact]
    public async Task A_grpc_call_is_counted_under_its_own_status()
    {
        Settings["Auth:AdminKey"] = AdminKey;
        Replica replica = await ServePlantAsync();

        await replica.Calls(AdminKey).CallAsync("/inference.GRPCInferenceService/ServerLive", []);
        await replica.Calls(AdminKey).CallAsync("/forecast.v1.Forecasting/Forecast", [0xFF]);
        await replica.Calls(null).CallAsync("/forecast.v1.Forecasting/Forecast", []);

        // A request is counted after its reply has gone.
        foreach (int status in (int[])[0, 3, 16])
            await Waiting.UntilAsync(async () => (await replica.Rest.GetAsync("/metrics")).Text.Contains($"rpc_grpc_status_code=\"{status}\""));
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
        double Gauge(string name) =>
            Regex.Match(metrics, $"forecast_stream_{name}{{.*stream=\"a\"}} (\\S+)") is { Success: true } match
                ? double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)
                : double.NaN;

        await UntilAsync(async () =>
            (metrics = (await replica.Rest.GetAsync("/metrics")).Text) is not null && Gauge("gain") == gain);

        Assert.Equal((1, 1), (Gauge("ndr"), Gauge("firewall_open")));
        Assert.True(Gauge("budget_used") < 0);
        Assert.DoesNotContain("stream=\"b\"", metrics);
    }

    [Fact]
    public async Task Traces_metrics_and_logs_reach_a_collector_without_the_key()
    {
        await using WebApplication collector = await StartCollectorAsync();
        await ServePlantAsync();
        Settings["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Urls.Single();
        Settings["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf";
        Settings["Auth:AdminKey"] = AdminKey;
        using ServerProcess server = Launch();

        Assert.Equal(200, (await (await server.ConnectAsync(AdminKey)).ForecastAsync()).Status);

        foreach (var (path, text) in new[]
        {
            ("/v1/traces", "/v1/models/{name}/forecast"),
            ("/v1/metrics", "forecast.stage.duration"),
            ("/v1/logs", "listening"),
        })
            await UntilAsync(() => Task.FromResult(received.GetValueOrDefault(path, "").Contains(text)));
        Assert.DoesNotContain(received.Values, text => text.Contains(AdminKey));
    }

    [Fact]
    public async Task The_standard_variables_choose_each_signals_address_and_name_the_service()
    {
        await using WebApplication collector = await StartCollectorAsync();
        foreach (string signal in (string[])["TRACES", "METRICS"])
        {
            Settings[$"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT"] = $"{collector.Urls.Single()}/{signal}";
            Settings[$"OTEL_EXPORTER_OTLP_{signal}_PROTOCOL"] = "http/protobuf";
        }
        Settings["OTEL_EXPORTER_OTLP_TRACES_HEADERS"] = "tenant=north";
        Settings["OTEL_METRICS_EXPORTER"] = "none";
        Settings["OTEL_RESOURCE_ATTRIBUTES"] = "service.name=planning,service.instance.id=pod-seven";
        using ServerProcess server = Launch();
        await (await server.ConnectAsync()).GetAsync("/v1/models");

        // A shutdown sends whatever is waiting.
        server.Terminate();
        await server.ExitAsync();

        Assert.Equal(["/TRACES"], received.Keys);
        Assert.All(["north", "planning", "pod-seven"], text => Assert.Contains(text, received["/TRACES"]));
    }

    [Fact]
    public async Task With_the_sdk_disabled_the_service_runs_and_sends_nothing()
    {
        await using WebApplication collector = await StartCollectorAsync();
        Settings["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Urls.Single();
        Settings["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf";
        Settings["OTEL_SDK_DISABLED"] = "true";
        using ServerProcess server = Launch();

        Assert.Equal(200, (await (await server.ConnectAsync()).GetAsync("/v1/models")).Status);
        server.Terminate();

        Assert.Equal(0, await server.ExitAsync());
        Assert.Empty(received);
    }

    private async Task<WebApplication> StartCollectorAsync()
    {
        foreach (string delay in (string[])["OTEL_METRIC_EXPORT_INTERVAL", "OTEL_BSP_SCHEDULE_DELAY", "OTEL_BLRP_SCHEDULE_DELAY"])
            Settings[delay] = "200";
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        WebApplication collector = builder.Build();
        collector.Run(async (HttpContext http) =>
        {
            using var body = new StreamReader(http.Request.Body, Encoding.Latin1);
            string text = http.Request.Headers["tenant"] + await body.ReadToEndAsync(http.RequestAborted);
            received.AddOrUpdate(http.Request.Path, text, (_, before) => before + text);
        });
        await collector.StartAsync(Token);
        return collector;
    }
}
