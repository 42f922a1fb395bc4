using Microsoft.EntityFrameworkCore;

namespace ForecastService.Storage.Conditions;

/// <summary>A <see cref="Notice"/> that waits to be posted.</summary>
[PrimaryKey(nameof(Sequence))]
public sealed class StoredNotice
{
    public long Sequence { get; init; }

    /// <summary>The notice as JSON.</summary>
    public required string Detail { get; init; }

    /// <summary>Until then it is left to the replica that has taken it.</summary>
    public required DateTime TakenUntil { get; init; }
}
