using ForecastService.Core.Forecasts;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Api.Dashboard;

/// <summary>One variable's lines on a chart. NaN is where a line has no value.</summary>
public sealed record Curves(string Name, double[] Actual, double[] Baseline, double[] Forecast, double[]? Lower, double[]? Upper)
{
    /// <summary>Some of a set of quantiles, ascending: enough for a fan.</summary>
    public IReadOnlyList<QuantileCurve> Quantiles { get; init; } = [];
}

public sealed record QuantileCurve(double Level, double[] Baseline, double[] Forecast);

/// <summary>Actuals and forecasts on one time axis, ready to draw.</summary>
/// <param name="Level">That of the interval, if there is one.</param>
public sealed record Picture(IReadOnlyList<string> Times, decimal? Level, IReadOnlyList<Curves> Variables)
{
    /// <summary>How many steps of past forecasts show their shape without crowding a chart.</summary>
    public static int Span(int horizon) => horizon * Math.Max(1, Math.Min(24, 240 / horizon));

    /// <summary>A forecast after the end of the history that it was made from.</summary>
    public static Picture Of(ForecastRequest request, Forecast forecast, int delay, int history = 48)
    {
        history = Math.Min(Math.Max(2 * forecast.Horizon, history), forecast.Variables.Max(name => request.Series[name].Length));
        Picture picture = Of([forecast], forecast.Start - delay - history);
        foreach (Curves curves in picture.Variables)
            Gaps.Slice(request.Series[curves.Name], request.Series[curves.Name].Length - history, history)
                .CopyTo(curves.Actual, 0);
        return picture;
    }

    /// <summary>Of forecasts in order of time, the last ones that do not overlap, with their actuals, [variable][step].</summary>
    public static Picture EndToEnd(IEnumerable<(Forecast Forecast, double[][] Actuals)> scored)
    {
        List<(Forecast Forecast, double[][] Actuals)> chosen = [];
        foreach (var each in scored.Reverse().TakeWhile(each =>
            chosen.Count == 0 || chosen[^1].Forecast.Start - each.Forecast.Start < Span(each.Forecast.Horizon)))
        {
            if (chosen.Count == 0 || each.Forecast.Start + each.Forecast.Horizon <= chosen[0].Forecast.Start)
                chosen.Insert(0, each);
        }
        if (chosen.Count == 0)
            return new Picture([], null, []);
        long first = chosen[0].Forecast.Start;
        Picture picture = Of([.. chosen.Select(each => each.Forecast)], first);
        foreach (var (forecast, actuals) in chosen)
        {
            foreach (var (curves, values) in picture.Variables.Zip(actuals))
                values.CopyTo(curves.Actual, forecast.Start - first);
        }
        return picture;
    }

    private static Picture Of(Forecast[] forecasts, long first)
    {
        Forecast last = forecasts[^1];
        int length = (int)(last.Start + last.Horizon - first);
        decimal? level = last.Intervals is [var interval, ..] ? interval.Level : null;
        double[] Line(Func<Forecast, double[]?> of)
        {
            double[] line = Gaps.Empty(length);
            foreach (Forecast forecast in forecasts)
                of(forecast)?.CopyTo(line, forecast.Start - first);
            return line;
        }
        double[]? Bound(Func<Interval, double[]> of) =>
            level is null ? null : Line(forecast => forecast.Intervals.Where(i => i.Level == level).Select(of).FirstOrDefault());
        return new Picture(
            [.. Enumerable.Range(0, length).Select(i => last.Grid.Format(first + i))],
            level,
            [.. last.Variables.Select((name, v) => new Curves(
                name,
                Gaps.Empty(length),
                Line(forecast => forecast.Baseline[v]),
                Line(forecast => forecast.Values[v]),
                Bound(i => i.Lower[v]),
                Bound(i => i.Upper[v]))
            {
                Quantiles = [.. FanPlaces(last.Quantiles.Count).Select(q => new QuantileCurve(
                    last.Quantiles[q].Level, Line(each => each.Quantiles[q].Baseline[v]), Line(each => each.Quantiles[q].Values[v])))],
            })]);
    }

    /// <summary>At most three pairs, from the outermost inwards.</summary>
    private static IEnumerable<int> FanPlaces(int quantiles)
    {
        int pairs = quantiles / 2, shown = Math.Min(3, pairs);
        return Enumerable.Range(0, shown).Select(i => i * pairs / shown).SelectMany(q => new[] { q, quantiles - 1 - q }).Order();
    }
}
