using ForecastService.Inference.Bundles;
using ForecastService.Storage.Audit;

namespace ForecastService.Api.Hosting;

/// <summary>
/// The settings, checked. Their defaults are in appsettings.json. It is no record, whose text would show the secrets.
/// </summary>
internal sealed class ServiceSettings(SettingReader read)
{
    public string Urls { get; } = read.Text("Urls");

    public string GrpcUrls { get; } = read.Text("GrpcUrls");

    public string ConnectionString { get; } = read.Text("ConnectionStrings:Forecast");

    public string DataFolder { get; } = read.Text("Database:Folder");

    public bool Migrate { get; } = read.Choice("Database:Migrate", true, false);

    public int Connections { get; } = read.Whole("Database:Connections", 1, 10_000);

    public TimeSpan DatabaseTimeout { get; } = read.Seconds("Database:TimeoutSeconds", 0.1, 600);

    public TimeSpan Refresh { get; } = read.Seconds("Database:RefreshSeconds", 0.01, 3600);

    public string Device { get; } = read.Choice("Inference:Device", "auto", "cpu", "cuda");

    public int LoadedModels { get; } = read.Whole("Inference:LoadedModels", 1, 100_000);

    public bool ShareRuns { get; } = read.Choice("Inference:ShareRuns", true, false);

    public string AdminKey { get; } = read.Text("Auth:AdminKey");

    public AuditMode AuditMode { get; } = read.Choice("Audit:Mode", AuditMode.Required, AuditMode.BestEffort);

    public int RetentionDays { get; } = read.Whole("Audit:RetentionDays", 0, 36_500);

    public long AuditQueueBytes { get; } = read.Whole("Audit:QueueBytes", 1, long.MaxValue);

    public long StreamCacheBytes { get; } = read.Whole("Streams:CacheBytes", 0, long.MaxValue);

    public int BodyBytes { get; } = read.Whole("Limits:BodyBytes", 1024, 1 << 30);

    public int BatchSize { get; } = read.Whole("Limits:BatchSize", 1, 100_000);

    public int BatchCells { get; } = read.Whole("Limits:BatchCells", 1, int.MaxValue);

    public int Variables { get; } = read.Whole("Limits:Variables", 1, 1_000_000);

    public int BundleBytes { get; } = read.Whole("Limits:BundleBytes", 1024, 900 << 20);

    public int UnpackedBundleBytes { get; } = read.Whole("Limits:UnpackedBundleBytes", 1024, Bundle.MostBytes);

    public int RequestsPerSecond { get; } = read.Whole("Limits:RequestsPerSecond", 1, 100_000_000);

    public int ConcurrentRequests { get; } = read.Whole("Limits:ConcurrentRequests", 1, 1_000_000);

    public int Replays { get; } = read.Whole("Limits:Replays", 1, 1000);

    public long ReplayValues { get; } = read.Whole("Limits:ReplayValues", 1, long.MaxValue);

    public TimeSpan ReplayTime { get; } = read.Seconds("Limits:ReplaySeconds", 0.001, 86_400);

    public int Aheads { get; } = read.Whole("Limits:Aheads", 1, 1000);

    public TimeSpan AheadTime { get; } = read.Seconds("Limits:AheadSeconds", 0.001, 86_400);

    public long AheadBytes { get; } = read.Whole("Limits:AheadBytes", 128L << 20, long.MaxValue);

    public long MemoryBytes { get; } = read.Whole("Limits:MemoryBytes", 0, long.MaxValue);

    public int MeteredStreams { get; } = read.Whole("Telemetry:Streams", 0, 1000);

    public Uri? Webhook { get; } = read.SecretAddress("Alerts:Webhook");

    public TimeSpan Drain { get; } = read.Seconds("Shutdown:DrainSeconds", 0, 3600);

    public TimeSpan ShutdownTimeout { get; } = read.Seconds("Shutdown:TimeoutSeconds", 0, 3600);

    /// <exception cref="InputException">It lists every setting that is at fault.</exception>
    public static ServiceSettings From(IConfiguration configuration)
    {
        var reader = new SettingReader(configuration);
        var settings = new ServiceSettings(reader);
        InputException.ThrowIfAny(reader.Faults);
        return settings;
    }
}
