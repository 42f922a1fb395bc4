using ForecastService.Core.Calendars;
using ForecastService.Core.Correction;
using ForecastService.Core.Faults;
using ForecastService.Core.Streams;
using ForecastService.Core.TimeSeries;
using ForecastService.Data;
using ForecastService.Data.Options;
using ForecastService.Inference.Forecasting;

namespace ForecastService.UseCases.Replays;

/// <summary>Reads a file for a stream that exists: its settings fill in what the options leave out, and must agree with the rest.</summary>
public static class HistoryPlan
{
    public static ReplayPlan Read(InputFiles files, OptionValues values, StreamSettings stream, Forecaster? model)
    {
        ReplayOptions given = ReplayOptions.Read(values);
        Require("horizon", given.Horizon, stream.Horizon);
        Require("season", given.Season, stream.Season);
        Require("tolerance", given.Tolerance, stream.Tolerance);
        Require("loss", given.Loss, stream.Loss);
        Require("holidays", given.Known.Holidays?.ToUpperInvariant(), stream.Holidays?.Source);

        StatedLimits? limits = given.Known.Limits(stream.Variables, [.. given.Log.Pairs.Select(pair => pair.Actual)], earlier: null);
        foreach (string name in limits is null ? [] : stream.Variables)
            Require("limits", limits!.Around(default, name), stream.Limits?.Around(default, name));

        ReplayOptions options = ReplayOptions.Read(Defaults(files, given.Log, stream).With(values));
        options = options with { Horizon = stream.Horizon, Known = options.Known with { Min = [], Max = [] } };
        ReplayPlan plan = Named(ReplayPlan.Read(files, options, model), stream);
        Replay replay = plan.Replay;
        Require("frequency", replay.Series.Grid.Frequency,
            TimeGrid.Through(stream.Frequency, replay.Series.TimeOf(0), "frequency").Frequency);
        Require("delay", given.Log.Delay is null ? null : plan.Settings.Delay, stream.Delay);

        if (plan.Settings.Delay > stream.Delay)
        {
            string warning =
                $"The file's forecasts start {Wording.Count(plan.Settings.Delay, "step")} after their last known actual, and " +
                $"the stream's delay is {stream.Delay}. Give 'start' in each request, or create the stream with \"delay\": {plan.Settings.Delay}.";
            plan = plan with { Warnings = [.. plan.Warnings, warning] };
        }

        // History must know no more than live forecasts will.
        return plan with { Settings = stream, Replay = plan.Settings.Delay < stream.Delay ? replay with { Delay = stream.Delay } : replay };
    }

    /// <summary>The first live forecast: as long after the last as that was after the one before, and after every actual.</summary>
    public static NextForecast Next(ReplayPlan plan)
    {
        var (series, windows, settings) = (plan.Replay.Series, plan.Replay.Windows, plan.Settings);
        int gap = windows.Count < 2 ? settings.Horizon
            : windows.Zip(windows.Skip(1), (row, next) => next - row).CountBy(steps => steps).MaxBy(each => each.Value).Key;
        int known = series.Values.Max(values => Gaps.EndOfKnown(values[..plan.Replay.Until]));
        int row = windows[^1] + gap * Math.Max(1, (known - windows[^1] + gap - 1) / gap);
        string[] inputs = [.. series.Known?.Columns.Select(column => column.Name.ToString()) ?? settings.Known];
        return new NextForecast(
            series.TimeOf(row),
            series.TimeOf(row - settings.Delay - 1),
            settings.Horizon,
            [.. plan.Model?.Spec.Variables.Select(variable => variable.Name) ?? settings.Variables, .. inputs],
            plan.Model?.Spec.IsOutside == false ? [] : settings.Variables,
            inputs,
            [.. settings.Rivals.Union(plan.Model?.Spec.Rivals ?? [])]);
    }

    /// <summary>The stream's known inputs and rivals are read from the columns of their names.</summary>
    private static OptionValues Defaults(InputFiles files, LogOptions log, StreamSettings stream)
    {
        IReadOnlyList<string> rivals = log.Pairs.Count == 1 ? stream.Rivals : [];
        IReadOnlyList<string> columns = stream.Known.Count + rivals.Count > 0
            ? ColumnSurvey.Of(files, log.Reading).Columns
            : [];
        return new(new Dictionary<string, string[]>
        {
            ["known"] = [.. stream.Known.Intersect(columns)],
            ["rival"] = [.. rivals.Intersect(columns)],
            ["timezone"] = stream.TimeZone is { } zone ? [zone] : [],
        });
    }

    /// <summary>Where the stream and the file each have one variable, its column may have any name.</summary>
    private static ReplayPlan Named(ReplayPlan plan, StreamSettings stream)
    {
        if (plan is { Model: null, Settings.Variables.Count: 1 } && stream.Variables.Count == 1)
            return plan with { Replay = plan.Replay with { Series = plan.Replay.Series with { Names = stream.Variables } } };

        return stream.Variables.Except(plan.Settings.Variables).ToArray() is not [_, ..] absent ? plan : throw new ConflictException(
            "actual",
            $"The stream has {Wording.List(absent)}, and the file has {Wording.List(plan.Settings.Variables)}.",
            "Give each of the stream's variables a column of actuals by its name, or a series of that name.");
    }

    private static void Require(string name, object? given, object? own)
    {
        if (given is not null && !given.Equals(own))
        {
            throw new ConflictException(
                name,
                name == "limits"
                    ? "The limits are not the stream's."
                    : $"The history's {name} is {given}, and the stream's is {own ?? "not set"}.",
                name == "frequency"
                    ? "Send it to a stream of that frequency."
                    : "Leave out the option, or use a stream with that setting.");
        }
    }
}
