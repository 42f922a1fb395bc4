using System.Text.Json.Serialization;
using ForecastService.Core.Forecasts;
using Table = System.Collections.Generic.IReadOnlyDictionary<string, double[]>;

namespace ForecastService.Api.Forecasts;

// The shapes that the OpenAPI document gives. Requests are read by ForecastFields, and replies written by ForecastJson.

/// <summary>A window to forecast from, in your own units.</summary>
/// <param name="Series">The values of each variable, oldest first, with null for a gap. More history than needed is fine.</param>
/// <param name="End">The time of the last value.</param>
/// <param name="Start">The first time to forecast, where a delay lies between it and the end.</param>
/// <param name="Level">Interval levels, in percent.</param>
/// <param name="Baseline">Your own forecast, to be corrected: one horizon of values for each variable.</param>
/// <param name="PastBaseline">Your latest forecast for each time of the series. A stream remembers it instead.</param>
internal sealed record ForecastBody(
    Table Series,
    string? End,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Start,
    IReadOnlyList<decimal>? Level,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] Table? Baseline,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] Table? PastBaseline)
{
    public static ForecastBody Of(ForecastRequest request) =>
        new(request.Series, request.End, request.Start, request.Levels, request.Baseline, request.PastBaseline);
}

/// <summary>A corrected forecast.</summary>
/// <param name="Id">The id of its audit record.</param>
/// <param name="Times">ISO 8601 strings, or whole numbers for a series without times.</param>
/// <param name="Intervals">By level.</param>
internal sealed record ForecastReply(
    Guid Id,
    string? Model,
    int? Version,
    IReadOnlyList<object> Times,
    Table Forecast,
    Table Baseline,
    IReadOnlyDictionary<string, IntervalBounds> Intervals,
    FirewallShare Firewall,
    IReadOnlyList<string> Warnings);

internal sealed record IntervalBounds(Table Lower, Table Upper);

/// <param name="Active">The share of the forecast's values that were corrected.</param>
internal sealed record FirewallShare(double Active);

internal sealed record BatchBody(IReadOnlyList<ForecastBody> Requests);

/// <param name="Results">In the order of the requests: each a ForecastReply, or a Problem.</param>
internal sealed record BatchReply(IReadOnlyList<object> Results);
