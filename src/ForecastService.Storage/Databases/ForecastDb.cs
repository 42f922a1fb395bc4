using System.Linq.Expressions;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Conditions;
using ForecastService.Storage.Figures;
using ForecastService.Storage.Keys;
using ForecastService.Storage.Models;
using ForecastService.Storage.Streams;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace ForecastService.Storage.Databases;

/// <summary>The one EF Core model. It has a subclass for each database only because each needs its own migrations.</summary>
public abstract class ForecastDb(DbContextOptions options) : DbContext(options)
{
    public DbSet<StoredModel> Models => Set<StoredModel>();

    public DbSet<StoredVersion> ModelVersions => Set<StoredVersion>();

    public DbSet<StoredThreshold> Thresholds => Set<StoredThreshold>();

    public DbSet<AuditRecord> AuditLog => Set<AuditRecord>();

    public DbSet<StoredStream> Streams => Set<StoredStream>();

    public DbSet<StoredPage> StreamPages => Set<StoredPage>();

    public DbSet<StoredOpenForecast> OpenForecasts => Set<StoredOpenForecast>();

    public DbSet<StoredPeriod> StreamPeriods => Set<StoredPeriod>();

    public DbSet<StoredCondition> StreamConditions => Set<StoredCondition>();

    public DbSet<StoredReview> StreamReviews => Set<StoredReview>();

    public DbSet<StoredNotice> Notices => Set<StoredNotice>();

    public DbSet<StoredKey> ApiKeys => Set<StoredKey>();

    /// <summary>Whether a command that runs often is to be prepared, once for each connection.</summary>
    internal bool Prepares { get; set; }

    /// <summary>Writes all of a call or nothing, in its turn for the stream's lock.</summary>
    /// <returns>False if another call has changed the stream since it was read, or the same call has been recorded.</returns>
    internal abstract Task<bool> CommitAsync(StreamWrite write, CancellationToken cancellation);

    /// <summary>Writes the records that are not there yet, so that their sequence follows their order. EF Core does not promise that.</summary>
    internal virtual Task<int> AppendAsync(IEnumerable<AuditRecord> records, CancellationToken cancellation) => this.InsertAsync(
        "audit_log (id, time, kind, model, version, stream, generation, actor, detail, numbers)",
        records.Select(r =>
            new object?[] { r.Id, r.Time, r.Kind, r.Model, r.Version, r.Stream, r.Generation, r.Actor, r.Detail, r.Numbers }),
        cancellation);

    /// <summary>A test of a name against a pattern in which only * is special. Case counts.</summary>
    internal abstract Expression<Func<string, bool>> Matches(string pattern);

    /// <summary>Makes other transactions that ask for the same subject wait until this one ends, on every replica.</summary>
    /// <param name="silence">How long this replica may then keep the database waiting before it loses the lock.</param>
    internal abstract Task LockAsync(string subject, TimeSpan silence, CancellationToken cancellation);

    /// <summary>Creates the database if need be and brings its schema up to date, whatever other replicas are doing.</summary>
    internal abstract Task UpgradeAsync(CancellationToken cancellation);

    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder) =>
        configurationBuilder.Properties<DateTime>().HaveConversion<UtcConverter>();

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        modelBuilder.Entity<StoredVersion>().HasOne<StoredModel>().WithMany().HasForeignKey(version => version.Model);
        modelBuilder.Entity<StoredThreshold>()
            .HasOne<StoredVersion>()
            .WithMany()
            .HasForeignKey(row => new { row.Model, row.Version });
        modelBuilder.Entity<StoredStream>().Property(stream => stream.Generation).HasDefaultValue(1);
        modelBuilder.Entity<StoredPage>().HasOne<StoredStream>().WithMany().HasForeignKey(page => page.Stream);
        modelBuilder.Entity<StoredOpenForecast>().HasOne<StoredStream>().WithMany().HasForeignKey(forecast => forecast.Stream);
        modelBuilder.Entity<StoredPeriod>().HasOne<StoredStream>().WithMany().HasForeignKey(period => period.Stream);
        modelBuilder.Entity<StoredCondition>().HasOne<StoredStream>().WithMany().HasForeignKey(condition => condition.Stream);
        modelBuilder.Entity<StoredReview>().HasOne<StoredStream>().WithMany().HasForeignKey(review => review.Stream);
        modelBuilder.Entity<AuditRecord>()
            .HasIndex(record => new { record.Model, record.Sequence })
            .HasFilter("model IS NOT NULL");
        modelBuilder.Entity<AuditRecord>()
            .HasIndex(record => new { record.Stream, record.Sequence })
            .HasFilter("stream IS NOT NULL");
    }

    /// <summary>SQLite stores times as text without a zone.</summary>
    private sealed class UtcConverter()
        : ValueConverter<DateTime, DateTime>(time => time, time => DateTime.SpecifyKind(time, DateTimeKind.Utc));
}
