using Npgsql;

namespace ForecastService.Testing;

/// <summary>
/// An empty database that goes when the test ends. It is on the server that FORECAST_TEST_POSTGRES gives a connection
/// string for, or else on a throwaway one that the tests of one process share.
/// </summary>
public sealed class PostgresDatabase : IDisposable
{
    private static readonly Lazy<string> Server = new(() =>
    {
        if (Environment.GetEnvironmentVariable("FORECAST_TEST_POSTGRES") is { Length: > 0 } given)
            return given;

        var server = new PostgresServer();
        AppDomain.CurrentDomain.ProcessExit += (_, _) => server.Dispose();
        return server.ConnectionString;
    });

    private readonly string name = $"forecast_test_{Guid.NewGuid():N}";

    /// <summary>Skips the test where there is no PostgreSQL.</summary>
    public PostgresDatabase() => Execute($"CREATE DATABASE {name}");

    public string ConnectionString => new NpgsqlConnectionStringBuilder(Server.Value) { Database = name }.ToString();

    public void Dispose() => Execute($"DROP DATABASE {name} WITH (FORCE)");

    private static void Execute(string sql)
    {
        using var connection = new NpgsqlConnection(Server.Value);
        connection.Open();
        using var command = new NpgsqlCommand(sql, connection);
        command.ExecuteNonQuery();
    }
}
