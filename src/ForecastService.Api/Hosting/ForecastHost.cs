using System.Net.Sockets;
using ForecastService.Api.Health;
using ForecastService.Api.Keys;
using ForecastService.Api.Models;
using ForecastService.Core.Faults;
using ForecastService.Inference.Runtime;
using ForecastService.Storage.Databases;

namespace ForecastService.Api.Hosting;

/// <summary>The running service. Disposing of it finishes the open requests and writes their audit records.</summary>
public sealed class ForecastHost : IAsyncDisposable
{
    private readonly WebApplication app;

    private ForecastHost(WebApplication app) => this.app = app;

    /// <summary>Where REST listens, with the port that the system chose for port 0.</summary>
    public IReadOnlyList<string> Urls => Get<Listeners>().Urls;

    public IReadOnlyList<string> GrpcUrls => Get<Listeners>().GrpcUrls;

    public IServiceProvider Services => app.Services;

    /// <summary>Returns once the service takes requests.</summary>
    /// <exception cref="InputException">A setting, an address or a bundle is at fault.</exception>
    /// <exception cref="DatabaseUnavailableException" />
    public static async Task<ForecastHost> StartAsync(ServeOptions options, CancellationToken cancellation)
    {
        var host = new ForecastHost(Application.Build(options));
        try
        {
            await host.PrepareAsync(options.Bundles, cancellation);
            await host.ListenAsync(cancellation);
            return host;
        }
        catch
        {
            await host.app.DisposeAsync();
            throw;
        }
    }

    /// <summary>Brings the database's schema up to date, and serves nothing. Any number of replicas may do so at once.</summary>
    public static async Task MigrateAsync(ServeOptions options, CancellationToken cancellation)
    {
        using var configuration = new ConfigurationManager();
        configuration.AddSettings(options);
        using Database database = DatabaseSetup.Open(new ServiceSettings(configuration));
        await DatabaseSetup.PrepareAsync(database, migrate: true, cancellation);
    }

    /// <summary>Serves until Ctrl-C, SIGTERM or the token.</summary>
    public Task WaitForShutdownAsync(CancellationToken cancellation) => app.WaitForShutdownAsync(cancellation);

    public async ValueTask DisposeAsync()
    {
        if (!app.Lifetime.ApplicationStopped.IsCancellationRequested)
            await app.StopAsync();
        await app.DisposeAsync();
    }

    private async Task PrepareAsync(IReadOnlyList<NamedBundle> bundles, CancellationToken cancellation)
    {
        ILogger log = Get<ILogger<ForecastHost>>();
        var settings = Get<ServiceSettings>();
        log.Device(Get<ModelCache>().Device == Device.Cuda ? "the GPU" : settings.Device == "auto" ? "the CPU, as CUDA is not available" : "the CPU");
        IReadOnlyList<CheckedBundle> checkedBundles = Get<ModelRegistry>().CheckAll(bundles);

        await DatabaseSetup.PrepareAsync(Get<Database>(), settings.Migrate, cancellation);
        log.Database(Get<Database>().Description);
        await Get<KeyRing>().RefreshAsync(cancellation);
        Get<KeyRing>().RequireKeysBeyondLoopback();

        foreach (CheckedBundle bundle in checkedBundles)
            log.Serving(bundle.Name, await Get<ModelRegistry>().ServeAsync(bundle, cancellation));
        await Get<Replica>().RefreshAsync(cancellation);
    }

    private async Task ListenAsync(CancellationToken cancellation)
    {
        try
        {
            await app.StartAsync(cancellation);
        }
        catch (Exception fault) when (fault is IOException or SocketException)
        {
            throw new InputException("Urls", $"The service cannot listen: {fault.Message.TrimEnd('.')}.", "Choose other addresses with --urls and --grpc-urls.");
        }

        ILogger log = Get<ILogger<ForecastHost>>();
        foreach (string url in Urls)
            log.Listening("REST", url);
        foreach (string url in GrpcUrls)
            log.Listening("gRPC", url);
        if (Get<Listeners>().GrpcPortWasTaken)
            log.GrpcPortTaken(Listeners.DefaultGrpcPort);
    }

    private T Get<T>()
        where T : notnull => app.Services.GetRequiredService<T>();
}
