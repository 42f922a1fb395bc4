using Table = System.Collections.Generic.IReadOnlyDictionary<string, double[]>;

namespace ForecastService.Api.Forecasts;

// The shapes that the OpenAPI document gives. Replies are written by ForecastJson.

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
    IReadOnlyList<string> Warnings)
{
    /// <summary>Of a stream of quantiles, each by its number, such as '0.9'. The forecast and the baseline are the middle one's.</summary>
    public IReadOnlyDictionary<string, QuantileReply>? Quantiles { get; init; }

    /// <summary>While a stream is paused, what it would have served.</summary>
    public Table? Shadow { get; init; }

    /// <summary>By variable, if they were asked for. A set of quantiles has them under each quantile.</summary>
    public IReadOnlyDictionary<string, ReasonsReply>? Reasons { get; init; }
}

internal sealed record QuantileReply(Table Forecast, Table Baseline, IReadOnlyDictionary<string, ReasonsReply>? Reasons);

/// <param name="By">What each stage that acted added to each step. The parts add up to the forecast less the baseline.</param>
/// <param name="Reason">Each step's main cause, in words.</param>
internal sealed record ReasonsReply(Table By, IReadOnlyList<string> Reason);

internal sealed record IntervalBounds(Table Lower, Table Upper);

/// <param name="Active">The share of the forecast's values that were corrected.</param>
internal sealed record FirewallShare(double Active);

internal sealed record BatchBody(IReadOnlyList<ForecastBody> Requests);

/// <param name="Results">In the order of the requests: each a ForecastReply, or a Problem.</param>
internal sealed record BatchReply(IReadOnlyList<object> Results);
