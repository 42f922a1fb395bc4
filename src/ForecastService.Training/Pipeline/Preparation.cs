using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Models;
using ForecastService.Core.Streams.State;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Windows;
using ForecastService.Training.KnownAhead;

namespace ForecastService.Training.Pipeline;

/// <summary>The data of a run: checked, split, ordered with the targets first, and scaled by its training period.</summary>
internal sealed record Preparation(Timeline Timeline, Period Validation, Period Test, int Rows)
{
    private const int FewestRows = 10, FewestInPanel = 6;

    /// <exception cref="InputException">The options or the data do not allow training.</exception>
    public static Preparation Of(Series series, OutsideForecasts? outside, TrainingOptions options)
    {
        // Rows that hold only a forecast of what is still to come are for predicting, and take no part in the split.
        int rows = outside is null ? FutureRows.First(series, options.Targets, options.Horizon) : series.Rows;
        rows = Math.Min(rows, series.Values.Max(Gaps.EndOfKnown));
        InputException.ThrowIfAny([.. options.Check(outside is not null), .. CheckData(series, rows, outside, options)]);
        if (options.Panel)
            return OfPanel(series, rows, options);
        var (train, validation, test) = options.Split.Of(rows);

        int[] targets = [.. Enumerable.Range(0, series.Names.Count)
            .Where(v => options.Targets.Count == 0 || options.Targets.Contains(series.Names[v]))];
        int[] order = [.. targets.Union(Enumerable.Range(0, series.Names.Count))];
        var ordered =
            series with { Names = [.. order.Select(v => series.Names[v])], Values = [.. order.Select(v => series.Values[v])] };
        Variable[] variables =
            [.. ordered.Names.Zip(ordered.Values, (name, values) => Describe(name, values, train, validation))];
        ModelSpec spec = SpecOf(ordered, variables, targets.Length, train, outside, options) with { Clock = ClockOf(series, options) };
        spec = spec with { Known = KnownDescription.Of(series, options.Holidays, spec, validation.To) };
        return new Preparation(new Timeline(spec, ordered, outside?.Select(targets)), validation, test, rows);
    }

    private static Preparation OfPanel(Series series, int rows, TrainingOptions options)
    {
        series = series.Only(series.Names.Where((name, v) =>
            Gaps.EndOfKnown(series.Values[v]) > 0 && (options.Targets.Count == 0 || options.Targets.Contains(name))));
        if (series.Values.Max(values => (int?)PanelSplit.Span(values)) is var longest and not >= FewestInPanel)
        {
            throw new InputException(
                "file",
                $"The longest series has {Wording.Count(longest ?? 0, "row")}; it takes at least {FewestInPanel}.",
                "Give more rows.");
        }
        SeasonClock? clock = ClockOf(series, options);
        int[]? shifts = null;
        if (options.ValidatesOnEnds)
        {
            (series, shifts) = PanelSplit.AlignEnds(series, options.Horizon);
            rows = series.Rows;
        }
        var (train, validation, test) = options.ValidatesOnEnds
            ? PanelSplit.AtEnds(series, options.Horizon)
            : PanelSplit.AtCommonTimes(series, rows, options.Split);

        // Windows bring their own scales. This one gives example requests the look of the first series.
        Variable any = Describe("series", series.Values[0], train, validation);
        ModelSpec spec = SpecOf(series, [any], 1, train, null, options) with { Clock = clock };
        spec = spec with
        {
            Known = KnownDescription.Of(series, options.Holidays, spec, validation.To),
            Wanders = ScaledWindow.WanderingShare(series.Values, validation.To, spec.Season) > 0.5,
        };
        return new Preparation(new Timeline(spec, series) { Shifts = shifts }, validation, test, rows);
    }

    private static SeasonClock? ClockOf(Series series, TrainingOptions options) =>
        options.FollowsCalendar ? SeasonClock.Choose(series, options.Season ?? series.Grid.Season) : null;

    private static ModelSpec SpecOf(
        Series series, Variable[] variables, int targets, Period train, OutsideForecasts? outside, TrainingOptions options)
    {
        int season = options.Season ?? series.Grid.Season;
        var spec = new ModelSpec
        {
            Variables = variables,
            Targets = targets,
            Grid = series.Grid,
            Horizon = options.Horizon,
            Context = options.Context ?? options.Lookback ?? 1,
            Lookback = 0,
            Season = season,
            Baseline = outside is null ? BaselineKinds.Naive : BaselineKinds.Outside,
            Loss = options.Loss,
            Delay = outside?.UsualDelay(options.Delay) ?? options.Delay,
            StartsStated = outside?.StartsStated,
            Rivals = outside?.Rivals ?? [],
            Anchor = options.Anchor,
            IsPanel = options.Panel,
            Limits = options.Limits,
            SeasonalFillFrom = outside is null ? SeasonalFill.Choose(series.Values, train.To, season) : null,
        };
        return ModelLimits.Allow(spec)
            ? spec
            : throw new InputException("--horizon",
                $"The model would be too large: targets × horizon may be {ModelLimits.Cells}, " +
                $"and variables × context {ModelLimits.WindowValues}.",
                "Shorten the horizon or the context, or choose fewer variables with --targets.");
    }

    /// <summary>The windows of the training and validation periods.</summary>
    public int[] Seen() => Timeline.Windows(new Period(0, Validation.To));

    public string Hash(int until)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var (name, values) in Timeline.Series.Names.Zip(Timeline.Series.Values))
        {
            hash.AppendData(Encoding.UTF8.GetBytes(name + '\0'));
            hash.AppendData(MemoryMarshal.AsBytes(values.AsSpan(0, until)));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    /// <summary>A variable that starts only after the training period takes its scale from the validation period.</summary>
    private static Variable Describe(string name, double[] values, Period train, Period validation) =>
        Variable.Describe(name, values.AsSpan(0, Gaps.FirstKnown(values) < train.To - 1 ? train.To : validation.To));

    private static IEnumerable<Fault> CheckData(Series series, int rows, OutsideForecasts? outside, TrainingOptions options)
    {
        int needed = Math.Max(FewestRows, Math.Min(options.Horizon, ModelLimits.Horizon) + 1);
        if (rows < needed && !options.Panel)
            yield return new Fault(
                "file",
                $"The file has {Wording.Count(rows, "row")}; horizon {options.Horizon} needs at least {needed}.",
                "Give more rows, or a shorter horizon.");
        if (outside is { Issued.Count: 0 })
            yield return new Fault(
                "--forecast",
                $"The file holds no forecast of {Wording.Count(options.Horizon, "step")}.",
                "Check --forecast, --horizon and --anchor.");
        foreach (string target in options.Targets.Except(series.Names))
            yield return new Fault(
                "--targets", $"The file has no variable '{target}'.", $"Choose from {Wording.List(series.Names)}.");
        foreach (var (name, values) in series.Names.Zip(series.Values))
        {
            if (Gaps.FirstKnown(values) == values.Length && !options.Panel)
                yield return new Fault("file", $"'{name}' has no value at all.", "Remove its column, or fill it.");
            if (values.Any(value => Math.Abs(value) > Variable.Largest))
                yield return new Fault(
                    "file", $"'{name}' has a value beyond ±1e100.", "Remove it, or name it with --missing if it is a code.");
        }
    }
}
