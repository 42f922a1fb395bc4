using ForecastService.Core.Streams;

namespace ForecastService.Storage.Streams;

/// <summary>The memory that a stream takes, at rest and during a call.</summary>
public static class StreamMemory
{
    /// <summary>What even the smallest has in objects and in the tables of its features.</summary>
    private const int Overhead = 50_000;

    /// <summary>What a forecast needs once the stream has run for a while, if its forecasts do not overlap.</summary>
    public static long ForCall(StreamSettings settings) => ForCall(StreamSize.Of(settings)) + ForReply(settings, levels: 1);

    /// <summary>For each variable, step and quantile: its numbers as arrays, in the audit record, and as text.</summary>
    internal static long ForReply(StreamSettings settings, int levels) =>
        40L * (2 + 2 * Math.Min(levels, 10)) * settings.Variables.Count * settings.Horizon * Math.Max(1, settings.Quantiles.Count);

    internal static long AtRest(StreamSize size) => Overhead + size.State + size.Open;

    /// <summary>The stream itself, room for the collector, and a forecast on its way or the values that settle.</summary>
    internal static long ForCall(StreamSize size) => AtRest(size) * 6 / 5 + 2 * size.Forecast;
}
