using ForecastService.Api.Keys;
using ForecastService.Storage.Keys;
using OpenTelemetry;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace ForecastService.Api.Monitoring;

/// <summary>Metrics are on /metrics. Traces, metrics and logs also leave over OTLP, as the standard variables say.</summary>
internal static class TelemetrySetup
{
    public const string Name = "ForecastService";

    public static void AddTelemetry(this WebApplicationBuilder builder)
    {
        builder.Services.AddMetrics()
            .AddSingleton<StageTimer>()
            .AddHostedService<ServiceGauges>()
            .AddHostedService<StreamGauges>();
        IOpenTelemetryBuilder telemetry = builder.Services.AddOpenTelemetry()
            // The environment comes last, so that it overrides our name and the random instance id.
            .ConfigureResource(resource => resource.AddService("forecast").AddEnvironmentVariableDetector())
            .WithMetrics(metrics => metrics
                .AddMeter(Name, "Microsoft.AspNetCore.Hosting", "System.Runtime")
                // A series that has ended still counts against the limit.
                .AddView("forecast.stream.condition", new MetricStreamConfiguration { CardinalityLimit = 20_000 })
                .AddPrometheusExporter(prometheus => prometheus.ScrapeResponseCacheDurationMilliseconds = 0));

        if (OtlpSignal.Read(builder.Configuration, "METRICS") is { } toMetrics)
            telemetry.WithMetrics(metrics => metrics.AddOtlpExporter(toMetrics));
        if (OtlpSignal.Read(builder.Configuration, "LOGS") is { } toLogs)
            telemetry.WithLogging(logs => logs.AddOtlpExporter(toLogs), logs => logs.IncludeFormattedMessage = true);
        if (OtlpSignal.Read(builder.Configuration, "TRACES") is { } toTraces)
        {
            telemetry.WithTracing(traces => traces
                .AddSource(Name)
                .AddAspNetCoreInstrumentation(requests => requests.Filter = IsWorthTracing)
                .AddOtlpExporter(toTraces));
        }
    }

    public static void MapMetrics(this WebApplication app)
    {
        if (OtlpSignal.IsSdkDisabled(app.Configuration))
            return;
        app.MapPrometheusScrapingEndpoint().Allow(Roles.Read).KeepsToScope().DisableRateLimiting().Add(endpoint =>
        {
            RequestDelegate scrape = endpoint.RequestDelegate!;
            endpoint.RequestDelegate = http => ScopedMetrics.InvokeAsync(http, scrape);
        });
    }

    private static bool IsWorthTracing(HttpContext http) =>
        !http.Request.Path.StartsWithSegments("/health") && http.Request.Path != "/metrics";
}
