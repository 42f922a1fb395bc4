using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Xunit;

namespace ForecastService.Testing;

/// <summary>A throwaway PostgreSQL server, made from the installed binaries, on a free loopback port.</summary>
public sealed class PostgresServer : IDisposable
{
    private static readonly Lazy<string> Binaries = new(FindBinaries);

    private readonly string folder = Path.Combine(Path.GetTempPath(), $"forecast-postgres-{Guid.NewGuid():N}");
    private readonly int port = FreePort();
    private bool running;

    /// <summary>Starts it, or skips the test where PostgreSQL is not installed.</summary>
    public PostgresServer()
    {
        Assert.SkipWhen(Binaries.Value is null, "PostgreSQL is not installed: there is no initdb on the PATH or under /usr/lib/postgresql.");
        Run("initdb", "--pgdata", folder, "--username=forecast", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync");
        File.AppendAllLines(Path.Combine(folder, "postgresql.conf"),
            [$"port = {port}", "listen_addresses = '127.0.0.1'", "unix_socket_directories = ''", "fsync = off", "max_connections = 300"]);
        Start();
    }

    public string ConnectionString => $"Host=127.0.0.1;Port={port};Username=forecast;Database=postgres";

    public void Start()
    {
        Run("pg_ctl", "start", "--wait", "--pgdata", folder, "--log", Path.Combine(folder, "server.log"));
        running = true;
    }

    /// <summary>Ends it as a crash would: connections break, and the next start replays the log.</summary>
    public void Stop()
    {
        Run("pg_ctl", "stop", "--wait", "--pgdata", folder, "--mode=immediate");
        running = false;
    }

    public void Dispose()
    {
        if (running)
            Stop();
        Directory.Delete(folder, recursive: true);
    }

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private static string FindBinaries()
    {
        const string Debian = "/usr/lib/postgresql";
        IEnumerable<string> versions = Directory.Exists(Debian) ? Directory.GetDirectories(Debian).OrderDescending() : [];
        return (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Concat(versions.Select(version => Path.Combine(version, "bin")))
            .FirstOrDefault(place => File.Exists(Path.Combine(place, "initdb")));
    }

    private static void Run(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(Path.Combine(Binaries.Value, program), arguments)
        {
            WorkingDirectory = Path.GetTempPath(),
            RedirectStandardOutput = true,
            RedirectStandardError = true,

            // PostgreSQL refuses to run as root.
            UserName = Environment.IsPrivilegedProcess ? "nobody" : "",
        };
        using var process = Process.Start(start);
        string errors = process.StandardError.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, $"{program} failed: {errors}");
    }
}
