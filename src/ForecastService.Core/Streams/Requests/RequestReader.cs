using ForecastService.Core.Calendars;
using ForecastService.Core.Correction;
using ForecastService.Core.Faults;
using ForecastService.Core.Forecasts;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Learning;
using ForecastService.Core.Models;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.Streams.Requests;

/// <summary>Checks one request against a stream. That changes nothing.</summary>
/// <param name="stream">Null before its first request.</param>
internal sealed class RequestReader(Roster roster, StreamState? stream, IStreamModel? model)
{
    private readonly RequestCheck check = new();
    private readonly List<string> warnings = [];

    private StreamSettings Settings => roster.Settings;

    public StreamRequest ReadActuals(IReadOnlyDictionary<string, double[]> series, string? end)
    {
        TimeGrid grid = stream?.Grid ?? model?.Spec.Grid ?? FirstGrid(end, "end");
        Reported[] reports = Reports(new ForecastRequest { Series = series });
        if (!series.Keys.Any(name => roster.PlaceOf(name) >= 0))
            check.Refuse("series", "'series' has none of the stream's variables.", $"Send one or more of {Wording.List(Settings.Variables)}.");
        long? last = check.Locate(grid, end, "end");
        if (end is null)
            check.RefuseMissingEnd();
        check.ThrowIfFaulty();

        IEnumerable<string> strangers = series.Keys.Where(name => roster.PlaceOf(name) < 0 && KnownName.Parse(name, Settings.Known) is null);
        return new StreamRequest(grid, last!.Value, reports, StreamRequest.LatestOf(reports, last.Value), null)
        {
            Warnings = [.. RequestCheck.LeftOut(strangers, [], "the stream's")],
        };
    }

    public StreamRequest Read(ForecastRequest request)
    {
        if (request.End is null && request.Start is null && (model is not null || stream is null))
            throw new InputException([RequestCheck.MissingEnd]);
        var (grid, end, forecast, reports) = model is null ? WithoutModel(request.WithoutKnown(Settings.Known)) : WithModel(request, model);
        forecast = forecast with
        {
            Levels = [.. request.Levels.Distinct()],
            Replace = request.Replace,
            StartStated = request.StartStated,
            Known = Settings.KnowsAhead ? Known(request, grid, end, forecast) : null,
        };

        // A start that has been said to disagree with its end needs no second warning.
        if (!request.IsFromFile && forecast.Start - end - 1 == Settings.Delay && stream?.Cadence.Warning(forecast.Start) is { } rhythm
            && !ClockJump.IsFar(stream, stream.Clock, end))
            warnings.Add(rhythm);
        if (Settings is { Totals: not null, Quantiles.Count: > 0 })
            warnings.Add("Quantiles do not add up, so each total's own quantiles are corrected by themselves.");
        long time = Math.Max(StreamRequest.LatestOf(reports, end), forecast.Start - Settings.Delay - 1);
        return new StreamRequest(grid, end, reports, time, forecast) { Warnings = warnings };
    }

    /// <summary>Forecasts start at increasing times, after the latest actual; otherwise a value could be forecast after it was known.</summary>
    public void CheckOrder(StreamRequest read)
    {
        var (grid, forecast) = (read.Grid, read.Forecast!);
        ConflictException OutOfOrder(string clash, string remedy) =>
            new("start", $"The forecast starts at {grid.Format(forecast.Start)}, but {clash}.", remedy);

        _ = grid.Format(forecast.Start + forecast.Length - 1);
        long known = Math.Max(StreamRequest.LatestOf(read.Reports, read.End), stream?.LatestActual ?? long.MinValue);
        if (forecast.Start <= known)
            throw OutOfOrder($"the actual of {grid.Format(known)} is already known", "Start after the latest actual.");
        if (stream?.Cadence.LastStart is not { } last || forecast.Start > last)
            return;

        // Other variables may follow for the same start.
        bool isOpen = forecast.Variables.Any(own => stream.Variables.ElementAtOrDefault(own.Variable)?.KeptAt(forecast.Start) is not null);
        if (isOpen ? !forecast.Replace : forecast.Start < last || forecast.Start <= stream.ExpiredThrough)
        {
            throw OutOfOrder($"the last one started at {grid.Format(last)}",
                $"Start each forecast later than the one before{(isOpen ? ", or send 'replace': true to take the earlier one back" : "")}.");
        }
    }

    /// <summary>The grid of a stream that has none yet, which passes through the first time that it is given.</summary>
    private TimeGrid FirstGrid(string? time, string field) =>
        TimeGrid.Through(Settings.Frequency, time ?? throw new InputException([RequestCheck.MissingEnd]), field, Settings.TimeZone);

    /// <summary>A retired variable's actuals settle what is still open. A total's are the sums of its parts'.</summary>
    private Reported[] Reports(ForecastRequest request)
    {
        List<Reported> reports = new(request.Series.Count);
        foreach (string name in request.Series.Keys)
        {
            if (roster.PlaceOf(name) is not (>= 0 and var place) || roster.IsTotal(place))
                continue;
            double[] actuals = check.Values(request.Series, "series", name)!;
            reports.Add(new Reported(
                place, actuals, request.PastBaseline?.ContainsKey(name) == true ? check.PastBaseline(request, name, actuals) : []));
        }

        reports.Sort((a, b) => a.Variable.CompareTo(b.Variable));
        return [.. reports];
    }

