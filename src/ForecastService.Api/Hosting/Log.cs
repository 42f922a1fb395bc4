namespace ForecastService.Api.Hosting;

/// <summary>Every line that the service logs. None takes a key, a connection string or a request's text.</summary>
internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Information, "Models run on {Device}.")]
    public static partial void Device(this ILogger log, string device);

    [LoggerMessage(2, LogLevel.Information, "The database is {Database}.")]
    public static partial void Database(this ILogger log, string database);

    [LoggerMessage(3, LogLevel.Information, "Version {Version} of model '{Model}' is live.")]
    public static partial void Serving(this ILogger log, string model, int version);

    [LoggerMessage(4, LogLevel.Information, "{Protocol} is listening on {Url}")]
    public static partial void Listening(this ILogger log, string protocol, string url);

    [LoggerMessage(5, LogLevel.Warning, "Port {Port} is taken, so gRPC is off. Choose another with --grpc-urls or GrpcUrls.")]
    public static partial void GrpcPortTaken(this ILogger log, int port);

    [LoggerMessage(6, LogLevel.Warning, "{Reason}")]
    public static partial void DatabaseLost(this ILogger log, string reason);

    [LoggerMessage(7, LogLevel.Information, "The database is back.")]
    public static partial void DatabaseBack(this ILogger log);

    [LoggerMessage(8, LogLevel.Error, "This replica cannot follow a promotion. {Reason}")]
    public static partial void CannotLoad(this ILogger log, string reason);

    [LoggerMessage(9, LogLevel.Error, "{Work} failed.")]
    public static partial void Failed(this ILogger log, string? work, Exception fault);

    [LoggerMessage(10, LogLevel.Information, "Removed {Count} audit records that were past their retention.")]
    public static partial void Pruned(this ILogger log, long count);

    [LoggerMessage(11, LogLevel.Warning, "Auth:AdminKey is short enough to guess. Use at least {Length} random characters.")]
    public static partial void ShortAdminKey(this ILogger log, int length);

    [LoggerMessage(12, LogLevel.Warning, "{Warning}")]
    public static partial void Stranded(this ILogger log, string warning);

    [LoggerMessage(13, LogLevel.Warning, "Alerts:Webhook {Answer}. The notice about stream '{Stream}' {Fate}.")]
    public static partial void WebhookFailed(this ILogger log, string answer, string stream, string fate);
}
