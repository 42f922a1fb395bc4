using ForecastService.Api.Dashboard;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Models;
using ForecastService.UseCases.Ahead;

namespace ForecastService.Api.Ahead;

/// <summary>The report of <c>ahead</c>.</summary>
public static class AheadPage
{
    private const int DrawnSeries = 200;

    public static ReportPage Of(string title, AheadResult result)
    {
        var (bundle, _, forecasts, _, _) = result.Outlook;
        ModelSpec spec = bundle.Manifest.Model;
        Picture Draw(Forecast forecast) => Picture.Of(
            new ForecastRequest { Series = new Dictionary<string, double[]> { [forecast.Variables[0]] = result.HistoryOf(forecast) } },
            forecast with { Intervals = [], Quantiles = [] },
            delay: 0,
            history: Math.Max(4 * spec.Horizon, Math.Max(60, 4 * spec.Season)));

        string[] notes = forecasts.Count > DrawnSeries
            ? [.. result.Notes, $"This page has {DrawnSeries} of the {forecasts.Count} series."]
            : [.. result.Notes];
        Forecast[] drawn = [.. forecasts.OrderByDescending(own => result.Plan.Series.Totals?.ContainsKey(own.Variables[0])).Take(DrawnSeries)];
        return new ReportPage(title, result.Verdict, spec.Loss)
        {
            Known = bundle.Report.Known,
            Warnings = result.Warnings,
            Ahead = new AheadView([.. drawn.Select(Draw)], notes, bundle.Report.Leaderboard)
            {
                Bounds = [.. drawn.Select(own => new AheadBounds(own.Intervals, own.Quantiles))],
                Backtest = result.Record is { } record ? record with { Series = [.. record.Series.Take(DrawnSeries)] } : null,
            },
        };
    }
}
