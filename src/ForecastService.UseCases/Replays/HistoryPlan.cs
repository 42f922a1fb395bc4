using ForecastService.Core.Calendars;
using ForecastService.Core.Correction;
using ForecastService.Core.Faults;
using ForecastService.Core.Streams;
using ForecastService.Core.TimeSeries;
using ForecastService.Data;
using ForecastService.Data.KnownAhead;
using ForecastService.Data.Options;
using ForecastService.Inference.Forecasting;

namespace ForecastService.UseCases.Replays;

/// <summary>Reads a file for a stream that exists: its settings fill in what the options leave out, and must agree with the rest.</summary>
public static class HistoryPlan
{
    /// <summary>All of the file is history.</summary>
    public static ReplayPlan Read(InputFiles files, OptionValues values, StreamSettings stream, Forecaster? model)
    {
        ReplayPlan plan = Fit(files, values, stream, model, isLive: false);
        IEnumerable<string> needed = stream.AddNew ? [] : stream.Variables.Except(stream.Totals?.Keys ?? []);
        string[] absent = [.. needed.Except(plan.Replay.Series.Names)];
        return absent.Length == 0 ? plan.LiveFrom(int.MaxValue) : throw new ConflictException(
            "actual",
            $"The stream has {Wording.List(absent)}, and the file has {Wording.List(plan.Replay.Series.Names)}.",
            "Give each of the stream's variables a column of actuals by its name, or a series of that name.");
    }

    /// <param name="isLive">Whether it holds forecasts to correct, and so may be too short to show its own frequency.</param>
    internal static ReplayPlan Fit(InputFiles files, OptionValues values, StreamSettings stream, Forecaster? model, bool isLive)
    {
        ReplayOptions given = ReplayOptions.Read(values);
        Require("horizon", given.Horizon, stream.Horizon);
        Require("season", given.Season, stream.Season);
        Require("tolerance", given.Tolerance, stream.Tolerance);
        Require("loss", given.Loss, stream.Loss);
        Require("holidays", given.Known.Holidays is { } list ? HolidayList.Read(list, "holidays").Source : null, stream.Holidays?.Source);

        Require("add-new", given.AddNew, stream.AddNew);
        Require("cap", Describe(given.Caps(stream.Variables)), Describe(stream.Cap));

        StatedLimits? limits = given.Known.Limits(stream.Variables, [.. given.Log.Pairs.Select(pair => pair.Actual)], earlier: null);
        foreach (string name in limits is null ? [] : stream.Variables)
            Require("limits", limits!.Around(default, name), stream.Limits?.Around(default, name));

        ReplayOptions options = ReplayOptions.Read(Defaults(files, given.Log, stream, isLive).With(values));
        options = options with
        {
            Horizon = stream.Horizon,
            Loss = stream.Quantiles.Count > 0 ? null : stream.Loss,
            Known = options.Known with { Min = [], Max = [] },
            Cap = [],
        };
        ReplayPlan plan = ReplayPlan.Read(files, isLive ? options.ForLatest() : options, model);
        Require("set of quantiles", Describe(plan.Settings.Quantiles), Describe(stream.Quantiles));
        if (!(isLive && stream.AddNew))
            RequireTotals(plan.Settings, stream);
        if (model is null)
            plan = plan with { Replay = plan.Replay with { Series = Named(plan.Replay.Series, stream) } };
        Replay replay = plan.Replay;
        Require("frequency", replay.Series.Grid.Frequency,
            TimeGrid.Through(stream.Frequency, replay.Series.TimeOf(0), "frequency").Frequency);
        Require("delay", given.Log.Delay is null ? null : plan.Settings.Delay, stream.Delay);

        if (plan.Settings.Delay > stream.Delay && !isLive)
        {
            string warning =
                $"The file's forecasts start {Wording.Count(plan.Settings.Delay, "step")} after their last known actual, and " +
                $"the stream's delay is {stream.Delay}. Give 'start' in each request, or create the stream with \"delay\": {plan.Settings.Delay}.";
            plan = plan with { Warnings = [.. plan.Warnings, warning] };
        }

        if (Rhythm(plan) is var (due, _, known) && known > due)
        {
            Series series = replay.Series;
            string warning =
                $"The file has actuals up to {series.TimeOf(known - 1)}, later than its last issue. The stream now has them, " +
                $"so it refuses the forecast from {series.TimeOf(due)} and any other that starts before {series.TimeOf(known)}. " +
                $"To send those, delete the stream, and backfill with --to {series.TimeOf(due - 1)}.";
            plan = plan with { Warnings = [.. plan.Warnings, warning] };
        }

        // History must know no more than live forecasts will.
        return plan with { Settings = stream, Replay = plan.Settings.Delay < stream.Delay ? replay with { Delay = stream.Delay } : replay };
    }

