using Microsoft.EntityFrameworkCore;

namespace ForecastService.Storage.Streams;

[PrimaryKey(nameof(Id))]
[Index(nameof(Model))]
public sealed class StoredStream
{
    public required string Id { get; init; }

    /// <summary>Counts the streams that have had this id, from 1.</summary>
    public required int Generation { get; init; }

    public string? Model { get; init; }

    /// <summary>
    /// What its creator asked for, as JSON. A repeat is known by it even after the model's defaults have changed.
    /// </summary>
    public required string Request { get; init; }

    /// <summary>The settings that this came to, as JSON.</summary>
    public required string Settings { get; init; }

    public required DateTime Created { get; init; }

    public required DateTime Updated { get; init; }

    /// <summary>
    /// New at each update. It is random, not a count, so that an update that was rolled back never matches a later one.
    /// </summary>
    public required Guid Revision { get; init; }

    /// <summary>A <see cref="StreamStatus"/> as JSON, without what is computed from the state when it is read.</summary>
    public required string Status { get; init; }

    /// <summary>A <see cref="StreamSummary"/> as JSON; null where 0.1.0 made the last call.</summary>
    public string? Summary { get; init; }

    /// <summary>The mark of its archive, whose rows are <see cref="StoredPage"/>s. Earlier formats kept some or all of the state here.</summary>
    public required byte[] State { get; init; }

    /// <summary>The bytes that it takes in memory, by which a replica knows whether it has room to read it.</summary>
    public long Size { get; init; }
}
