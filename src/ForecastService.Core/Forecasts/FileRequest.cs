using ForecastService.Core.Faults;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Models;
using ForecastService.Core.Streams.State;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Windows;

namespace ForecastService.Core.Forecasts;

/// <summary>Makes, from a file's rows, the request that a client would have sent.</summary>
public static class FileRequest
{
    /// <summary>The request at the end of the file; for outside forecasts, the one for its last full forecast.</summary>
    /// <remarks>In a log, where forecasts may differ in length, the last is taken as it is.</remarks>
    public static ForecastRequest Last(Timeline timeline)
    {
        Series series = timeline.Series;
        int horizon = timeline.Spec.Horizon, delay = timeline.Spec.Delay;
        if (timeline.Outside is not { } outside)
        {
            int row = FutureRows.First(timeline.Spec, series);
            return At(series, row, history: row).WithKnown(series.Known, series.Start + row - 1, series.Start + row, horizon);
        }

        IssuedForecast last = outside.Issued.LastOrDefault(forecast =>
                forecast.IssueTimes is not null || forecast.Values.Any(values => values.All(double.IsFinite)))
            ?? throw new InputException("file", $"The file holds no full forecast of {Wording.Count(horizon, "step")}.",
                "Add the rows of the forecast to correct, and leave their actuals empty.");
        return At(series, outside, last, delay, history: Math.Max(0, last.Row - delay))
            .WithKnown(series.Known, series.Start + last.Row - delay - 1, series.Start + last.Row, horizon, last.Known);
    }

    /// <summary>
    /// Requests that forecast each series from its own last value, the latest first. A series without one is left out.
    /// </summary>
    /// <param name="end">The row from which to forecast them all instead.</param>
    public static IEnumerable<ForecastRequest> FromOwnEnds(Series series, int horizon, int? end = null) =>
        from v in Enumerable.Range(0, series.Names.Count)
        group v by end ?? Gaps.EndOfKnown(series.Values[v]) into ending
        where ending.Key > 0
        orderby ending.Key descending
        from some in ending.Chunk(ModelLimits.WindowValues / ModelLimits.Horizon)
        select new ForecastRequest
        {
            Series = some.ToDictionary(
                v => series.Names[v], v => series.Values[v][Gaps.FirstKnown(series.Values[v])..ending.Key]),
            End = series.TimeOf(ending.Key - 1),
        }.WithKnown(series.Known, series.Start + ending.Key - 1, series.Start + ending.Key, horizon);

    /// <summary>The request for a forecast that starts at a row, with so many rows of history.</summary>
    public static ForecastRequest At(Series series, int row, int history) => new()
    {
        Series = ByName(series, series.Values, row - history, history),
        End = series.TimeOf(row - 1),
    };

    /// <summary>The request that reports the actuals between two rows, of the variables that have any; null if none has.</summary>
    public static ForecastRequest? OfActuals(Series series, int from, int to)
    {
        int end = Math.Min(to, series.Values.Max(Gaps.EndOfKnown));
        return Known(series, from, end) is { Count: > 0 } known ? new() { Series = known, End = series.TimeOf(end - 1) } : null;
    }

    /// <summary>The request that has an outside forecast corrected. Actuals that came after it was issued are gaps.</summary>
    public static ForecastRequest At(Series actuals, OutsideForecasts outside, IssuedForecast forecast, int delay, int history)
    {
        ForecastRequest request = At(actuals, forecast.Row - delay, history) with
        {
            Start = actuals.TimeOf(forecast.Row),
            StartStated = outside.StartsStated,
            Rivals = forecast.Rivals.Count == 0 ? null : forecast.Rivals.ToDictionary(rival => rival.Key, rival => Present(rival.Value)),
            Baseline = ByName(actuals, forecast.Values, 0, forecast.Values[0].Length),
            PastBaseline = ByName(actuals, outside.Latest, forecast.Row - delay - history, history),
        };
        IReadOnlyDictionary<string, double[]> Present(IReadOnlyList<double[]?> rival) =>
            actuals.Names.Zip(rival).Where(own => own.Second is not null).ToDictionary(own => own.First, own => own.Second!);
        foreach (double[] values in request.Series.Values)
            values.AsSpan(^Math.Clamp(forecast.Notice - delay, 0, history)).Fill(double.NaN);
        return request;
    }

