using ForecastService.Api.Ahead;
using ForecastService.Api.Audit;
using ForecastService.Api.Dashboard;
using ForecastService.Api.Forecasts;
using ForecastService.Api.Keys;
using ForecastService.Api.Models;
using ForecastService.Api.Monitoring;
using ForecastService.Api.Protocols.OpenInference;
using ForecastService.Api.Protocols.Rpc;
using ForecastService.Api.Protocols.Swagger;
using ForecastService.Api.Replays;
using ForecastService.Api.Streams;
using ForecastService.Language;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Conditions;
using ForecastService.Storage.Databases;
using ForecastService.Storage.Figures;
using ForecastService.Storage.Keys;
using ForecastService.Storage.Memory;
using ForecastService.Storage.Models;
using ForecastService.Storage.Streams;

namespace ForecastService.Api.Hosting;

/// <summary>Puts the service together: its parts, the way of a request, and its routes.</summary>
internal static class Application
{
    public static WebApplication Build(ServeOptions options)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions
        {
            ApplicationName = typeof(Application).Assembly.GetName().Name,
            ContentRootPath = AppContext.BaseDirectory,
        });
        builder.Configuration.AddSettings(options);
        var settings = ServiceSettings.From(builder.Configuration);
        AddServer(builder, settings);
        AddParts(builder.Services, settings);
        builder.Services.AddSingleton(Interpreters.From(name => builder.Configuration[name]));
        builder.Services.AddSingleton(options);
        builder.AddTelemetry();
        if (settings.Webhook is not null)
            builder.Services.AddSingleton<NoticeQueue>().AddHostedService<Webhook>();

        WebApplication app = builder.Build();
        app.Use(GuardInBrowsers);
        app.Use(RpcStatusTag.InvokeAsync);
        app.UseMiddleware<RefusalMiddleware>();
        app.UseMiddleware<LocalOnlyMiddleware>();
        app.UseDashboard();
        app.UseSwaggerPage();
        app.UseRouting();
        app.UseMiddleware<AccessMiddleware>();
        app.Use(app.Services.GetRequiredService<RequestLimiter>().InvokeAsync);

        app.MapModels();
        app.MapForecasts();
        app.MapStreams();
        app.MapReplays();
        app.MapAhead();
        app.MapPictures();
        app.MapOverview();
        app.MapAudit();
        app.MapKeys();
        app.MapInferenceProtocol();
        app.MapRpc();
        app.MapProbes();
        app.MapMetrics();
        app.MapSwaggerDocument();
        return app;
    }

    /// <summary>No reply is to be taken for another type, and no page framed by another site.</summary>
    private static Task GuardInBrowsers(HttpContext http, RequestDelegate next)
    {
        http.Response.Headers.XContentTypeOptions = "nosniff";
        http.Response.Headers.XFrameOptions = "DENY";
        return next(http);
    }

    private static void AddServer(WebApplicationBuilder builder, ServiceSettings settings)
    {
        var listeners = new Listeners(settings);
        builder.Services.AddSingleton(listeners);

        // Kestrel gets its certificate from the settings but no address:
        // one that Listeners had not seen would escape the loopback rule.
        IConfiguration certificates = new ConfigurationBuilder()
            .AddInMemoryCollection(builder.Configuration.GetSection("Kestrel").AsEnumerable(makePathsRelative: true)
                .Where(setting => setting.Key.StartsWith("Certificates:", StringComparison.OrdinalIgnoreCase)))
            .Build();
        builder.Configuration.AddInMemoryCollection(
            [new("urls", ""), new("http_ports", ""), new("https_ports", ""), new("preferHostingUrls", "false")]);
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = settings.BodyBytes;
            kestrel.Configure(certificates);
            listeners.Bind(kestrel);
        });

        // A failure to start reaches the user as one sentence, so the host need not log its stack as well.
        builder.Logging.AddConfiguration(builder.Configuration.GetSection("Logging")).AddConsole()
            .AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical)
            .AddFilter("Microsoft.Extensions.Diagnostics.HealthChecks", LogLevel.Critical);
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = settings.Drain + settings.ShutdownTimeout);
        builder.Services.ConfigureHttpJsonOptions(json => ReplyJson.Configure(json.SerializerOptions));
        builder.Services.AddRouting().AddProbes().AddRpc(settings).AddSwagger();
    }

    /// <summary>A required record counts in its request's memory. One that outlives its request must fit in what is not handed out.</summary>
    private static long AuditQueueBytes(IServiceProvider parts, ServiceSettings settings) => settings.AuditMode == AuditMode.Required
        ? settings.AuditQueueBytes
        : Math.Min(settings.AuditQueueBytes, parts.GetRequiredService<MemoryBudget>().Bytes / 8);

    private static void AddParts(IServiceCollection services, ServiceSettings settings) => services
        .AddSingleton(settings)
        .AddSingleton(TimeProvider.System)
        .AddSingleton(_ => DatabaseSetup.Open(settings))
        .AddSingleton(RequestMemory.Budget(settings))
        .AddSingleton(parts => new AuditWriter(parts.GetRequiredService<Database>(), settings.AuditMode, AuditQueueBytes(parts, settings)))
        .AddSingleton(parts => ActivatorUtilities.CreateInstance<KeyStore>(parts, settings.AdminKey.Length > 0))
        .AddSingleton<AuditLog>()
        .AddSingleton<ModelStore>()
        .AddSingleton<ModelCache>()
        .AddSingleton<LiveModels>()
        .AddSingleton<ModelRegistry>()
        .AddSingleton<ModelCatalog>()
        .AddSingleton<ModelForecasts>()
        .AddSingleton<StreamModelSource>(parts => parts.GetRequiredService<LiveModels>().ForStreamAsync)
        .AddSingleton<StreamStore>()
        .AddSingleton(parts => ActivatorUtilities.CreateInstance<StreamUpdates>(parts, settings.StreamCacheBytes))
        .AddSingleton(parts => ActivatorUtilities.CreateInstance<ConditionStore>(parts, settings.Webhook is not null))
        .AddSingleton<StreamFigures>()
        .AddSingleton<SettledForecasts>()
        .AddSingleton<StreamCatalog>()
        .AddSingleton<SettingsFromLog>()
        .AddSingleton<StreamForecasts>()
        .AddSingleton<StreamFeedback>()
        .AddSingleton<StreamHistory>()
        .AddSingleton<StreamFiles>()
        .AddSingleton<ReplaySlots>()
        .AddSingleton<AheadProcesses>()
        .AddSingleton<TensorInference>()
        .AddSingleton<KeyRing>()
        .AddSingleton<RequestLimiter>()
        .AddSingleton<ReplicaRefresh>()
        .AddHostedService(parts => parts.GetRequiredService<ReplicaRefresh>())
        .AddHostedService<ConditionWatch>()
        .AddHostedService<AuditRetention>();
}
