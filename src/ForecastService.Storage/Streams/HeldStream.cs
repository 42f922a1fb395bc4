using ForecastService.Core.Streams;
using ForecastService.Core.Streams.State;
using ForecastService.Storage.Figures;

namespace ForecastService.Storage.Streams;

/// <summary>A stream in memory, as it is at one revision of its rows.</summary>
internal sealed class HeldStream
{
    public required string Id { get; init; }

    public required int Generation { get; init; }

    public required string? Model { get; init; }

    public required DateTime Created { get; init; }

    public required StreamArchive Archive { get; init; }

    public Guid Revision { get; set; }

    public DateTime Updated { get; set; }

    /// <inheritdoc cref="StoredStream.Status"/>
    public required StreamStatus Brief { get; set; }

    public required FigureHistory Figures { get; set; }

    /// <summary>The starts of its <see cref="StoredOpenForecast"/>s.</summary>
    public long[] OldForecasts { get; set; } = [];

    /// <summary>For so many more calls it is compared with the database first, since other replicas have been calling it too.</summary>
    public int CallsToCheck { get; set; }

    public ForecastStream Stream => Archive.Stream;

    public StreamInfo Describe() => new(Id, Model, Stream.Settings, Created, Updated, Brief.Whole(Stream)) { Generation = Generation };
}
