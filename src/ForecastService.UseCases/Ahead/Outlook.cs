using ForecastService.Core.Forecasts;
using ForecastService.Core.TimeSeries;
using ForecastService.Inference.Bundles;

namespace ForecastService.UseCases.Ahead;

/// <summary>The forecasts from one origin.</summary>
/// <param name="History">The series as they came, and any totals.</param>
/// <param name="Forecasts">One for each series.</param>
/// <param name="Reconciled">How totals were made to add up, in words; null if there are none.</param>
public sealed record Outlook(
    Bundle Bundle, Series History, IReadOnlyList<Forecast> Forecasts, IReadOnlyList<string> Warnings, string? Reconciled);
