using ForecastService.Core.Calendars;
using ForecastService.Core.Correction;

namespace ForecastService.Core.Forecasts;

/// <summary>
/// A corrected forecast, in the user's units. Arrays are [variable][step]; NaN stands where the caller's baseline had a gap.
/// </summary>
/// <param name="Start">The grid position of the first step.</param>
public sealed record Forecast(
    TimeGrid Grid,
    long Start,
    IReadOnlyList<string> Variables,
    double[][] Values,
    double[][] Baseline,
    IReadOnlyList<Interval> Intervals,
    IReadOnlyList<string> Warnings)
{
    /// <summary>The steps between the last actual that it could know and its first step.</summary>
    public int Delay { get; init; }

    /// <summary>Of a set of quantiles, each in ascending order. <see cref="Values"/> and <see cref="Baseline"/> are the middle one's.</summary>
    public IReadOnlyList<QuantileForecast> Quantiles { get; init; } = [];

    /// <summary>By variable, what each stage did; null where that was not kept.</summary>
    public IReadOnlyList<Reasons>? Reasons { get; init; }

    /// <summary>While a stream is paused, [variable][step]: what it would have served.</summary>
    public double[][]? Shadow { get; init; }

    public int Horizon => Values[0].Length;

    /// <summary>The share of its values that differ from the baseline.</summary>
    public double Active => Values.Zip(Baseline, Changed).Average() / Horizon;

    /// <summary>Forecasts of different variables, at the same levels, as one. It takes its times from the first.</summary>
    public static Forecast Join(IReadOnlyList<Forecast> parts) => parts[0] with
    {
        Variables = [.. parts.SelectMany(part => part.Variables)],
        Values = [.. parts.SelectMany(part => part.Values)],
        Baseline = [.. parts.SelectMany(part => part.Baseline)],
        Reasons = parts.All(part => part.Reasons is not null) ? [.. parts.SelectMany(part => part.Reasons!)] : null,
        Intervals = [.. parts[0].Intervals.Select((interval, i) => new Interval(
            interval.Level,
            [.. parts.SelectMany(part => part.Intervals[i].Lower)],
            [.. parts.SelectMany(part => part.Intervals[i].Upper)]))],
    };

    public Forecast Only(int variable) => this with
    {
        Variables = [Variables[variable]],
        Values = [Values[variable]],
        Baseline = [Baseline[variable]],
        Quantiles = [.. Quantiles.Select(own => new QuantileForecast(own.Level, [own.Values[variable]], [own.Baseline[variable]]))],
        Reasons = Reasons is null ? null : [Reasons[variable]],
        Shadow = Shadow is null ? null : [Shadow[variable]],
        Intervals = [.. Intervals.Select(
            interval => new Interval(interval.Level, [interval.Lower[variable]], [interval.Upper[variable]]))],
    };

    public string TimeOf(int step) => Grid.Format(Start + step);

    private static int Changed(double[] values, double[] baseline)
    {
        int changed = 0;
        for (int h = 0; h < values.Length; h++)
            changed += values[h].Equals(baseline[h]) ? 0 : 1;
        return changed;
    }
}

/// <summary>
/// The bounds, [variable][step], that should hold <paramref name="Level"/> percent of the actuals. NaN where a cell has none.
/// </summary>
public sealed record Interval(decimal Level, double[][] Lower, double[][] Upper);

/// <summary>One quantile of a set, [variable][step].</summary>
/// <param name="Level">Between 0 and 1.</param>
public sealed record QuantileForecast(double Level, double[][] Values, double[][] Baseline);
