using ForecastService.Core.TimeSeries;

namespace ForecastService.Data;

/// <summary>Somebody else's forecasts, with the actuals.</summary>
/// <param name="Forecasts">Each row's forecast, shaped like <paramref name="Actuals"/>; null if the file has a cutoff column.</param>
/// <param name="Issued">One forecast per cutoff, oldest first; null if the file has no cutoff column.</param>
/// <param name="Settled">The options to remember for later files of the same kind.</param>
public sealed record OutsideFile(
    Series Actuals,
    Series? Forecasts,
    IReadOnlyList<IssuedForecast>? Issued,
    IReadOnlyList<string> Warnings,
    ReadOptions Settled);
