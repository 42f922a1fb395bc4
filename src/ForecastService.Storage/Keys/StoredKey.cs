using Microsoft.EntityFrameworkCore;

namespace ForecastService.Storage.Keys;

/// <summary>What a key may do. An admin may do everything.</summary>
[Flags]
public enum Roles
{
    None = 0,
    Forecast = 1,
    Read = 2,
    Admin = 4,
}

/// <summary>An API key without its secret. A revoked key stays, since the audit log names it.</summary>
[PrimaryKey(nameof(Id))]
public sealed class StoredKey
{
    public required string Id { get; init; }

    public required string Name { get; init; }

    public required Roles Roles { get; init; }

    /// <summary>SHA-256 of the whole key. Its 256 random bits need no slow hash.</summary>
    public required byte[] Hash { get; init; }

    public required DateTime Created { get; init; }

    public DateTime? Revoked { get; set; }
}
