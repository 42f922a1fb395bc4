using System.Net.Sockets;
using ForecastService.Api.Forecasts;
using ForecastService.Api.Keys;
using ForecastService.Api.Models;
using ForecastService.Api.Monitoring;
using ForecastService.Api.Streams;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;
using ForecastService.Inference.Runtime;
using ForecastService.Storage.Databases;

namespace ForecastService.Api.Hosting;

/// <summary>The running service. Disposing of it finishes the open requests and writes their audit records.</summary>
public sealed class ForecastHost : IAsyncDisposable
{
    private readonly WebApplication app;
    private bool isDisposed;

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
        // A SQLite commit and a run of a graph each block a thread, which the pool would be slow to make up for.
        ThreadPool.GetMinThreads(out int workers, out int ports);
        ThreadPool.SetMinThreads(Math.Max(workers, Environment.ProcessorCount + 2), ports);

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
        using Database database = DatabaseSetup.Open(ServiceSettings.From(configuration));
        await DatabaseSetup.PrepareAsync(database, migrate: true, cancellation);
    }

    /// <summary>
    /// Creates a stream and plays a file through it, as a client would. Playing the same file again changes nothing.
    /// </summary>
    /// <returns>The stream's score; null if nothing was settled.</returns>
    /// <exception cref="ConflictException">The stream exists with other settings, or has had other forecasts.</exception>
    public async Task<Score?> ReplayAsync(
        string stream, StreamBody settings, Replay replay, CancellationToken cancellation, Action<Forecast>? observe = null)
    {
        await Get<StreamCatalog>().PutAsync(stream, settings, [], caller: null, cancellation);
        foreach (ForecastRequest request in replay.Requests())
        {
            ServedForecast served = await Get<StreamForecasts>()
                .IssueAsync(stream, new ForecastInput(request, []), actor: null, cancellation);
            observe?.Invoke(served.Forecast);
        }

        await Get<StreamForecasts>().ReportAsync(stream, new ForecastInput(replay.LastActuals(), []), actor: null, cancellation);
        return (await Get<StreamCatalog>().GetAsync(stream, cancellation)).Score;
    }

    /// <summary>Forecasts from a model's live version, as a client would.</summary>
    public async Task<ServedForecast> ForecastAsync(string model, ForecastRequest request, CancellationToken cancellation)
    {
        using LoadedModel live = await Get<LiveModels>().AcquireAsync(model, version: null, cancellation);
        return await Get<ModelForecasts>().ForecastAsync(live, new ForecastInput(request, []), actor: null);
    }

    /// <summary>Serves until Ctrl-C, SIGTERM or the token.</summary>
    public Task WaitForShutdownAsync(CancellationToken cancellation) => app.WaitForShutdownAsync(cancellation);

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref isDisposed, true))
            return;
        if (!app.Lifetime.ApplicationStopped.IsCancellationRequested)
            await app.StopAsync();
        await app.DisposeAsync();
    }

    private async Task PrepareAsync(IReadOnlyList<NamedBundle> bundles, CancellationToken cancellation)
    {
        ILogger log = Get<ILogger<ForecastHost>>();
        var settings = Get<ServiceSettings>();
        log.Device(Devices.Describe(settings.Device));
        IReadOnlyList<CheckedBundle> checkedBundles = Get<ModelRegistry>().CheckAll(bundles);

        await DatabaseSetup.PrepareAsync(Get<Database>(), settings.Migrate, cancellation);
        log.Database(Get<Database>().Description);
        await Get<KeyRing>().RefreshAsync(cancellation);
        Get<KeyRing>().RequireKeysBeyondLoopback();

        foreach (CheckedBundle bundle in checkedBundles)
        {
            LiveReply live = await Get<ModelRegistry>().ServeAsync(bundle, cancellation);
            log.Serving(live.Model, live.LiveVersion);
            foreach (string warning in live.Warnings)
                log.Stranded(warning);
        }

        await Get<ReplicaRefresh>().RefreshAsync(cancellation);
    }

    private async Task ListenAsync(CancellationToken cancellation)
    {
        try
        {
            await app.StartAsync(cancellation);
        }
        catch (Exception fault) when (fault is IOException or SocketException)
        {
            throw new InputException(
                "Urls",
                $"The service cannot listen: {fault.Message.TrimEnd('.')}.",
                "Choose other addresses with --urls and --grpc-urls.");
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
