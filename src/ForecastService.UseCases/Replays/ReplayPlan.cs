using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Core.Forecasts;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Models;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Windows;
using ForecastService.Data;
using ForecastService.Data.Output;
using ForecastService.Inference.Bundles;
using ForecastService.Inference.Forecasting;

namespace ForecastService.UseCases.Replays;

/// <summary>A file that has been read for a stream, whether to try one or to give one its history.</summary>
/// <param name="Settings">Those of a stream that suits the file.</param>
/// <param name="Detected">How the file is written, by topic, in words.</param>
public sealed record ReplayPlan(
    Replay Replay,
    StreamSettings Settings,
    Forecaster? Model,
    IReadOnlyList<string> Warnings,
    IReadOnlyDictionary<string, string> Detected)
{
    public Period Rows => new(Replay.Windows[0], Replay.Until);

    /// <summary>Forecasts × variables × steps, by which its time and its output grow.</summary>
    public long Values => (long)Replay.Windows.Count * Settings.Variables.Count * Settings.Horizon;

    public static ReplayPlan Read(InputFiles files, ReplayOptions options, Forecaster? model)
    {
        ReplayPlan plan = model is null ? FromNothing(files, options) : FromModel(files, options, model);
        Series series = plan.Replay.Series;
        StreamSettings settings = options.Over(plan.Settings) with
        {
            Rivals = [.. plan.Replay.Outside?.Rivals.Except(model?.Spec.Rivals ?? []) ?? []],
            Known = series.Known?.Inputs ?? [],
            Holidays = plan.Settings.Holidays ?? options.Known.Calendar(series.Grid, series.Start, series.Start + series.Rows),
        };
        InputException.ThrowIfAny(settings.Check("--"));
        return plan with { Settings = settings, Replay = plan.Replay with { Horizon = settings.Horizon } };
    }

    /// <summary>The rows of its <see cref="ForecastTable"/>.</summary>
    public long CountRows() =>
        Replay.Outside is { } outside ? ForecastTable.CountRows(Replay.Series, outside, Replay.Windows, Replay.Until) : Values;

    /// <summary>Plays the file through a new stream.</summary>
    /// <param name="observe">Sees each forecast, on the file's grid, with its actuals, [variable][step].</param>
    public DetailedScore Score(Action<Forecast, double[][]>? observe, CancellationToken cancellation)
    {
        Series series = Replay.Series;
        var stream = new ForecastStream(Settings);
        var breakdown = new Breakdown(series.Start, Replay.Outside, Settings.Loss);
        observe += breakdown.Add;
        string[] warnings = Play(stream, Serving.Corrected, update =>
        {
            if (update.Forecast is not { } forecast)
                return;

            long start = series.Grid.Locate(forecast.TimeOf(0), "file");
            observe(forecast with { Grid = series.Grid, Start = start }, [.. series.Values.Take(Settings.Variables.Count)
                .Select(values => Gaps.Slice(values.AsSpan(0, Replay.Until), (int)(start - series.Start), forecast.Horizon))]);
        }, cancellation);

        var statuses = stream.Variables.ToDictionary(variable => variable.Name);
        double WeightOf(string variable, string rival) =>
            statuses[variable].Rivals.FirstOrDefault(own => own.Name == rival)?.Weight ?? Model?.Bundle.RivalWeight(variable, rival) ?? 0;
        return breakdown.Detail(stream.Score ?? throw ScoredRange.NothingScored(), stream.ScoreScales, WeightOf) with
        {
            Known = KnownContribution.Mean(stream.Variables.Select(variable => variable.Known)),
            Warnings = [.. Warnings, .. warnings],
        };
    }

    /// <returns>What the stream warned of.</returns>
    public string[] Play(ForecastStream stream, Serving serving, Action<StreamUpdate> observe, CancellationToken cancellation)
    {
        var warnings = new WarningDigest();
        foreach (StreamUpdate update in Replay.Run(stream, Model, serving))
        {
            cancellation.ThrowIfCancellationRequested();
            warnings.Add(update);
            observe(update);
        }

        return warnings.Lines();
    }

    private static ReplayPlan FromModel(InputFiles files, ReplayOptions options, Forecaster model)
    {
        ModelSpec spec = model.Spec;
        if (options.Horizon is { } steps && steps != spec.Horizon)
            throw new InputException("--horizon", $"The model's horizon is {spec.Horizon}, not {steps}.", "Leave out --horizon.");
        var (timeline, read, detected) = ModelFile.Read(files, model.Bundle.Manifest, options.Log, options.Known, takesOthers: true);
        List<string> warnings = [.. read];
        Period range = options.Range.Rows(timeline.Series, model.Bundle.Manifest.ValidationEnd, warnings);
        int[] windows = options.Range.Spaced(timeline.Windows(range), spec.Anchor is null ? 1 : spec.Horizon);
        var replay = new Replay(timeline.Series, timeline.Outside, windows, range.To, spec.Delay, spec.Context, options.Levels);
        var settings = StreamSettings.For(ModelFile.Knowing(model.Bundle, options.Known, takesOthers: true).Manifest.Model);
        return new ReplayPlan(replay, settings, model, warnings, detected);
    }

    private static ReplayPlan FromNothing(InputFiles files, ReplayOptions options)
    {
        var (file, outside, horizon, anchor) = options.Log.Knowing(options.Known).Read(files, options.Horizon);
        file.Log.RefuseAllButPoints("A stream");
        Series series = file.Log.Actuals;
        int delay = options.Log.Delay ?? 0;
        Period range = options.Range.Rows(series, long.MinValue / 2, []);
        int[] windows = options.Range.Spaced(
            [.. outside.Issued.Select(issued => issued.Row).Where(row => row >= range.From && row < range.To)],
            anchor is null ? 1 : horizon);
        List<string> warnings = [.. file.Warnings];
        var (holidays, limits) = options.Known.For(series, [], file.Settled, warnings);
        var settings = new StreamSettings
        {
            Variables = series.Names,
            Horizon = horizon,
            Frequency = series.Grid.Schedule,
            TimeZone = (series.Grid as CalendarGrid)?.Zone,
            Delay = outside.UsualDelay(delay),
            Holidays = holidays,
            Limits = limits,
        };
        var replay = new Replay(series, outside, windows, range.To, delay, Context: 0, options.Levels);
        return new ReplayPlan(replay, settings, null, warnings, file.Detected);
    }
}
