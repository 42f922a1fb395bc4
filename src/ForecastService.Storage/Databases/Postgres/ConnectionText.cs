using System.Text.RegularExpressions;
using ForecastService.Core.Faults;
using Npgsql;

namespace ForecastService.Storage.Databases.Postgres;

/// <summary>
/// Reads a connection string in Npgsql's form, in libpq's (<c>host=… dbname=…</c>), or as a <c>postgres://</c> URL.
/// </summary>
internal static partial class ConnectionText
{
    private const string Setting = "ConnectionStrings:Forecast";

    /// <summary>The keywords of libpq that Npgsql has nothing for. Another unknown word may be part of a password.</summary>
    private static readonly string[] Unsupported =
    [
        "hostaddr", "service", "client_encoding", "fallback_application_name", "keepalives", "keepalives_idle", "keepalives_interval",
        "keepalives_count", "tcp_user_timeout", "replication", "requiressl", "sslcompression", "sslcertmode", "sslcrl", "sslcrldir",
        "sslsni", "requirepeer", "require_auth", "ssl_min_protocol_version", "ssl_max_protocol_version", "gsslib", "gssdelegation",
        "load_balance_hosts",
    ];

    /// <summary>The keywords of libpq that Npgsql spells otherwise.</summary>
    private static readonly Dictionary<string, string> Keywords = new()
    {
        ["dbname"] = "Database",
        ["user"] = "Username",
        ["connect_timeout"] = "Timeout",
        ["application_name"] = "Application Name",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["channel_binding"] = "Channel Binding",
        ["gssencmode"] = "GSS Encryption Mode",
        ["target_session_attrs"] = "Target Session Attributes",
    };

    /// <exception cref="ArgumentException">It is malformed. The message never quotes it.</exception>
    /// <exception cref="InputException">It asks for what cannot be honoured.</exception>
    public static NpgsqlConnectionStringBuilder Parse(string text)
    {
        try
        {
            NpgsqlConnectionStringBuilder settings = Url().Match(text) is { Success: true } url ? FromLibpq(PartsOf(url))
                : Pairs().Match(text) is { Success: true } pairs ? FromLibpq(PairsOf(pairs))
                : new NpgsqlConnectionStringBuilder(text);

            // These parts are shown in logs and errors, so no password may have slipped into one for want of a separator.
            if (Hosts().IsMatch(settings.Host ?? "") && !PasswordKeyword().IsMatch($"{settings.Database} {settings.Username}"))
                return Verifying(settings);
        }
        catch (Exception fault) when (fault is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            // The parser's message can quote the password.
        }

        throw new ArgumentException("The connection string is malformed.", nameof(text));
    }

    private static NpgsqlConnectionStringBuilder FromLibpq(IEnumerable<(string Keyword, string Value)> pairs)
    {
        var settings = new NpgsqlConnectionStringBuilder();
        (string, string)[] inherited = [("sslmode", Variable("PGSSLMODE")), ("sslrootcert", Variable("PGSSLROOTCERT"))];
        foreach (var (keyword, value) in inherited.Concat(pairs).Where(pair => pair.Item2.Length > 0))
        {
            if (Unsupported.Contains(keyword))
                throw new InputException(Setting, $"{Setting} has the keyword '{keyword}', which cannot be honoured.", "Leave it out.");
            settings[Keywords.GetValueOrDefault(keyword, keyword)] = keyword == "sslmode" ? value.Replace("-", "") : value;
        }

        if (settings.TargetSessionAttributes is "read-only" or "standby")
        {
            throw new InputException(
                Setting, $"{Setting} asks for a standby in target_session_attrs, and the service must write.", "Give read-write.");
        }

        // Npgsql refuses to be asked with one host. A replica on a standby is not ready in any case.
        if (settings.Host?.Contains(',') != true)
            settings.Remove("Target Session Attributes");
        return settings;

        static string Variable(string name) => Environment.GetEnvironmentVariable(name) ?? "";
    }

    /// <summary>In libpq a root certificate turns verification on, where Npgsql would pass over it.</summary>
    private static NpgsqlConnectionStringBuilder Verifying(NpgsqlConnectionStringBuilder settings)
    {
        string usual = Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".postgresql", "root.crt");
        if (settings.RootCertificate == "system")
        {
            if (settings.ShouldSerialize("SSL Mode") && settings.SslMode != SslMode.VerifyFull)
            {
                throw new InputException(
                    Setting, $"{Setting} has sslrootcert=system, and an sslmode that checks no host.", "Give sslmode=verify-full.");
            }

            // Npgsql trusts the system's certificates unless it is given a file.
            settings.Remove("Root Certificate");
            settings.SslMode = SslMode.VerifyFull;
        }
        else if (settings.SslMode == SslMode.Require && (settings.RootCertificate is [_, ..] || File.Exists(usual)))
        {
            settings.SslMode = SslMode.VerifyCA;
        }

        return settings;
    }

    private static IEnumerable<(string, string)> PartsOf(Match url)
    {
        string[] hosts = [.. url.Groups["host"].Captures.Select(host => Uri.UnescapeDataString(host.Value))];
        string[] ports = [.. url.Groups["port"].Captures.Select(port => port.Value.TrimStart(':'))];
        if (hosts is [var host])
        {
            yield return ("host", host.Trim('[', ']'));
            yield return ("port", ports[0]);
        }
        else
        {
            yield return ("host", string.Join(',', hosts.Zip(ports, (name, port) => port.Length > 0 ? $"{name}:{port}" : name)));
        }

        foreach (string keyword in (string[])["user", "password", "dbname"])
            yield return (keyword, Uri.UnescapeDataString(url.Groups[keyword].Value));
        foreach (var (keyword, value) in url.Groups["keyword"].Captures.Zip(url.Groups["value"].Captures))
            yield return (Uri.UnescapeDataString(keyword.Value), Uri.UnescapeDataString(value.Value));
    }

    private static IEnumerable<(string, string)> PairsOf(Match pairs) => pairs.Groups["keyword"].Captures
        .Zip(pairs.Groups["value"].Captures, (keyword, value) => (keyword.Value, Escape().Replace(value.Value, "$1")));

    [GeneratedRegex("""
        ^postgres(ql)?://
        ((?<user>[^:/?]*)(:(?<password>[^/?]*))?@)?
        (?<host>\[[^\]]+\]|[^:,/?@]*)(?<port>(:\d+)?)
        (,(?<host>\[[^\]]+\]|[^:,/?@]+)(?<port>(:\d+)?))*
        (/(?<dbname>[^?@]*))?
        (\?((?<keyword>[^=&]+)=(?<value>[^&]*)(&|$))*)?$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Url();

    /// <summary>Two or more pairs with spaces between. In Npgsql's form a semicolon would end the first.</summary>
    [GeneratedRegex("""
        ^(?!\w+\s*=\s*[^\s']*;)
        ((?<keyword>[a-z_]+)\s*=\s*('(?<value>(\\.|[^\\'])*)'|(?<value>(\\.|[^\\\s'])(\\.|[^\\\s])*))(\s+|$)){2,}$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Pairs();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();

    /// <summary>Names, addresses or socket folders. An abstract socket starts with @.</summary>
    [GeneratedRegex(@"^(?!.*://)@?[^=@]+$")]
    private static partial Regex Hosts();

    [GeneratedRegex(@"(password|pwd|psw)\s*=", RegexOptions.IgnoreCase)]
    private static partial Regex PasswordKeyword();
}
