using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Core.Feedback;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;
using ForecastService.Storage.Databases;

namespace ForecastService.Storage.Streams;

/// <summary>A stream without its state.</summary>
public sealed record StreamInfo(
    string Id, string? Model, StreamSettings Settings, DateTime Created, DateTime Updated, StreamStatus Status)
{
    /// <summary>Counts the streams that have had this id, from 1.</summary>
    public int Generation { get; init; } = 1;

    /// <exception cref="NotFoundException">The stream has no such variable.</exception>
    public int IndexOf(string variable) => Settings.Variables.ToList().IndexOf(variable) is >= 0 and var index
        ? index
        : throw new NotFoundException(
            "variable", $"The stream has no variable '{variable}'.", $"Choose one of {Wording.List(Settings.Variables)}.");
}

/// <param name="Grid">Null until the first request.</param>
/// <param name="Score">Null until a forecast has met an actual.</param>
public sealed record StreamStatus(TimeGrid? Grid, Score? Score, IReadOnlyList<VariableStatus> Variables, FeedbackHistory Feedback)
{
    /// <inheritdoc cref="ForecastStream.Recent"/>
    public Score? Recent { get; init; }

    public bool Paused { get; init; }

    /// <inheritdoc cref="ForecastStream.Shadow"/>
    public Score? Shadow { get; init; }

    /// <inheritdoc cref="ForecastStream.Lately"/>
    public IReadOnlyList<LateBlock> Lately { get; init; } = [];

    /// <summary>When it last made a forecast, by the service's clock; null if it has made none since release 0.3.0.</summary>
    public DateTime? LastForecast { get; init; }

    /// <summary>The same for an actual that settled or revised a value.</summary>
    public DateTime? LastActual { get; init; }

    internal static StreamStatus Blank { get; } = new(null, null, [], FeedbackHistory.None);

    /// <summary>What the stream's row keeps: the times, and whether it has begun.</summary>
    internal StreamStatus Brief(ForecastStream stream) => Blank with { Grid = stream.Grid, LastForecast = LastForecast, LastActual = LastActual };

    internal StreamStatus Whole(ForecastStream stream) => this with
    {
        Grid = stream.Grid,
        Score = stream.Score,
        Variables = stream.Variables,
        Feedback = stream.Feedback,
        Recent = stream.Recent,
        Paused = stream.IsPaused,
        Shadow = stream.Shadow,
        Lately = stream.Lately,
    };
}
