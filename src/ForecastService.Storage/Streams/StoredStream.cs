using Microsoft.EntityFrameworkCore;

namespace ForecastService.Storage.Streams;

[PrimaryKey(nameof(Id))]
public sealed class StoredStream
{
    public required string Id { get; init; }

    public string? Model { get; init; }

    /// <summary>JSON; fixed for the stream's life.</summary>
    public required string Settings { get; init; }

    public required DateTime Created { get; init; }

    public required DateTime Updated { get; set; }

    /// <summary>New at each update. It is random, not a count, so that an update that was rolled back never matches a later one.</summary>
    public required Guid Revision { get; set; }

    /// <summary>The score and the budget as JSON, for readers that have no need of the state.</summary>
    public required string Status { get; set; }

    public required byte[] State { get; set; }
}

/// <summary>A forecast that still waits for actuals. It is written once, and removed when it no longer does.</summary>
[PrimaryKey(nameof(Stream), nameof(Start))]
public sealed record StoredOpenForecast(string Stream, long Start, byte[] State);

/// <summary>A stream's totals over the grid positions from <see cref="First"/> to <see cref="Last"/>.</summary>
[PrimaryKey(nameof(Stream), nameof(First))]
public sealed class StoredPeriod
{
    public required string Stream { get; init; }

    public required long First { get; init; }

    public required long Last { get; set; }

    /// <summary>Packed totals, [variable, step].</summary>
    public required byte[] Cells { get; set; }
}
