using ForecastService.Api.Keys;
using ForecastService.Storage.Keys;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace ForecastService.Api.Telemetry;

/// <summary>Metrics are always on /metrics. Traces, metrics and logs also leave over OTLP once its endpoint is set.</summary>
internal static class TelemetrySetup
{
    public const string Name = "ForecastService";

    public static void AddTelemetry(this WebApplicationBuilder builder)
    {
        builder.Services.AddMetrics().AddSingleton<Stages>().AddHostedService<ServiceGauges>().AddHostedService<StreamGauges>();
        IOpenTelemetryBuilder telemetry = builder.Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService(builder.Configuration["OTEL_SERVICE_NAME"] ?? "forecast"))
            .WithMetrics(metrics => metrics.AddMeter(Name, "Microsoft.AspNetCore.Hosting", "System.Runtime").AddPrometheusExporter(prometheus =>
                prometheus.ScrapeResponseCacheDurationMilliseconds = 0));
        if (string.IsNullOrEmpty(builder.Configuration["OTEL_EXPORTER_OTLP_ENDPOINT"]))
            return;

        telemetry.WithTracing(traces => traces.AddSource(Name).AddAspNetCoreInstrumentation(requests => requests.Filter = IsWorthTracing))
            .WithLogging(configureBuilder: null, logs => logs.IncludeFormattedMessage = true)
            .UseOtlpExporter();
    }

    public static void MapMetrics(this IEndpointRouteBuilder routes) => routes.MapPrometheusScrapingEndpoint().Allow(Roles.Read).DisableRateLimiting();

    private static bool IsWorthTracing(HttpContext http) => !http.Request.Path.StartsWithSegments("/health") && http.Request.Path != "/metrics";
}
