namespace ForecastService.Storage.Databases;

/// <summary>The database cannot be used just now: status 503. The work may or may not have been committed.</summary>
public sealed class DatabaseUnavailableException(string message, Exception? cause = null) : Exception(message, cause);
