using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;

namespace ForecastService.Storage.Databases.Sqlite;

internal sealed class SqliteDb(DbContextOptions<SqliteDb> options) : ForecastDb(options)
{
    public static DbContextOptions<SqliteDb> Options(string connectionString) =>
        new DbContextOptionsBuilder<SqliteDb>().UseSqlite(connectionString).UseSnakeCaseNamingConvention().Options;

    /// <summary>A write transaction holds the whole file from its start.</summary>
    internal override Task LockAsync(string subject, CancellationToken cancellation) => Task.CompletedTask;

    internal override Task UpgradeAsync(CancellationToken cancellation) => Database.MigrateAsync(cancellation);

    internal sealed class DesignTime : IDesignTimeDbContextFactory<SqliteDb>
    {
        public SqliteDb CreateDbContext(string[] args) => new(Options(""));
    }
}