    /// <summary>The first live forecast: as long after the last as that was after the one before, and after every actual.</summary>
    public static NextForecast Next(ReplayPlan plan)
    {
        var (series, settings) = (plan.Replay.Series, plan.Settings);
        var (due, gap, known) = Rhythm(plan);
        int row = due + gap * Math.Max(0, (known - due + gap - 1) / gap);
        string[] parts = [.. settings.Variables.Except(settings.Quantiles.Count > 0 ? [] : settings.Totals?.Keys ?? [])];
        string[] inputs = [.. series.Known?.Columns.Select(column => column.Name.ToString()) ?? settings.Known];
        return new NextForecast(
            series.TimeOf(row),
            series.TimeOf(row - settings.Delay - 1),
            settings.Horizon,
            [.. plan.Model?.Spec.Variables.Select(variable => variable.Name) ?? parts, .. inputs],
            plan.Model?.Spec.IsOutside == false ? [] : parts,
            inputs,
            [.. settings.Rivals.Union(plan.Model?.Spec.Rivals ?? [])])
        {
            Quantiles = settings.Quantiles,
        };
    }

    /// <summary>The row at which the next forecast is due, the usual steps between two, and the row after the last actual.</summary>
    private static (int Due, int Gap, int Known) Rhythm(ReplayPlan plan)
    {
        IReadOnlyList<int> windows = plan.Replay.Windows;
        int gap = windows.Count < 2 ? plan.Settings.Horizon
            : windows.Zip(windows.Skip(1), (row, next) => next - row).CountBy(steps => steps).MaxBy(each => each.Value).Key;
        return (windows[^1] + gap, gap, plan.Replay.Series.Values.Max(values => Gaps.EndOfKnown(values[..plan.Replay.Until])));
    }

    /// <summary>The stream's frequency and time zone, for a file that may be too short to show its own.</summary>
    internal static OptionValues Clock(StreamSettings stream, bool isLive) => new(new Dictionary<string, string[]>
    {
        ["frequency"] = isLive ? [stream.Frequency] : [],
        ["timezone"] = stream.TimeZone is { } zone ? [zone] : [],
    });

    /// <summary>The stream's known inputs and rivals are read from the columns of their names.</summary>
    private static OptionValues Defaults(InputFiles files, LogOptions log, StreamSettings stream, bool isLive)
    {
        IReadOnlyList<string> rivals = log.Pairs.Count == 1 ? stream.Rivals : [];
        IReadOnlyList<string> columns = stream.Known.Count + rivals.Count > 0
            ? ColumnSurvey.Of(files, log.Reading).Columns
            : [];
        return Clock(stream, isLive).With(new(new Dictionary<string, string[]>
        {
            ["known"] = [.. stream.Known.Intersect(columns)],
            ["rival"] = [.. rivals.Intersect(columns)],
        }));
    }

    /// <summary>Where the stream and the file each have one variable, its column may have any name.</summary>
    internal static Series Named(Series series, StreamSettings stream) =>
        series.Names.Count == 1 && stream is { Variables.Count: 1, AddNew: false } ? series with { Names = stream.Variables } : series;

    private static void RequireTotals(StreamSettings file, StreamSettings stream)
    {
        string[] other = [.. (file.Totals?.AsEnumerable() ?? [])
            .Where(total => total.Value.Except(stream.Totals?.GetValueOrDefault(total.Key) ?? []).Any()).Select(total => total.Key)];
        if (other.Length > 0)
        {
            throw new ConflictException(
                "totals", $"The file gives {Wording.List(other)} parts that the stream's totals lack.",
                "Add them to its 'totals' with PATCH.");
        }
    }

    private static string? Describe(IReadOnlyDictionary<string, CorrectionCap>? caps) =>
        caps is null
            ? null
            : string.Join(", ", caps.OrderBy(cap => cap.Key, StringComparer.Ordinal).Select(cap => $"{cap.Key}={cap.Value}"));

    private static string Describe(IReadOnlyList<double> quantiles) =>
        quantiles.Count == 0 ? "none" : string.Join(", ", quantiles.Select(Wording.Number));

    private static void Require(string name, object? given, object? own)
    {
        if (given is not null && !given.Equals(own))
        {
            throw new ConflictException(
                name.Split(' ')[^1],
                name == "limits"
                    ? "The limits are not the stream's."
                    : $"The file's {name} is {given}, and the stream's is {own ?? "not set"}.",
                name is "frequency" or "set of quantiles"
                    ? $"Send it to a stream of that {name}."
                    : "Leave out the option, or use a stream with that setting.");
        }
    }
}
