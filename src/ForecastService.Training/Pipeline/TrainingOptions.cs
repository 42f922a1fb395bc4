using System.Globalization;
using ForecastService.Core.Correction;
using ForecastService.Core.Faults;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Models;
using ForecastService.Core.Scoring;
using ForecastService.Training.Baselines;
using ForecastService.Training.Correction;
using ForecastService.Training.Networks;
using ForecastService.Training.Search;

namespace ForecastService.Training.Pipeline;

/// <summary>The choices of one training run. What is null is chosen from the data, never from its test period.</summary>
public sealed record TrainingOptions
{
    public const string Auto = "auto";

    public required int Horizon { get; init; }

    /// <summary><see cref="Auto"/>, or one of <see cref="Baselines"/>.</summary>
    public string Baseline { get; init; } = Auto;

    public int? Lookback { get; init; }

    /// <summary>The history that the corrector sees; not less than the look-back.</summary>
    public int? Context { get; init; }

    public int? Season { get; init; }

    /// <summary>The variables to forecast; all if empty. The others are inputs only.</summary>
    public IReadOnlyList<string> Targets { get; init; } = [];

    public Loss Loss { get; init; } = Loss.Mse;

    public int Seed { get; init; }

    public Split Split { get; init; } = Split.Default;

    /// <summary>One model for all targets, which then serves any series.</summary>
    public bool Panel { get; init; }

    /// <summary>
    /// For a panel, in place of <see cref="Split"/>: validates on the last steps of each series, and keeps no test period.
    /// </summary>
    public bool ValidatesOnEnds { get; init; }

    /// <summary>Gives the model a <see cref="ModelSpec.Clock"/>, if its series need one.</summary>
    public bool FollowsCalendar { get; init; }

    /// <summary>Once the model has been chosen, calibrated and scored, fits it again on all rows.</summary>
    public bool Refit { get; init; }

    /// <summary>Networks stop early so that the run ends near this limit.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary><c>auto</c>, <c>cpu</c> or <c>cuda</c>.</summary>
    public string Device { get; init; } = Auto;

    /// <summary>For outside forecasts: the steps whose actuals are still unknown just before a forecast's first step.</summary>
    public int Delay { get; init; }

    /// <summary>For outside forecasts cut from rows: the grid position at which one starts.</summary>
    public long? Anchor { get; init; }

    public HolidayCalendar? Holidays { get; init; }

    public StatedLimits? Limits { get; init; }

    /// <summary>The <see cref="Parts"/> to switch off.</summary>
    public IReadOnlySet<string> Without { get; init; } = new HashSet<string>();

    public NetworkOptions Network { get; init; } = new();

    public SearchOptions Search { get; init; } = new();

    public static IReadOnlyList<string> Baselines => BaselineCatalogue.Names;

    /// <summary>Every fault that can be found without the data.</summary>
    public IEnumerable<Fault> Check(bool outside)
    {
        foreach (var (name, value, least, most) in new (string, int?, int, int)[]
        {
            ("--horizon", Horizon, 1, ModelLimits.Horizon), ("--lookback", Lookback, 1, ModelLimits.Context),
            ("--context", Context, 1, ModelLimits.Context),
            ("--season", Season, 1, ModelLimits.Context), ("--delay", Delay, 0, ModelLimits.Context),
        })
        {
            if (value < least || value > most)
                yield return new Fault(name, $"{name} is {value}.", $"Give a whole number from {least} to {most}.");
        }

        if (Baseline != Auto && !Baselines.Contains(Baseline))
            yield return new Fault(
                "--baseline", $"'{Baseline}' is no baseline.", $"Choose auto, {string.Join(", ", Baselines)}.");
        if (Context < Lookback)
            yield return new Fault(
                "--context",
                $"--context {Context} is less than --lookback {Lookback}.",
                "The corrector sees at least what the baseline sees: raise --context.");
        if (TimeLimit <= TimeSpan.Zero)
            yield return new Fault("--time-limit", "--time-limit is not above 0.", "Give the seconds that training may take.");
        if (Device is not (Auto or "cpu" or "cuda"))
            yield return new Fault("--device", $"'{Device}' is no device.", "Choose auto, cpu or cuda.");
        if (outside && (Baseline != Auto || Lookback is not null))
            yield return new Fault(
                "--baseline", "With --forecast, your own forecast is the baseline.", "Leave out --baseline and --lookback.");
        if (Panel && outside)
            yield return new Fault(
                "--panel", "A panel model makes its own baseline.", "Leave out --panel, or --actual and --forecast.");
        if (Panel && Network.Calas is not null)
            yield return new Fault(
                "--calas",
                "CALAS relates variables, and a panel model reads one series at a time.",
                "Leave out --calas or --panel.");
        if (Lookback < Context && BaselineKinds.Classical.Contains(Baseline))
            yield return new Fault(
                "--lookback", $"'{Baseline}' reads all of the context.", "Give --lookback or --context, not both.");
        if (!outside && Delay != 0)
            yield return new Fault(
                "--delay", "--delay applies to outside forecasts only.", "Add --actual and --forecast, or leave it out.");
        if (Network.Given().Select(option => option.Name).ToArray() is [_, ..] given
            && (outside || (Baselines.Contains(Baseline) && !BaselineCatalogue.Networks.ContainsKey(Baseline))))
            yield return new Fault(
                given[0],
                $"{given[0]} applies to networks only.",
                $"Leave it out, or choose a --baseline from {string.Join(", ", BaselineCatalogue.Networks.Keys)}.");
        foreach (Fault fault in Network.Check().Concat(Search.Check()))
            yield return fault;
        foreach (string part in Without.Except(Parts.All))
            yield return new Fault(
                "--without", $"'{part}' is no part of the corrector.", $"Choose from {string.Join(", ", Parts.All)}.");
    }

    /// <summary>The options that the model's spec does not already record.</summary>
    internal Dictionary<string, string> Settings() =>
        new(Network.Given().Select(option => KeyValuePair.Create(option.Name.TrimStart('-'), option.Value)))
        {
            ["baseline"] = Baseline,
            ["search"] = $"{Search.Rule}, {Search.Tuner}, {Search.Budget}",
            ["split"] = ValidatesOnEnds ? "ends" : Split.ToString(),
            ["without"] = string.Join(',', Without.Order()),
            ["timeLimit"] = TimeLimit?.TotalSeconds.ToString(CultureInfo.InvariantCulture) ?? "",
        };
}
