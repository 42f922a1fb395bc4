using ForecastService.Core.Adjustments;
using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Models;

namespace ForecastService.Core.Streams;

/// <summary>A request that has been checked against a stream, with its baseline. Reading one changes nothing. Arrays follow the stream's variables.</summary>
/// <param name="Actuals">Each ends at <paramref name="End"/>, as does each of <paramref name="PastBaseline"/>.</param>
/// <param name="Proposed">The model's mixed proposal in the variables' units; empty arrays without a model.</param>
internal sealed record StreamRequest(
    TimeGrid Grid, long End, long Start, double[][] Actuals, double[][] PastBaseline, double[][] Baseline, double[][] Proposed, IReadOnlyList<string> Warnings)
{
    /// <summary>The grid of a stream that has none yet, which passes through the first time that it is given.</summary>
    public static TimeGrid FirstGrid(StreamSettings settings, string? time, string field) =>
        TimeGrid.Through(settings.Frequency, time ?? throw MissingEnd(), field);

    public static InputException MissingEnd() => new("end", "The request does not say when its series ends.", "Add 'end', the time of the last value.");

    public static StreamRequest WithoutModel(StreamSettings settings, TimeGrid grid, ForecastRequest request)
    {
        var check = new RequestCheck();
        double[][] actuals = [.. settings.Variables.Select(name => request.Series.Count == 0 ? [] : check.Values(request.Series, "series", name) ?? [])];
        double[][] baseline = check.Baseline(request, settings.Variables, settings.Horizon);
        double[][] past = [.. settings.Variables.Select((name, v) => check.PastBaseline(request, name, actuals[v]))];
        check.CheckLevels(request);
        long? end = check.Locate(grid, request.End, "end"), start = check.Locate(grid, request.Start, "start");
        if (request.End is null && request.Start is null)
            check.RefuseMissingEnd();
        check.ThrowIfFaulty();

        long last = end ?? start!.Value - settings.Delay - 1;
        return new StreamRequest(grid, last, start ?? last + settings.Delay + 1, actuals, past, baseline, [.. baseline.Select(_ => Array.Empty<double>())], []);
    }

    /// <param name="ledger">Supplies the past baselines that the request leaves out; null before the first request.</param>
    public static StreamRequest WithModel(StreamSettings settings, Ledger? ledger, ForecastRequest request, IStreamModel model)
    {
        ModelSpec spec = model.Spec;
        if (!settings.Suits(spec))
        {
            throw new ConflictException("model", "The model's live version has other variables, horizon, frequency or delay than this stream.",
                "Roll the model back, or start a new stream.");
        }

        if (request.End is null && request.Start is null)
            throw MissingEnd();
        RequestWindow window = RequestWindow.Read(spec, request);
        long start = window.Timeline.Series.Start + window.Row, end = start - spec.Delay - 1;
        TimeGrid grid = ledger?.Grid ?? spec.Grid;
        long shift = grid == spec.Grid ? 0 : grid.Locate(spec.Grid.Format(start), "end") - start;

        string[] targets = spec.TargetNames();
        double[] Past(string name) => [.. request.Series[name].Select((_, i) =>
            request.PastBaseline?[name][i] is { } given && !double.IsNaN(given) ? given
            : ledger is not null && Array.IndexOf([.. settings.Variables], name) is >= 0 and var v ? ledger.Tracks[v].Memory.Baseline(end + shift - request.Series[name].Length + 1 + i)
            : double.NaN)];
        if (spec.IsOutside)
            window = RequestWindow.Read(spec, request with { PastBaseline = targets.ToDictionary(name => name, Past) });

        Draft draft = model.Draft(window.Timeline, window.Row);
        int[] places = [.. settings.Variables.Select(name => Array.IndexOf(targets, name))];
        return new StreamRequest(grid, end + shift, start + shift,
            [.. settings.Variables.Select(name => request.Series[name])],
            [.. settings.Variables.Select(name => request.PastBaseline?[name] ?? [])],
            [.. places.Select(v => draft.Baseline[v])],
            [.. places.Select(v => Proposal(model, draft, v, start))],
            window.Warnings);
    }

    /// <summary>The model's mix of proposals before its last gate, with the remarks that it has accepted.</summary>
    private static double[] Proposal(IStreamModel model, Draft draft, int target, long start)
    {
        var (spec, baseline) = (model.Spec, draft.Baseline[target]);
        double[] mixed = [.. baseline.Select((_, h) => spec.Variables[target].Scale * model.Prior.Mix.Correction(draft.Proposals, target * spec.Horizon + h))];
        double[] corrected = [.. baseline.Zip(mixed, (value, change) => value + change)];
        double[] adjusted = model.Feedback.Adjustments().Apply(spec.Variables[target].Name, corrected, spec.Grid, start);
        return [.. mixed.Select((change, h) => adjusted[h].Equals(corrected[h]) ? change : adjusted[h] - baseline[h])];
    }

    /// <summary>Forecasts start at increasing times, after the latest known actual; otherwise a value could be forecast after it was known.</summary>
    public void CheckOrder(Ledger? ledger, int horizon)
    {
        _ = Grid.Format(Start + horizon - 1);
        long known = Actuals.Select(values => Array.FindLastIndex(values, double.IsFinite) is >= 0 and var i ? End - (values.Length - 1 - i) : long.MinValue)
            .Append(ledger?.LatestActual ?? long.MinValue).Max();
        if (Start <= known)
            throw new ConflictException("start", $"The forecast starts at {Grid.Format(Start)}, but the actual of {Grid.Format(known)} is already known.", "Start after the latest actual.");
        if (Start <= ledger?.Pace.LastStart)
            throw new ConflictException("start", $"The forecast starts at {Grid.Format(Start)}, but the last one started at {Grid.Format(ledger.Pace.LastStart.Value)}.", "Start each forecast later than the one before.");
    }
}
