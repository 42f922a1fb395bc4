using System.Numerics.Tensors;
using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Models;
using ForecastService.Core.Streams.State;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Windows;

namespace ForecastService.Core.Forecasts;

/// <summary>A request that has been checked against a model, as the one window of a timeline.</summary>
public sealed record RequestWindow(Timeline Timeline, int Row, IReadOnlyList<string> Warnings)
{
    private const int EarlierSeasons = 8;

    /// <summary>One, or in a panel one for each series.</summary>
    public int[] Windows => Timeline.WindowsAt(Row);

    /// <exception cref="InputException">The request does not suit the model.</exception>
    public static RequestWindow Read(ModelSpec spec, ForecastRequest request)
    {
        var check = new RequestCheck();
        ForecastRequest whole = request;
        request = request.WithoutKnown(spec.Known?.Names ?? []);
        string[] names = spec.IsPanel ? [.. request.Series.Keys] : [.. spec.Variables.Select(variable => variable.Name)];
        double[]?[] values = [.. names.Select(name => History(check, request, name, spec))];
        if (spec.IsPanel)
            CheckPanel(check, spec, values);
        string[] targets = spec.TargetNames();
        double[][] baseline = spec.IsOutside ? check.Baseline(request, targets, spec.Horizon) : [];
        double[][] past = spec.IsOutside ? [.. targets.Select((name, v) => check.PastBaseline(request, name, values[v]))] : [];
        if (!spec.IsOutside)
            check.RefuseBaseline(request);
        double[]?[][] rivals = check.Rivals(request, spec.Rivals, targets, spec.Horizon);
        check.CheckLevels(request);
        int longest = values.Max(history => history?.Length) ?? 0;
        long end = End(check, spec, request, longest);
        check.ThrowIfFaulty();

        HistoryRepair? repair = spec.RepairsHistory ? Repair(spec, whole, names, values!, end) : null;
        int rows = RowsThatMatter(spec, values!, longest), row = rows + spec.Delay;
        double[][] tails = [.. values.Select(history => Tail(spec, history!, rows))];
        string? time = request.End ?? request.Start;
        var series = new Series(
            time is null ? spec.Grid : spec.Grid.InOffsetOf(time),
            end - rows + 1,
            names,
            tails);
        List<string> warnings = [.. repair?.Warnings() ?? [], .. RequestWarnings.Of(spec, request, series)];
        if (spec.Known is not null)
        {
            var steps = names.Take(spec.IsPanel ? names.Length : spec.Targets).ToDictionary(name =>
                name, name => StepsOf(spec, request.Series[name]));
            series = series with { Known = KnownRequest.Read(spec, whole, series.Grid, series.Start + row, steps, warnings) };
        }

        var issued = new IssuedForecast(row, baseline)
        {
            Rivals = spec.Rivals.Index().ToDictionary(rival => rival.Item, IReadOnlyList<double[]?> (rival) =>
                [.. rivals.Select(own => own[rival.Index])]),
        };
        OutsideForecasts? outside = spec.IsOutside
            ? new OutsideForecasts(
                [issued], [.. past.Select(p => Gaps.Slice(p, p.Length - rows, rows))])
            : null;
        return new RequestWindow(new Timeline(spec, series, outside), row, warnings);
    }

    /// <summary>Puts each of the values' repaired history in its place.</summary>
    private static HistoryRepair Repair(ModelSpec spec, ForecastRequest request, string[] names, double[][] values, long end)
    {
        int longest = values.Max(history => history.Length);
        KnownTable? known = spec.Known is null
            ? null
            : KnownRequest.Join(new RequestCheck(), request, spec.Known.Names, end + 1, delay: 0, longest + 1, spec.Horizon);
        var repair = new HistoryRepair(spec.Grid, spec.Season, spec.Known?.Holidays, known);
        foreach (var (v, name) in names.Index())
        {
            long start = end + 1 - values[v].Length;
            values[v] = repair.WithoutWildValues(name, values[v], start);
            values[v] = spec.IsPanel ? repair.InPresentLife(name, repair.AtPresentLevel(name, values[v], start)) : values[v];
        }

        return repair;
    }

    /// <summary>The steps since a series began, or 0 if it has ended and gets no forecast.</summary>
    private static int StepsOf(ModelSpec spec, double[] values) =>
        spec.ScalesByWindow && values.Length - Gaps.EndOfKnown(values) >= Math.Min(spec.EndedAfter, spec.Context)
            ? 0
            : values.Length - Gaps.FirstKnown(values);

    private static void CheckPanel(RequestCheck check, ModelSpec spec, double[]?[] values)
    {
        int most = ModelLimits.WindowValues / spec.Horizon;
        if (values.All(history => Gaps.EndOfKnown(history!) == 0))
            check.Refuse("series", "'series' holds no value.", "Give the history of at least one series, under any name.");
        if (values.Length > most)
            check.Refuse(
                "series", $"'series' has {values.Length} series; this model takes {most} at once.", "Split the request.");
    }

    /// <summary>The context and one row for what came before it, unless gaps are to be filled from earlier seasons.</summary>
    private static int RowsThatMatter(ModelSpec spec, double[][] values, int longest)
    {
        if (spec.ScalesByWindow)
            return Math.Min(longest, spec.Context) + 1;
        bool reachesBack = spec.SeasonalFillFrom is not null
            && values.Any(history => TensorPrimitives.IsNaNAny<double>(history.AsSpan(^spec.Context)));
        return Math.Max(spec.Context, reachesBack ? Math.Min(longest, spec.Context + EarlierSeasons * spec.Season) : 0) + 1;
    }

    private static double[]? History(RequestCheck check, ForecastRequest request, string name, ModelSpec spec)
    {
        int context = spec.ScalesByWindow ? 0 : spec.Context;
        double[]? values = check.Values(request.Series, "series", name);
        if (values is not null && values.Length < context)
            check.Refuse(
                $"series.{name}",
                $"'{name}' has {Wording.Count(values.Length, "value")}; the model needs {context}.",
                $"Give at least its last {context}.");
        else if (!spec.IsPanel && values is not null && Gaps.FirstKnown(values) == values.Length)
            check.Refuse($"series.{name}", $"'{name}' has only gaps.", "Give at least one value of it.");
        return values;
    }

    private static long End(RequestCheck check, ModelSpec spec, ForecastRequest request, int longest)
    {
        long? end = check.Locate(spec.Grid, request.End, "end"), start = check.Locate(spec.Grid, request.Start, "start");
        if (request.End is null && request.Start is null && spec.Grid is not StepGrid)
            check.RefuseMissingEnd();
        if (start - end - 1 is { } delay && delay != spec.Delay)
        {
            check.Refuse(
                "start",
                $"The model starts a forecast {Wording.Count(spec.Delay + 1, "step")} after 'end', " +
                $"and the request asks for {delay + 1}.",
                $"End the series at {spec.Grid.Format(start!.Value - spec.Delay - 1)}, with null for values that are not known.");
        }

        return end ?? start - spec.Delay - 1 ?? longest - 1;
    }

    /// <summary>
    /// The first row stands for all before it: by their last value, which a gap may need, or in a model that scales by window by
    /// their least, which says whether the series was ever negative.
    /// </summary>
    private static double[] Tail(ModelSpec spec, double[] values, int rows)
    {
        double[] tail = Gaps.Slice(values, values.Length - rows, rows);
        for (int i = values.Length - rows - 1; i >= 0 && (spec.ScalesByWindow || double.IsNaN(tail[0])); i--)
            tail[0] = double.MinNumber(tail[0], values[i]);
        return tail;
    }
}
