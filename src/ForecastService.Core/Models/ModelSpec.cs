using System.Text.Json.Serialization;
using ForecastService.Core.Calendars;
using ForecastService.Core.Correction;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Scoring;
using ForecastService.Core.Windows;

namespace ForecastService.Core.Models;

/// <summary>What a model takes and what it returns.</summary>
public sealed record ModelSpec
{
    /// <summary>Every input, the targets first.</summary>
    public required IReadOnlyList<Variable> Variables { get; init; }

    /// <summary>How many of <see cref="Variables"/> are forecast.</summary>
    public required int Targets { get; init; }

    public required TimeGrid Grid { get; init; }

    public required int Horizon { get; init; }

    /// <summary>The steps of history that a window needs.</summary>
    public required int Context { get; init; }

    /// <summary>The steps of that history which the baseline reads; 0 for outside forecasts.</summary>
    public required int Lookback { get; init; }

    public required int Season { get; init; }

    /// <summary>A network's name, or one of <see cref="BaselineKinds"/>.</summary>
    public required string Baseline { get; init; }

    public required Loss Loss { get; init; }

    /// <summary>The steps whose actuals are still unknown just before a forecast's first step.</summary>
    public int Delay { get; init; }

    /// <summary>
    /// A grid position at which an outside forecast starts; the others start whole horizons from it. Null where cutoffs give the
    /// starts.
    /// </summary>
    public long? Anchor { get; init; }

    /// <summary>
    /// Whether the outside forecasts that it learnt from said where they start. If false, no step's correction reads a later
    /// step. Null for our own baselines, and in bundles of 0.1.0, which read the whole forecast either way.
    /// </summary>
    public bool? StartsStated { get; init; }

    /// <summary>Other outside forecasts that the model weighs. Each is a proposer, after those of the graph.</summary>
    public IReadOnlyList<string> Rivals { get; init; } = [];

    /// <summary>
    /// One model for any number of series, by any names. <see cref="Variables"/> then describes what one series brings.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsPanel { get; init; }

    /// <summary>
    /// The step of a gap, from 1, from which it takes the value of a season earlier and not the last value. Null for never.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? SeasonalFillFrom { get; init; }

    /// <summary>The inputs and holidays that it is given for the horizon. Null for none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public KnownSpec? Known { get; init; }

    /// <summary>Null where the user has stated none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public StatedLimits? Limits { get; init; }

    /// <summary>Null if its season is a fixed number of steps, whatever the calendar does.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public SeasonClock? Clock { get; init; }

    /// <summary>Whether most of its series wander without a season, so that a window's scale is its change from step to step.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Wanders { get; init; }

    /// <summary>Whether a request's history goes through a <see cref="HistoryRepair"/> first.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool RepairsHistory { get; init; }

    /// <summary>Whether it reads each window as a <see cref="ScaledWindow"/>, of any length up to the context.</summary>
    [JsonIgnore]
    public bool ScalesByWindow => IsPanel || BaselineKinds.Classical.Contains(Baseline);

    /// <summary>A series that has had no value for so many steps has ended.</summary>
    [JsonIgnore]
    public int EndedAfter => Math.Max(14, 2 * Math.Max(Horizon, Season));

    /// <summary>The last steps that its baseline repeats to the digit; 0 if that is computed, or moved to a quantile.</summary>
    [JsonIgnore]
    public int RepeatedSteps => Loss.IsLopsided ? 0 : Baseline switch { BaselineKinds.Naive => 1, BaselineKinds.SeasonalNaive => Season, _ => 0 };

    [JsonIgnore]
    public bool IsOutside => Baseline == BaselineKinds.Outside;

    public IEnumerable<string> RivalProposers() => Rivals.Select(rival => $"rival:{rival}");

    /// <summary>What a target's own history allows, and what the user has stated.</summary>
    public ValueLimits LimitsOf(Variable target) => Limits?.Around(target.Limits(), target.Name) ?? target.Limits();

    /// <summary>About how many numbers it takes to run one window, for sizing batches.</summary>
    public int WindowSize() => (Variables.Count + Targets * (Known?.ChannelSources.Length ?? 0)) * (Context + Horizon);

    public string[] TargetNames() => [.. Variables.Take(Targets).Select(variable => variable.Name)];

    public double[] TargetScales() => [.. Variables.Take(Targets).Select(variable => variable.Scale)];
}
