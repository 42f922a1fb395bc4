using System.Text.Json;
using ForecastService.Core.Faults;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Models;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Windows;
using ForecastService.Data;
using ForecastService.Data.Options;
using ForecastService.Inference.Bundles;

namespace ForecastService.UseCases.Replays;

/// <summary>A file for a trained model, read as the training file was, except where options say otherwise.</summary>
public sealed record ModelFile(Timeline Timeline, IReadOnlyList<string> Warnings, IReadOnlyDictionary<string, string> Detected)
{
    /// <summary>A model with newer holidays or other limits, where the options give them.</summary>
    /// <param name="takesOthers">Whether the caller can learn from inputs and holidays that the model lacks.</param>
    public static Bundle Knowing(Bundle bundle, KnownOptions known, bool takesOthers)
    {
        Manifest manifest = bundle.Manifest;
        ModelSpec spec = manifest.Model;
        if (!takesOthers && known.Besides(spec.Known?.Names ?? []) is [_, ..] strangers)
            throw new InputException("--known", $"The model has not learnt from {Wording.List(strangers)}.", "Train a model with --known.");
        if (!takesOthers && spec.Known?.Holidays is null && known.Holidays is not null)
            throw new InputException("--holidays", "The model has not learnt from holidays.", "Train a model with --holidays.");
        if (spec.Known?.Holidays is { } learnt && known.Calendar(spec.Grid, manifest.ValidationStart, manifest.TestEnd) is { } given)
            spec = spec with { Known = spec.Known with { Holidays = given with { Named = learnt.Named } } };

        IReadOnlyList<string> columns = manifest.Reading?.Deserialize<ReadOptions>()?.Remembered?.Columns ?? [];
        spec = spec with { Limits = known.Limits(spec.IsPanel ? null : spec.TargetNames(), columns, spec.Limits) };
        return bundle with { Manifest = manifest with { Model = spec } };
    }

    /// <param name="takesOthers">Whether the caller can use rivals that the model has not learnt.</param>
    public static ModelFile Read(InputFiles files, Manifest manifest, LogOptions given, KnownOptions known, bool takesOthers)
    {
        ModelSpec spec = manifest.Model;
        if (!spec.IsOutside && (given.AreGiven(files) || given.Anchor is not null))
        {
            throw new InputException(
                "--forecast",
                "This model makes its own baseline.",
                "Leave out --actual, --forecast, --actuals-file, --issued, --lead and --anchor, or train a model with them.");
        }

        ReadOptions options = known.Reading(given.Reading.Or(manifest.Reading?.Deserialize<ReadOptions>() ?? new ReadOptions()));
        if (!spec.IsOutside)
        {
            CheckDelay(spec, given.Delay);
            SeriesFile series = SeriesReader.Read(files, options);

            // A panel model takes any names, so those of its limits are checked against each file.
            known.Limits(spec.IsPanel ? series.Series.Names : spec.TargetNames(), series.Settled.Remembered?.Columns ?? [], earlier: null);
            Timeline own = spec.Read(series.Series);
            return new(
                own, [.. series.Warnings, .. spec.Unknown(series.Series.Names), .. FutureRows.Warnings(spec, own.Series)], series.Detected);
        }

        if (given.Pairs.SelectMany(pair => pair.Rivals).Except(spec.Rivals).ToArray() is [_, ..] strangers && !takesOthers)
        {
            throw new InputException("--rival", $"The model has no weight for {Wording.List(strangers)}.",
                "Train a model with these rivals, or weigh them in a stream with 'forecast replay'.");
        }

        if (given.Anchor is not null)
            spec = spec with { Anchor = spec.Grid.Locate(given.Anchor, "--anchor") };
        options = options with { HasAnchor = spec.Anchor is not null, ActualsBefore = spec.Context + spec.Delay };
        OutsideFile file = OutsideReader.Read(files, options, given.Pairs.Count > 0 ? given.Pairs : manifest.Columns);
        Timeline timeline = spec.Read(file.Log);
        CheckDelay(spec, given.Delay is { } delay && delay != spec.Delay ? timeline.Outside!.UsualDelay(delay) : null);
        bool stated = file.Log.HasIssueTimes || given.Anchor is not null || spec.Horizon == 1;
        return new(timeline, [.. file.Warnings, .. stated ? file.Log.LeftOutBy(spec.Horizon) : StartWarnings(spec)], file.Detected);
    }

    private static void CheckDelay(ModelSpec spec, int? delay)
    {
        if (delay is not null && delay != spec.Delay)
        {
            throw new InputException("--delay", $"The model was trained for a delay of {spec.Delay}, not {delay}.",
                $"Leave out --delay, or train a model with --delay {delay}.");
        }
    }

    /// <summary>For a file that does not say where its forecasts start.</summary>
    private static string[] StartWarnings(ModelSpec spec) => spec switch
    {
        { StartsStated: true, Anchor: not null } => [],
        { StartsStated: true } => throw new InputException("--anchor",
            "The model reads whole forecasts, and this file does not say where they start.",
            "Give --anchor, a time at which one starts, or name the column of the times of issue with --issued."),
        { StartsStated: false } => [OutsideForecasts.GuessedStarts],
        _ => ["This bundle does not record whether its forecasts' starts were stated or guessed. If they were guessed, " +
            "its corrections may read later forecasts, and the gain is flattered: train it again with --anchor."],
    };
}
