using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Core.Forecasts;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Models;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Verdicts;
using ForecastService.Core.Windows;
using ForecastService.Data;
using ForecastService.Data.Output;
using ForecastService.Inference.Forecasting;
using ForecastService.UseCases.Reports;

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
    /// <summary>The columns that were read as actuals and as forecasts; none where a model remembers them, or makes the baseline.</summary>
    public IReadOnlyList<ColumnPair> Pairs { get; init; } = [];

    /// <summary>From the first live forecast on.</summary>
    public Period Rows => new(Replay.Windows.FirstOrDefault(row => row >= Replay.LiveFrom, Replay.Windows[0]), Replay.Until);

    /// <summary>Forecasts × variables × steps × quantiles, by which its time and its output grow.</summary>
    public long Values => (long)Replay.Windows.Count * Settings.Variables.Count * Settings.Horizon * Math.Max(1, Settings.Quantiles.Count);

    /// <summary>By which it is judged: a set of quantiles by their pinball loss.</summary>
    public Loss Loss => Settings.Quantiles.Count > 0 ? Loss.Quantile(0.5) : Settings.Loss;

    public ScoredFile File => new(Replay.Series, Replay.Outside, Rows, Replay.Levels, Loss, Settings.Tolerance)
    {
        Settings = SettingsWords.Of(this),
    };

    /// <summary>The rows of its <see cref="ForecastTable"/>, but for those of totals that the file lacks.</summary>
    public long CountRows()
    {
        int[] live = [.. Replay.Windows.Where(row => row >= Replay.LiveFrom)];
        return Replay.Outside is { } outside
            ? ForecastTable.CountRows(Replay.Series, outside, live, Replay.Until)
            : Values / Replay.Windows.Count * live.Length;
    }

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
        if (settings.Quantiles.Count > 0 && options.Loss is not null)
        {
            throw new InputException(
                "--loss", "The file holds sets of quantiles, and each is judged by its own pinball loss.", "Leave out --loss.");
        }

        InputException.ThrowIfAny(settings.Check("--"));
        return plan with
        {
            Settings = settings,
            Pairs = options.Log.Pairs,
            Warnings = [.. plan.Warnings, .. settings.Quantiles.Count > 0 ? [] : LogAdvice.OfColumns(options.Log.Pairs, settings.Loss)],
            Replay =
                plan.Replay with { Horizon = settings.Horizon, LiveFrom = LiveRow(plan.Replay, options), Credit = options.Credit ?? true },
        };
    }

    /// <summary>The same with the forecasts before a row as history.</summary>
    public ReplayPlan LiveFrom(int row) => this with { Replay = Replay with { LiveFrom = row } };

    public Breakdown NewBreakdown() =>
        new(Replay.Series, Replay.Outside, [.. Settings.Variables.Union(Replay.Series.Names)], Loss,
            Settings.Season ?? Replay.Series.Grid.Season)
        {
            History = Replay.Windows.Count(row => row < Replay.LiveFrom),
        };

    public FileActuals Actuals() => new(Replay, Settings.Quantiles.Count == 0 ? Settings.Totals : null);

    /// <returns>What the stream warned of.</returns>
    public string[] Play(ForecastStream stream, Action<StreamUpdate> observe, CancellationToken cancellation)
    {
        var warnings = new WarningDigest();
        foreach (StreamUpdate update in Replay.Run(stream, Model))
        {
            cancellation.ThrowIfCancellationRequested();
            warnings.Add(update);
            observe(update);
        }

        return warnings.Lines();
    }

    /// <param name="observe">Sees each live forecast, on the file's grid, with its actuals, [variable][step].</param>
    /// <inheritdoc cref="Play"/>
    public string[] PlayLive(ForecastStream stream, Action<Forecast, double[][]> observe, CancellationToken cancellation)
    {
        FileActuals file = Actuals();
        return Play(stream, update =>
        {
            if (update.Forecast is { } forecast)
                file.Show(forecast, observe, Replay.LiveFrom);
        }, cancellation);
    }

    private static int LiveRow(Replay replay, ReplayOptions options)
    {
        if (options.LiveFrom is not { } time)
            return 0;
        long row = replay.Series.Grid.Locate(time, "--live-from") - replay.Series.Start;
        return row <= replay.Windows[^1] ? (int)Math.Max(0, row) : throw new InputException(
            "--live-from",
            $"No forecast starts at or after {time}.",
            $"Give a time up to {replay.Series.TimeOf(replay.Windows[^1])}, where the last one starts.");
    }

    private static ReplayPlan FromModel(InputFiles files, ReplayOptions options, Forecaster model)
    {
        ModelSpec spec = model.Spec;
        if (options.Horizon is { } steps && steps != spec.Horizon)
            throw new InputException("--horizon", $"The model's horizon is {spec.Horizon}, not {steps}.", "Leave out --horizon.");
        var (timeline, read, detected) = ModelFile.Read(files, model.Bundle.Manifest, options.Log, options.Known, takesOthers: true);
        List<string> warnings = [.. read];
        Period range = options.Range.Rows(timeline.Series, model.Bundle.Manifest.ValidationEnd, warnings);
        int[] starts = !options.Log.Reading.IsLatest ? timeline.Windows(range)
            : spec.IsOutside ? timeline.Starting(range)
            : [FutureRows.First(spec, timeline.Series)];
        int[] windows = options.Range.Spaced(starts, spec.Anchor is null ? 1 : spec.Horizon);
        var replay = new Replay(timeline.Series, timeline.Outside, windows, range.To, spec.Delay, spec.Context, options.Levels);
        var settings = StreamSettings.For(ModelFile.Knowing(model.Bundle, options.Known, takesOthers: true).Manifest.Model);
        return new ReplayPlan(replay, settings, model, warnings, detected);
    }

    private static ReplayPlan FromNothing(InputFiles files, ReplayOptions options)
    {
        var (file, outside, horizon, anchor) = options.Log.Knowing(options.Known).Read(files, options.Horizon);
        Series series = file.Log.Actuals;
        int delay = options.Log.Delay ?? 0;
        Period range = options.Range.Rows(series, long.MinValue / 2, []);
        var totals = outside.Quantiles is null ? series.Totals : null;
        bool HasPart(IssuedForecast issued) =>
            totals is null || issued.Values.Where((_, v) => !totals.ContainsKey(series.Names[v])).Any(own => own.Any(double.IsFinite));
        int[] windows = options.Range.Spaced(
            [.. outside.Issued.Where(HasPart).Select(issued => issued.Row).Where(row => row >= range.From && row < range.To)],
            anchor is null ? 1 : horizon);
        List<string> warnings = [.. file.Warnings, .. outside.Quantiles is null ? [] : LogAdvice.OfSets(file)];
        var (holidays, limits) = options.Known.For(series, [], file.Settled, warnings);
        var settings = new StreamSettings
        {
            Variables = [.. series.Names.Union(totals?.Keys ?? [])],
            Totals = totals,
            Quantiles = outside.Quantiles ?? [],
            Horizon = horizon,
            Frequency = series.Grid.Schedule,
            TimeZone = (series.Grid as CalendarGrid)?.Zone,
            Delay = outside.UsualDelay(delay),
            Holidays = holidays,
            Limits = limits,
        };
        var replay = new Replay(series, outside, windows, range.To, delay, Context: 0, options.Levels);
        warnings.AddRange(totals is null ? [] : LogAdvice.OfTotals(new FileActuals(replay, totals)));
        return new ReplayPlan(replay, settings, null, warnings, file.Detected);
    }
}
