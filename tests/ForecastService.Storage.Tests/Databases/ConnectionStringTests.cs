using ForecastService.Core.Faults;
using ForecastService.Storage.Databases;
using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace ForecastService.Storage.Tests.Databases;

public class ConnectionStringTests : OnEachDatabase
{
    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(1);

    [Theory]
    [InlineData("Host=localhost;Port=6432;Database=plant;Username=ann;Password=\"sword; f'sh@\";SSL Mode=VerifyFull")]
    [InlineData(@"host=localhost port = 6432 dbname=plant user=ann password='sword; f\'sh@' sslmode=verify-full")]
    [InlineData("postgres://ann:sword%3B%20f'sh%40@localhost:6432/plant?sslmode=verify-full&sslrootcert=system")]
    [InlineData("postgresql://ann:sword;%20f'sh@@localhost:6432/plant?sslmode=verify-full&channel_binding=require")]
    [InlineData("postgresql:///plant?host=localhost&port=6432&user=ann&password=sword;%20f'sh@&sslmode=verify-full")]
    public async Task Each_form_means_the_same_and_is_described_without_its_credentials(string text)
    {
        using var database = Database.Postgres(text, Timeout);
        var read = new NpgsqlConnectionStringBuilder(
            await database.ReadAsync((db, _) => Task.FromResult(db.Database.GetConnectionString()), Token));

        Assert.Equal("PostgreSQL at localhost:6432/plant", database.Description);
        Assert.Equal(("ann", "sword; f'sh@", SslMode.VerifyFull), (read.Username, read.Password, read.SslMode));
    }

    [Theory]
    [InlineData("Host=localhost password=swordfish;Database=plant")]
    [InlineData("Host=localhost;Database=plant Password=swordfish")]
    [InlineData("Host=localhost,Password=swordfish")]
    [InlineData("Host=postgres://ann:swordfish@localhost/plant")]
    [InlineData("host=localhost password=sword fish")]
    [InlineData("postgres://ann:12/swordfish@localhost/plant")]
    [InlineData("postgres://ann:swordfish/plant")]
    [InlineData("postgres://ann:swordfish@localhost/plant?colour=red")]
    [InlineData("mysql://ann:swordfish@localhost/plant")]
    public void A_string_whose_password_could_pass_for_another_part_is_refused(string text) =>
        Assert.ThrowsAny<ArgumentException>(() => Database.Postgres(text, Timeout));

    [Theory]
    [InlineData("postgres://localhost/plant?sslrootcert=system", SslMode.VerifyFull, "")]
    [InlineData("host=localhost sslmode=require sslrootcert=ca.pem", SslMode.VerifyCA, "ca.pem")]
    [InlineData("Host=localhost;SSL Mode=Require;Root Certificate=ca.pem", SslMode.VerifyCA, "ca.pem")]
    [InlineData("host=localhost sslmode=verify-full sslrootcert=ca.pem", SslMode.VerifyFull, "ca.pem")]
    [InlineData("host=localhost sslmode=require target_session_attrs=read-write", SslMode.Require, "")]
    public async Task A_root_certificate_is_verified_as_libpq_does(string text, SslMode mode, string root)
    {
        using var database = Database.Postgres(text, Timeout);
        var read = new NpgsqlConnectionStringBuilder(
            await database.ReadAsync((db, _) => Task.FromResult(db.Database.GetConnectionString()), Token));

        Assert.Equal((mode, root), (read.SslMode, read.RootCertificate ?? ""));
    }

    [Theory]
    [InlineData("sslrootcert=system sslmode=require", "verify-full")]
    [InlineData("sslrootcert=system sslmode=verify-ca", "verify-full")]
    [InlineData("sslcrl=revoked.pem", "'sslcrl'")]
    [InlineData("ssl_min_protocol_version=TLSv1.3", "'ssl_min_protocol_version'")]
    [InlineData("target_session_attrs=standby", "target_session_attrs")]
    public void What_cannot_be_honoured_is_refused_by_name(string pairs, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Database.Postgres($"host=localhost {pairs}", Timeout)).Message);

    [Fact]
    public async Task A_server_without_tls_is_not_used_where_a_certificate_is_asked_for()
    {
        var at = new NpgsqlConnectionStringBuilder(PostgresConnection);
        using var database = Database.Postgres($"postgres://{at.Username}@{at.Host}:{at.Port}/{at.Database}?sslrootcert=system", Timeout);

        await Assert.ThrowsAsync<DatabaseUnavailableException>(() => database.MigrateAsync(Token));
    }

    [Fact]
    public async Task A_url_reaches_a_real_server()
    {
        var at = new NpgsqlConnectionStringBuilder(PostgresConnection);
        string login = $"{at.Username}:{Uri.EscapeDataString(at.Password ?? "")}";
        using var database =
            Database.Postgres($"postgres://{login}@{at.Host}:{at.Port}/{at.Database}?connect_timeout=60", Timeout);

        await database.MigrateAsync(Token);

        Assert.True(await Connect("PostgreSQL").IsCurrentAsync(Token));
    }
}
