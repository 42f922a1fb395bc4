using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Verdicts;
using ForecastService.UseCases.Reports;

namespace ForecastService.Api.Dashboard;

/// <summary>Keeps what a report draws of the forecasts that pass: the last few, and each variable's losses over time.</summary>
public sealed class Trace(ScoredFile file)
{
    /// <summary>Stands for all variables but the totals, whose losses are the verdict's.</summary>
    internal const string All = "(all variables)";

    private const int MostPoints = 150;

    private readonly Queue<(Forecast Forecast, double[][] Actuals)> latest = [];
    private readonly int rowsPerPoint = file.Range.Length / MostPoints + 1;
    private readonly Dictionary<string, (double Baseline, double Corrected)[]> sums = [];

    /// <param name="actuals">[variable][step]</param>
    public void Add(Forecast forecast, double[][] actuals)
    {
        var scored = new ScoredForecast(forecast, actuals, file.Loss);
        long offset = forecast.Start - file.Series.Start - file.Range.From;
        bool isScored = false;
        foreach (var (v, name) in forecast.Variables.Index())
        {
            var points = sums.GetValueOrDefault(name) ?? (sums[name] = new (double, double)[(file.Range.Length - 1) / rowsPerPoint + 1]);
            for (int h = 0; h < forecast.Horizon; h++)
            {
                if (!scored.IsScored(v, h))
                    continue;
                var (before, after) = scored.LossAt(v, h);
                ref var sum = ref points[(offset + h) / rowsPerPoint];
                sum = (sum.Baseline + before, sum.Corrected + after);
                isScored = true;
            }
        }

        if (isScored)
            latest.Enqueue((forecast with { Reasons = null }, actuals));
        while (isScored && forecast.Start - latest.Peek().Forecast.Start >= Picture.Span(forecast.Horizon))
            latest.Dequeue();
    }

    /// <summary>The page of the forecasts that have passed.</summary>
    public ReportPage Page(string title, DetailedScore score) =>
        Fill(ReportPage.Of(title, score, file.Loss, file.Series.Totals) with { Tolerance = file.Tolerance, Settings = file.Settings });

    /// <summary>Adds the charts of the variables that the page's score lists.</summary>
    public ReportPage Fill(ReportPage page)
    {
        string[] names = [.. page.Score?.Variables.Select(own => own.Name).Where(sums.ContainsKey) ?? []];
        var parts = sums.Where(own => file.Series.Totals?.ContainsKey(own.Key) != true).Select(own => own.Value).ToList();
        var drawn = names.Select(name => (Name: name, Points: sums[name])).ToList();

        // A panel's training report makes only some series' forecasts again.
        if (parts.Count > 1 && page.Training is null)
            drawn.Insert(0, (All, [.. parts[0].Select((_, i) => (parts.Sum(own => own[i].Baseline), parts.Sum(own => own[i].Corrected)))]));
        string TimeOf(int point) => file.Series.TimeOf(Math.Min(file.Range.From + (point + 1) * rowsPerPoint, file.Range.To) - 1);
        return names.Length == 0 ? page : page with
        {
            Picture = Picture.EndToEnd(latest.Select(each => Only(names, each.Forecast, each.Actuals))),
            Losses = drawn.ToDictionary(
                own => own.Name,
                own => own.Points.Select((sum, point) => new PeriodLoss(TimeOf(point), sum.Baseline, sum.Corrected)).ToList()),
        };
    }

    /// <summary>These variables, with gaps for any that the forecast lacks.</summary>
    private static (Forecast, double[][]) Only(string[] names, Forecast forecast, double[][] actuals)
    {
        var places = forecast.Variables.Index().ToDictionary(own => own.Item, own => own.Index);
        double[][] Rows(double[][] all) =>
            [.. names.Select(name => places.TryGetValue(name, out int v) ? all[v] : Gaps.Empty(forecast.Horizon))];
        return (forecast with
        {
            Variables = names,
            Values = Rows(forecast.Values),
            Baseline = Rows(forecast.Baseline),
            Intervals = [.. forecast.Intervals.Select(own => new Interval(own.Level, Rows(own.Lower), Rows(own.Upper)))],
            Quantiles = [.. forecast.Quantiles.Select(own => new QuantileForecast(own.Level, Rows(own.Values), Rows(own.Baseline)))],
        }, Rows(actuals));
    }
}
