using Microsoft.EntityFrameworkCore;

namespace ForecastService.Storage.Models;

/// <summary>One bundle of a model. It never changes.</summary>
[PrimaryKey(nameof(Model), nameof(Version))]
[Index(nameof(Model), nameof(Hash), IsUnique = true)]
public sealed class StoredVersion
{
    public required string Model { get; init; }

    public required int Version { get; init; }

    public required DateTime Created { get; init; }

    /// <summary>SHA-256 of <see cref="Bundle"/>, in hexadecimal.</summary>
    public required string Hash { get; init; }

    public double? ValidationNdr { get; init; }

    public double? TestNdr { get; init; }

    /// <summary>A <see cref="VersionSummary"/>, as JSON.</summary>
    public required string Summary { get; init; }

    public required byte[] Bundle { get; init; }
}