    /// <summary>The request of a stream without a model. It leaves out each variable that has nothing to tell.</summary>
    /// <param name="end">The row after the last actual that it carries.</param>
    public static ForecastRequest OfThosePresent(Series actuals, OutsideForecasts outside, IssuedForecast forecast, int end, int history)
    {
        static bool HasValue(double[] values) => Gaps.FirstKnown(values) < values.Length;
        int[] present = [.. Enumerable.Range(0, actuals.Names.Count).Where(v => HasValue(forecast.Values[v]))];
        Dictionary<string, double[]> Table(Func<int, double[]?> of)
        {
            Dictionary<string, double[]> table = new(present.Length);
            foreach (int v in present)
            {
                if (of(v) is { } values)
                    table[actuals.Names[v]] = values;
            }

            return table;
        }

        IReadOnlyDictionary<string, double[]> Quantile(IReadOnlyList<double[]?> values, int q) => Table(v =>
            forecast.QuantileCount == 1 ? values[v] : values[v]?[(q * forecast.Length)..((q + 1) * forecast.Length)]);

        Dictionary<string, double[]> series = new(present.Length);
        foreach (var (v, name) in actuals.Names.Index())
        {
            double[] values = Gaps.Slice(actuals.Values[v], end - history, history);
            if (HasValue(values) || HasValue(forecast.Values[v]))
                series[name] = values;
        }

        int middle = outside.Quantiles?.Index().MinBy(level => Math.Abs(level.Item - 0.5)).Index ?? 0;
        return new ForecastRequest
        {
            Series = series,
            End = actuals.TimeOf(end - 1),
            Start = actuals.TimeOf(forecast.Row),
            StartStated = outside.StartsStated,
            Baseline = outside.Quantiles is null ? Quantile(forecast.Values, 0) : null,
            Quantiles = outside.Quantiles?.Index().ToDictionary(level => level.Item, level => Quantile(forecast.Values, level.Index)),
            Rivals = forecast.Rivals.Count == 0
                ? null
                : forecast.Rivals.ToDictionary(rival => rival.Key, rival => Quantile(rival.Value, middle)),
            Locked = forecast.Locked is { } locked ? Table(v => locked[v]?.Select(isLocked => isLocked ? 1.0 : 0).ToArray()) : null,
        };
    }

    /// <summary>The forecast values that a request gives.</summary>
    public static long CountValues(ForecastRequest request) => (request.Quantiles?.Values ?? [request.Baseline!])
        .Sum(table => table?.Values.Sum(values => (long)values.Count(double.IsFinite)) ?? 0);

    /// <summary>A request that works as it stands: each variable waves about its training mean.</summary>
    public static ForecastRequest Example(ModelSpec spec, long end)
    {
        int rows = spec.Context + spec.Delay + spec.Horizon, row = rows - spec.Horizon, cycle = spec.Season > 2
            ? spec.Season
            : 12;
        double[][] Wave(double height) => [.. spec.Variables.Select(variable => Enumerable.Range(0, rows).Select(t =>
        {
            double value = variable.Mean + (variable.IsConstant ? 0 : height * variable.Scale * double.SinPi(2.0 * t / cycle));
            return variable.Floor(
                Math.Round(value, variable.IsCount ? 0 : Math.Clamp(2 - (int)Math.Floor(Math.Log10(variable.Scale)), 0, 15)));
        }).ToArray())];

        long start = end + 1 + spec.Delay;
        start -= (start - spec.Anchor) % spec.Horizon ?? 0;
        var series = new Series(spec.Grid, start - row, [.. spec.Variables.Select(variable => variable.Name)], Wave(0.5));
        ForecastRequest Informed(ForecastRequest request) =>
            request.WithKnown(UsualInputs(spec, series), start - spec.Delay - 1, start, spec.Horizon);
        if (!spec.IsOutside)
            return Informed(At(series, row, spec.Context));

        var outside = OutsideForecasts.FromRows(series with { Values = Wave(0.4)[..spec.Targets] }, spec.Horizon, start);
        return Informed(At(series, outside, outside.Issued[^1], spec.Delay, spec.Context));
    }

    /// <summary>Each known input at its mean, or in its commonest category.</summary>
    private static KnownTable? UsualInputs(ModelSpec spec, Series series) => spec.Known is not { Inputs.Count: > 0 } known
        ? null
        : new KnownTable(known.Names, series.Start, known.Rows(spec).Select(row =>
        {
            double usual = !row.Input.HasCategories ? Variable.Round(row.Channel.Usual, resolution: 1e4)
                : row.Channel == row.Input.Channels.MaxBy(channel => channel.Mean) ? 1
                : 0;
            return (row.Name, Enumerable.Repeat(usual, series.Rows).ToArray());
        }));

    /// <summary>By variable, the values from its first after one row up to another. One without any is left out.</summary>
    private static Dictionary<string, double[]> Known(Series series, int from, int to)
    {
        Dictionary<string, double[]> known = [];
        (from, int end) = (Math.Max(0, from), Math.Min(to, series.Rows));
        for (int v = 0; v < series.Names.Count && from < end; v++)
        {
            if (from + Gaps.FirstKnown(series.Values[v].AsSpan(from..end)) is var first && first < end)
                known[series.Names[v]] = Gaps.Slice(series.Values[v], first, to - first);
        }

        return known;
    }

    private static Dictionary<string, double[]> ByName(Series series, IReadOnlyList<double[]> values, int from, int length) =>
        series.Names.Zip(values).ToDictionary(pair => pair.First, pair => Gaps.Slice(pair.Second, from, length));
}
