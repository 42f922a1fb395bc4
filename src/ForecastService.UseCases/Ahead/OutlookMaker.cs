using ForecastService.Core.Calendars;
using ForecastService.Core.Correction;
using ForecastService.Core.Faults;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Models;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Totals;
using ForecastService.Core.Windows;
using ForecastService.Inference.Bundles;
using ForecastService.Inference.Forecasting;
using ForecastService.Inference.Runtime;

namespace ForecastService.UseCases.Ahead;

/// <summary>The whole of <c>ahead</c> at one origin: repair, fit, forecast, reconcile, and bound.</summary>
internal sealed class OutlookMaker(
    AheadOptions options, ModelChoices choices, ColumnLimits columnLimits, FitModel fit, CancellationToken cancellation)
{
    private const int MostWarnings = 20;

    /// <summary>More series are forecast in batches, which is several times as fast, and may differ from <c>predict</c> in the last digit.</summary>
    private const int MostSingly = 100;

    /// <summary>The errors that bounds should rest on, those from which a total has its own, and the most that are gathered.</summary>
    private const int AmpleErrors = 100, FewestOwnErrors = 30, MostErrors = 8_000;

    public Outlook From(Series given)
    {
        List<string> warnings = [];
        Hierarchy? hierarchy = given.Totals is null ? null : Hierarchy.Of(given.Totals, given.Names, "--parent");
        Series history = SummedSeries.Of(given, warnings), series = Repaired(given, warnings);
        series = hierarchy is not null ? SeriesEnds.Together(series, warnings) : series;
        Series forecastable = choices.IsPanel && hierarchy is null ? SeriesEnds.Each(series, options.Horizon, warnings) : series;
        Dictionary<string, int[]> open = StepsToForecast(history.Only(forecastable.Names), together: hierarchy is not null, warnings);
        int steps = open.Values.Max(own => own[^1]) + 1;

        // A part's limits are not its total's.
        FittedModel model = fit(
            series, choices with { Horizon = steps + SkippedByClock(series, steps), Limits = hierarchy is null ? choices.Limits : null }, cancellation);
        Forecast[] forecasts = Forecasts(model.Bundle, forecastable, together: hierarchy is not null, warnings);
        Func<Forecast, Forecast> limit = Limiter(history, hierarchy);
        string? way = null;
        bool isAdjusted = hierarchy is not null || options.Cumulative || options.Quantiles.Count > 0;
        using Forecaster? earlier = isAdjusted ? Forecaster.Load(model.Validated, Device.Cpu, GraphSession.AllCores) : null;
        if (hierarchy is not null && options.Loss.IsLopsided)
            warnings.Add("Quantiles do not add up, so each total is forecast by itself, and differs from the sum of its parts.");
        else if (hierarchy is not null)
            (forecasts, way) = Reconciliation.Of(forecasts, series, hierarchy, new(earlier!, series), model.HeldOut, options.Loss, limit);

        forecasts = [.. forecasts.Select(forecast => limit(forecast).Keeping(open[forecast.Variables[0]]))];
        forecasts = options.Cumulative ? [.. forecasts.Select(ForecastEdits.Cumulative)] : forecasts;
        if (earlier is not null && options.Levels.Count + options.Quantiles.Count > 0)
        {
            Func<Forecast, Forecast> bound = Bounder(earlier, forecastable, hierarchy, model.HeldOut, warnings);
            limit = options.Cumulative ? Limiter(history, hierarchy, floorOnly: true) : limit;
            forecasts = [.. forecasts.Select(bound).Select(limit)];
        }

        return new Outlook(Serving(model.Bundle), history, forecasts, warnings, way);
    }

    /// <summary>The bundle, set to repair a request's history as this has repaired the file's.</summary>
    private Bundle Serving(Bundle bundle) => options.KeepsOutliers ? bundle : bundle with
    {
        Manifest = bundle.Manifest.Requiring(BundleFeatures.RepairedHistory) with { Model = bundle.Manifest.Model with { RepairsHistory = true } },
    };

    /// <summary>Totals are summed from their parts as repaired, but with all that a part sold before it stopped.</summary>
    private Series Repaired(Series series, List<string> warnings)
    {
        if (options.KeepsOutliers)
            return SummedSeries.Of(series) with { Totals = null };
        var repair = new HistoryRepair(series.Grid, choices.Season, choices.Holidays, series.Known);
        double[] Tamed(string name, double[] values)
        {
            values = repair.WithoutWildValues(name, values, series.Start);
            return choices.IsPanel ? repair.AtPresentLevel(name, values, series.Start) : values;
        }

        Series tamed = SummedSeries.Of(series with { Values = [.. series.Names.Zip(series.Values, Tamed)] });
        IReadOnlyList<double[]> current = choices.IsPanel ? [.. tamed.Names.Zip(tamed.Values, repair.InPresentLife)] : tamed.Values;
        warnings.AddRange(repair.Warnings());
        return tamed with { Values = current, Totals = null };
    }

    private Dictionary<string, int[]> StepsToForecast(Series series, bool together, List<string> warnings)
    {
        int[] all = [.. Enumerable.Range(0, options.Horizon)];
        if (ClosedDays.Of(series, choices.Holidays) is not { } closed)
            return series.Names.ToDictionary(name => name, _ => all);
        int[]? shared = together || !choices.IsPanel ? closed.OpenSteps(RollingOrigins.AnyValue(series), options.Horizon) : null;
        var open = series.Names.Zip(series.Values, (name, values) => (name, shared ?? closed.OpenSteps(values, options.Horizon))).ToDictionary();
        if (series.Names.Where(name => open[name][^1] >= options.Horizon).ToArray() is [_, ..] skipping)
            warnings.Add($"Holidays are skipped, having had no rows in the past, for {Wording.List(skipping)}.");
        return open;
    }

    /// <summary>When the clocks go forward, the last steps lie further into the day than their number says.</summary>
    private static int SkippedByClock(Series series, int steps) =>
        series.Grid is FixedGrid { Zone: not null } && series.Known is null
        && new SeasonClock().Slots(series.Grid, series.Start + series.Values.Max(Gaps.EndOfKnown), 0, steps) is [.., var last]
            ? Math.Clamp(last + 1 - steps, 0, ModelLimits.Horizon - Math.Min(steps, ModelLimits.Horizon))
            : 0;

    private Forecast[] Forecasts(Bundle bundle, Series series, bool together, List<string> warnings)
    {
        using var forecaster = Forecaster.Load(bundle, Device.Cpu, series.Names.Count > MostSingly ? GraphSession.AllCores : 1);
        ModelSpec spec = forecaster.Spec;
        Series matched = spec.Match(series);
        IEnumerable<ForecastRequest> requests = spec.IsPanel
            ? FileRequest.FromOwnEnds(matched, spec.Horizon, together ? matched.Values.Max(Gaps.EndOfKnown) : null)
            : [FileRequest.Last(new Timeline(spec, matched))];
        Forecast[] forecasts = [.. requests.Select(request =>
        {
            cancellation.ThrowIfCancellationRequested();
            return forecaster.Forecast(request with { Levels = together || options.Cumulative ? [] : options.Levels });
        })];
        string[] all = [.. forecasts.SelectMany(forecast => forecast.Warnings).Distinct()];
        warnings.AddRange(all.Length > MostWarnings + 1 ? [.. all[..MostWarnings], "There are more warnings like these."] : all);
        return [.. forecasts.SelectMany(forecast => Enumerable.Range(0, forecast.Variables.Count).Select(forecast.Only))];
    }

    /// <summary>Holds a forecast to the limits of its series, and at 0 unless that has been negative. Totals have only the latter.</summary>
    private Func<Forecast, Forecast> Limiter(Series history, Hierarchy? hierarchy, bool floorOnly = false)
    {
        HashSet<string> signed = [.. history.Names.Where((_, v) => history.Values[v].Any(value => value < 0))];
        return forecast =>
        {
            string name = forecast.Variables[0];
            var floor = new ValueLimits(IsNonNegative: !signed.Contains(name));
            ValueLimits stated = choices.Limits?.Around(floor, name) ?? floor;
            return floorOnly || hierarchy?.IsTotal(name) == true
                ? forecast.Within(_ => floor with { IsNonNegative = floor.IsNonNegative && forecast.Values[0].Min() >= 0 })
                : forecast.Within(step => columnLimits.Within(stated, name, OpenSteps.PositionOf(forecast, step)));
        };
    }

    /// <summary>Parts of a panel pool their errors. A total, or a variable of any other model, has its own if it has enough.</summary>
    private Func<Forecast, Forecast> Bounder(Forecaster earlier, Series series, Hierarchy? hierarchy, int heldOut, List<string> warnings)
    {
        bool withIntervals = hierarchy is not null || options.Cumulative;
        Dictionary<string, (ErrorBounds Bounds, double Scale)> byName = [];
        foreach (var names in series.Names.GroupBy(name => hierarchy?.IsTotal(name) ?? !choices.IsPanel))
        {
            int steps = Math.Max(heldOut, options.Horizon + Math.Min(names.Key ? AmpleErrors : AmpleErrors / names.Count(), MostErrors / names.Count()));
            var each = new PastForecasts(earlier, series.Only(names)).Errors(steps, MostErrors, cancellation).ToArray();
            var pooled = new ErrorBounds(each.SelectMany(own => own.Errors), options);
            foreach (var (name, scale, errors) in each)
            {
                ErrorBounds? own = names.Key && errors.Count >= FewestOwnErrors + options.Horizon ? new(errors, options) : null;
                byName[name] = (own?.Lacking(withIntervals).Any() == false ? own : pooled, scale);
            }
        }

        warnings.AddRange(byName.Values.Where(own => own.Scale > 0).SelectMany(own => own.Bounds.Lacking(withIntervals)).Distinct()
            .Select(what => $"There were too few past errors for the {what}. Ask for one nearer the middle, or give more rows."));
        return forecast => byName[forecast.Variables[0]] is var (bounds, scale) ? bounds.Around(forecast, scale, withIntervals) : forecast;
    }
}
