using System.Diagnostics;
using ForecastService.Storage.Databases;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace ForecastService.Storage.Tests.Databases;

public class PoolerTests : OnEachDatabase
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task Replicas_migrate_together_through_a_pooler_and_leave_no_lock(int sessions)
    {
        var direct = new NpgsqlConnectionStringBuilder(PostgresConnection);
        var pooled = new NpgsqlConnectionStringBuilder(PostgresConnection) { Host = "127.0.0.1", Port = PostgresServer.FreePort() };
        using var folder = new ScratchFolder();
        string settings = folder.Write("pgbouncer.ini", $"""
            [databases]
            * = host={direct.Host} port={direct.Port} user={direct.Username} {(direct.Password is { } word ? $"password={word}" : "")}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {pooled.Port}
            unix_socket_dir =
            auth_type = any
            pool_mode = transaction
            default_pool_size = {sessions}
            server_round_robin = 1
            {(Environment.IsPrivilegedProcess ? "user = nobody" : "")}
            """);
        string program = File.Exists("/usr/sbin/pgbouncer") ? "/usr/sbin/pgbouncer" : "pgbouncer";
        using var pooler = Process.Start(new ProcessStartInfo(program, [settings]) { RedirectStandardError = true });
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(Token);
        deadline.CancelAfter(TimeSpan.FromMinutes(1));
        try
        {
            while (await pooler.StandardError.ReadLineAsync(Token) is { } line && !line.Contains("process up", StringComparison.Ordinal))
                continue;
            _ = pooler.StandardError.ReadToEndAsync(Token);

            await Task.WhenAll(Enumerable.Range(0, 4).Select(async _ =>
            {
                using var replica = Database.Postgres(pooled.ToString(), TimeSpan.FromMinutes(1));
                await replica.MigrateAsync(deadline.Token);
            }));

            Assert.True(await Connect("PostgreSQL").IsCurrentAsync(Token));
            Assert.Empty(await Connect("PostgreSQL").ReadAsync((db, token) => db.Database.SqlQuery<int>(
                $"SELECT pid FROM pg_locks JOIN pg_database d ON d.oid = database WHERE locktype = 'advisory' AND datname = current_database()")
                .ToListAsync(token), Token));
        }
        finally
        {
            pooler.Kill();
        }
    }
}
