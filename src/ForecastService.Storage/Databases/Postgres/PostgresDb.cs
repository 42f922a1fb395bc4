using System.Data.Common;
using System.Linq.Expressions;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Streams;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Migrations;
using Microsoft.EntityFrameworkCore.Storage;
using Npgsql;

namespace ForecastService.Storage.Databases.Postgres;

internal sealed class PostgresDb(DbContextOptions<PostgresDb> options) : ForecastDb(options)
{
    /// <summary>How long a replica that migrates may keep the database waiting.</summary>
    private static readonly TimeSpan MigrationSilence = TimeSpan.FromMinutes(5);

    public static DbContextOptions<PostgresDb> Options(string connectionString) =>
        new DbContextOptionsBuilder<PostgresDb>().UseNpgsql(connectionString).UseSnakeCaseNamingConvention().Options;

    internal override Task<bool> CommitAsync(StreamWrite write, CancellationToken cancellation) =>
        PostgresCommit.RunAsync(this, write, cancellation);

    internal override Task<int> AppendAsync(IEnumerable<AuditRecord> records, CancellationToken cancellation) =>
        PostgresCommit.AppendAsync(this, [.. records], cancellation);

    internal override Expression<Func<string, bool>> Matches(string pattern)
    {
        string like = pattern.Replace("_", "!_", StringComparison.Ordinal).Replace('*', '%');
        return name => EF.Functions.Like(name, like, "!");
    }

    /// <summary>
    /// A frozen replica cannot time itself out, so the server does: between statements, and while a result lies unread.
    /// The limits are the transaction's own, and so pass through a pooler.
    /// </summary>
    internal override Task LockAsync(string subject, TimeSpan silence, CancellationToken cancellation)
    {
        string limit = $"{(long)silence.TotalMilliseconds}ms";
        return Database.ExecuteSqlAsync($"""
            SELECT set_config('idle_in_transaction_session_timeout', {limit}, true),
                set_config('tcp_user_timeout', {limit}, true),
                pg_advisory_xact_lock(hashtextextended({subject}, 0))
            """, cancellation);
    }

    /// <summary>
    /// One transaction holds the lock and makes every change, so it passes through a pooler, and leaves nothing if it is interrupted.
    /// EF Core's own migrator would race to create its history table, and takes several transactions and connections.
    /// </summary>
    internal override async Task UpgradeAsync(CancellationToken cancellation)
    {
        async Task RunAsync(string script)
        {
            await using DbCommand command = await this.CommandAsync(script, [], cancellation);
            await command.ExecuteNonQueryAsync(cancellation);
        }

        await CreateIfAbsentAsync(cancellation);
        Prepares = false;
        await using IDbContextTransaction transaction = await Database.BeginTransactionAsync(cancellation);
        await LockAsync("forecast schema", MigrationSilence, cancellation);
        await RunAsync(this.GetService<IHistoryRepository>().GetCreateIfNotExistsScript());
        if ((await Database.GetPendingMigrationsAsync(cancellation)).FirstOrDefault() is { } next)
        {
            string? reached = Database.GetMigrations().TakeWhile(migration => migration != next).LastOrDefault();
            await RunAsync(this.GetService<IMigrator>().GenerateScript(reached, options: MigrationsSqlGenerationOptions.NoTransactions));
        }

        await transaction.CommitAsync(cancellation);
    }

    private async Task CreateIfAbsentAsync(CancellationToken cancellation)
    {
        var creator = this.GetService<IRelationalDatabaseCreator>();
        try
        {
            if (!await creator.ExistsAsync(cancellation))
                await creator.CreateAsync(cancellation);
        }
        catch (PostgresException race) when (race.SqlState is PostgresErrorCodes.DuplicateDatabase or PostgresErrorCodes.UniqueViolation)
        {
            // Another replica was first.
        }
    }

    internal sealed class PostgresDesignTime : IDesignTimeDbContextFactory<PostgresDb>
    {
        public PostgresDb CreateDbContext(string[] args) => new(Options(""));
    }
}
