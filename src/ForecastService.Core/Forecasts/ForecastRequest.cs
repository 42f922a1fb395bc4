using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.Forecasts;

/// <summary>A window to forecast from, in the user's units, oldest value first. NaN is a gap.</summary>
public sealed record ForecastRequest
{
    public required IReadOnlyDictionary<string, double[]> Series { get; init; }

    /// <summary>The time of the last value of <see cref="Series"/>.</summary>
    public string? End { get; init; }

    /// <summary>The time of the first step to forecast, where a delay lies between it and <see cref="End"/>.</summary>
    public string? Start { get; init; }

    /// <summary>
    /// False for a window that was cut from a file at a guess. See <see cref="OutsideForecasts.StartsStated"/>.
    /// </summary>
    public bool StartStated { get; init; } = true;

    /// <summary>Whether its times were read from a file, so that an unusual gap between them is no slip of the caller's.</summary>
    public bool IsFromFile { get; init; }

    /// <summary>Interval levels, in percent.</summary>
    public IReadOnlyList<decimal> Levels { get; init; } = [];

    /// <summary>The caller's own forecast: one horizon of values per variable.</summary>
    public IReadOnlyDictionary<string, double[]>? Baseline { get; init; }

    /// <summary>The caller's latest forecast for each time of <see cref="Series"/>.</summary>
    public IReadOnlyDictionary<string, double[]>? PastBaseline { get; init; }

    /// <summary>Other forecasts of the same steps, by rival and then by variable.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, double[]>>? Rivals { get; init; }

    /// <summary>The known inputs' values for the horizon. Their past is in <see cref="Series"/>.</summary>
    public IReadOnlyDictionary<string, double[]>? Future { get; init; }

    /// <summary>In a stream of quantiles, in place of <see cref="Baseline"/>: the caller's forecasts by quantile, then by variable.</summary>
    public IReadOnlyDictionary<double, IReadOnlyDictionary<string, double[]>>? Quantiles { get; init; }

    /// <summary>By variable, a number for each step, or one for all: anything but 0 or a gap marks a value to serve unchanged.</summary>
    public IReadOnlyDictionary<string, double[]>? Locked { get; init; }

    /// <summary>In a stream: take back the forecast with the same start, if none of its actuals has come.</summary>
    public bool Replace { get; init; }
}