    private (TimeGrid, long, RequestedForecast, Reported[]) WithoutModel(ForecastRequest request)
    {
        TimeGrid grid = stream?.Grid ?? FirstGrid(request.End ?? request.Start, request.End is null ? "start" : "end");
        Reported[] reports = Reports(request);
        long? end = check.Locate(grid, request.End, "end"), start = check.Locate(grid, request.Start, "start");
        long? first = start ?? end + Settings.Delay + 1;
        var tables = new ForecastTables(roster, stream?.Shape ?? new StreamShape(Settings, grid), request, check);
        VariableRequest[] variables = tables.Baselines(first);
        check.CheckLevels(request);
        if (request.End is null && request.Start is null)
            check.RefuseMissingEnd();
        check.ThrowIfFaulty();

        long last = end ?? start!.Value - Settings.Delay - 1;
        warnings.AddRange(tables.Warnings(variables));
        if (first - last - 1 != Settings.Delay && !request.IsFromFile)
        {
            warnings.Add(
                $"With the stream's delay of {Settings.Delay}, a series that ends at {grid.Format(last)} is followed by a forecast " +
                $"from {grid.Format(last + Settings.Delay + 1)}, but 'start' is {grid.Format(first!.Value)}. Both were taken as given.");
        }

        return (grid, last, new RequestedForecast(first!.Value, tables.Length, variables), reports);
    }

    private (TimeGrid, long, RequestedForecast, Reported[]) WithModel(ForecastRequest request, IStreamModel model)
    {
        ModelSpec spec = model.Spec;
        if (!Settings.Suits(spec))
        {
            throw new ConflictException(
                "model", "The model's live version has other variables, horizon, frequency or delay than this stream.",
                "Roll the model back, or start a new stream.");
        }

        TimeGrid grid = stream?.Grid ?? spec.Grid;
        var tables = new ForecastTables(roster, stream?.Shape ?? new StreamShape(Settings, grid), request, check) { Length = spec.Horizon };
        string[] targets = spec.TargetNames();
        VariableRequest[] variables =
            [.. Settings.Variables.Where(name => roster.IsLive(name) && targets.Contains(name)).Select(name => tables.Around(name, []))];
        check.ThrowIfFaulty();

        // A rival of the stream's own is no stranger to it, though it is to the model.
        var rivals = request.Rivals?.Where(rival => spec.Rivals.Contains(rival.Key) || !Settings.Rivals.Contains(rival.Key));
        ForecastRequest forModel = request.WithoutKnown([.. Settings.Known.Except(spec.Known?.Names ?? [])]) with
        {
            Rivals = rivals?.ToDictionary(),
            Replace = false,
            Locked = null,
        };
        RequestWindow window = RequestWindow.Read(spec, forModel);
        long own = window.Timeline.Series.Start + window.Row, start = grid == spec.Grid ? own : grid.Locate(spec.Grid.Format(own), "end");
        long end = start - spec.Delay - 1;
        if (spec.IsOutside)
            window = RequestWindow.Read(
                spec, forModel with { PastBaseline = targets.ToDictionary(name => name, name => PastBaselineOf(name, request, end)) });

        Draft draft = model.Draft(window.Timeline, window.Row);
        VariableRequest Drafted(VariableRequest variable)
        {
            int target = Array.IndexOf(targets, Settings.Variables[variable.Variable]);
            double scale = draft.VariablesOf(spec)[target].Scale;
            return variable with
            {
                Baseline = [.. draft.Baseline[target]],
                Model = ModelProposals.Of(window.Timeline, draft, target, own, model.Prior.Mix, model.Feedback),
                ModelWidths = [.. request.Levels.Distinct().SelectMany(level => model.Intervals.At(level) is { IsEmpty: false } widths
                    ? widths.Slice(target * spec.Horizon, spec.Horizon).ToArray().Select(width => scale * width)
                    : Gaps.Empty(spec.Horizon))],
            };
        }

        warnings.AddRange(window.Warnings);
        Reported[] reports = Reports(request);
        check.ThrowIfFaulty();
        return (grid, end, new RequestedForecast(start, spec.Horizon, [.. variables.Select(Drafted)]), reports);
    }

    /// <summary>The request's past baselines, and the stream's own wherever it leaves them out.</summary>
    private double[] PastBaselineOf(string name, ForecastRequest request, long end)
    {
        double[] past = [.. request.PastBaseline?[name] ?? Gaps.Empty(request.Series[name].Length)];
        VariableState? variable = stream?.Variables.ElementAtOrDefault(roster.PlaceOf(name));
        for (int i = 0; i < past.Length && variable is not null; i++)
            past[i] = double.IsNaN(past[i]) ? variable.Values.Baseline(end - past.Length + 1 + i) : past[i];
        return past;
    }

    private KnownTable Known(ForecastRequest request, TimeGrid grid, long end, RequestedForecast forecast)
    {
        int delay = (int)Math.Clamp(forecast.Start - end - 1, 0, ModelLimits.Context);
        KnownTable known =
            KnownRequest.Join(check, request, Settings.Known, forecast.Start, delay, LearnerFeatures.LongestCycle + 1, forecast.Length);
        check.ThrowIfFaulty();
        IEnumerable<string> names = forecast.Variables.Where(own => own.Baseline.Any(double.IsFinite))
            .Select(own => Settings.Variables[own.Variable]);
        warnings.AddRange(KnownRequest.Missing(known, names, grid, forecast.Start, forecast.Length)
            .Union(Settings.Holidays?.Warnings(grid, forecast.Start + forecast.Length - 1) ?? []).Except(warnings).ToArray());
        return known;
    }
}
