using ForecastService.Core.Scoring;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Windows;
using ForecastService.Data.Output;

namespace ForecastService.UseCases.Reports;

/// <summary>What tables and reports need to know of a file whose forecasts are scored.</summary>
/// <param name="Range">The rows that are scored.</param>
/// <param name="Tolerance">A stream's; null for a frozen model.</param>
public sealed record ScoredFile(
    Series Series, OutsideForecasts? Outside, Period Range, IReadOnlyList<decimal> Levels, Loss Loss, double? Tolerance)
{
    /// <summary>What a stream was run with, in words; null for a frozen model.</summary>
    public string? Settings { get; init; }

    public ForecastTable Table(TableWriter writer, RowOptions options, RowExtras more = RowExtras.None) => new(
        writer, Series.Grid, Levels, options.Prefix, ForecastTable.IssueTimes(Series, Outside),
        options.Extras(Outside?.Quantiles is not null) | more);
}
