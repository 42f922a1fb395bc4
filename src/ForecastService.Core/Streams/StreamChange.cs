using ForecastService.Core.Correction;
using ForecastService.Core.Faults;
using ForecastService.Core.Models;

namespace ForecastService.Core.Streams;

/// <summary>What may be changed in a running stream. Variables that it does not name are untouched.</summary>
public sealed record StreamChange
{
    /// <summary>New variables, or retired ones, which resume their ledgers.</summary>
    public IReadOnlyList<string> Add { get; init; } = [];

    /// <summary>Variables to forecast no longer. They keep their ledgers, and their open forecasts still settle.</summary>
    public IReadOnlyList<string> Retire { get; init; } = [];

    /// <summary>Variables that forget what they have learnt, and keep their ledgers.</summary>
    public IReadOnlyList<string> Relearn { get; init; } = [];

    /// <summary>True serves the baseline while the stream goes on learning, and false resumes.</summary>
    public bool? Paused { get; init; }

    /// <summary>In place of the stream's caps. An empty one lifts them.</summary>
    public IReadOnlyDictionary<string, CorrectionCap>? Cap { get; init; }

    /// <summary>In place of the stream's lower limits, as <see cref="Max"/> is of its upper ones. An empty one lifts them.</summary>
    public IReadOnlyDictionary<string, double>? Min { get; init; }

    public IReadOnlyDictionary<string, double>? Max { get; init; }

    /// <summary>In place of the stream's rivals, whose weights are then learnt anew.</summary>
    public IReadOnlyList<string>? Rivals { get; init; }

    /// <summary>A lower tolerance, for forecasts from now on.</summary>
    public double? Tolerance { get; init; }

    /// <summary>The totals that it names get these parts. One without parts is retired.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Totals { get; init; }

    private IEnumerable<string> Joining => Add.Union(Totals?.Where(total => total.Value.Count > 0).Select(total => total.Key) ?? []);

    private IEnumerable<string> Leaving => Retire.Union(Totals?.Where(total => total.Value.Count == 0).Select(total => total.Key) ?? []);

    public bool IsEmpty() => Add.Count + Retire.Count + Relearn.Count == 0
        && this is { Paused: null, Cap: null, Min: null, Max: null, Rivals: null, Tolerance: null, Totals: null };

    /// <summary>The settings after this change.</summary>
    /// <exception cref="InputException">It names the wrong variables, or leaves too few or too many.</exception>
    public StreamSettings Applied(StreamSettings settings, ModelSpec? model)
    {
        InputException.ThrowIfAny([.. CheckNames(settings, model), .. CheckSettings(settings)]);
        string[] added = [.. Joining.Except(settings.Variables)];
        var totals = (Totals?.AsEnumerable() ?? []).UnionBy(settings.Totals?.AsEnumerable() ?? [], total => total.Key)
            .Where(total => total.Value.Count > 0).ToDictionary();
        StreamSettings next = settings with
        {
            Variables = [.. settings.Variables, .. added],
            Retired = [.. settings.Retired.Union(Leaving).Except(Joining)],
            Added = settings.Added + added.Length,
            Cap = Cap is null ? settings.Cap : Cap.Count > 0 ? Cap : null,
            Limits = StatedLimits.Of(Min ?? settings.Limits?.Min, Max ?? settings.Limits?.Max),
            Rivals = Rivals ?? settings.Rivals,
            Tolerance = Tolerance ?? settings.Tolerance,
            Totals = Totals is null ? settings.Totals : totals.Count > 0 ? totals : null,
        };
        InputException.ThrowIfAny([.. CheckCounts(next)]);
        InputException.ThrowIfAny(
            [.. next.Check().Select(fault => fault.Field is "variables" or "horizon" or "known" ? fault with { Field = "add" } : fault)]);
        return next;
    }

    /// <summary>The change without what is so already.</summary>
    internal StreamChange Against(StreamSettings settings, bool isPaused) => new()
    {
        Add = [.. Joining.Except(settings.Variables.Except(settings.Retired))],
        Retire = [.. Leaving.Except(settings.Retired)],
        Relearn = [.. Relearn.Distinct()],
        Paused = Paused == isPaused ? null : Paused,
        Cap = Unless(Cap, settings.Cap),
        Min = Unless(Min, settings.Limits?.Min),
        Max = Unless(Max, settings.Limits?.Max),
        Rivals = Rivals?.SequenceEqual(settings.Rivals) == true ? null : Rivals,
        Tolerance = Tolerance == settings.Tolerance ? null : Tolerance,
        Totals = Totals?.Where(total => !total.Value.SequenceEqual(settings.Totals?.GetValueOrDefault(total.Key) ?? [])).ToDictionary()
            is { Count: > 0 } totals ? totals : null,
    };

    private static IReadOnlyDictionary<string, T>? Unless<T>(IReadOnlyDictionary<string, T>? wanted, IReadOnlyDictionary<string, T>? had) =>
        wanted?.ToHashSet().SetEquals(had?.AsEnumerable() ?? []) == true ? null : wanted;

    private static IEnumerable<Fault> CheckCounts(StreamSettings next)
    {
        int live = next.Variables.Count - next.Retired.Count;
        int most = Math.Min(StreamSettings.MostVariables, StreamSettings.MostCells / next.Horizon / Math.Max(1, next.Quantiles.Count));
        if (live == 0 && !next.AddNew)
            yield return new Fault("retire", "That would leave the stream without a variable.", "Pause it, or delete it.");
        if (live > most)
        {
            yield return new Fault(
                "add", $"That makes {live} variables; at this horizon a stream may have {most}.", "Retire some, or use another stream.");
        }

        if (next.Retired.Count > most)
        {
            yield return new Fault(
                "retire", $"That makes {next.Retired.Count} retired variables; this stream can keep {most}.", "Start a new stream.");
        }
    }

    private IEnumerable<Fault> CheckSettings(StreamSettings settings)
    {
        if (Tolerance > settings.Tolerance)
        {
            yield return new Fault("tolerance", FormattableString.Invariant($"The tolerance is {settings.Tolerance}, and can only be lowered."),
                "For a higher one, start a new stream.");
        }

        HashSet<string> emptied = [.. Leaving.Except(Retire)];
        foreach (var (total, parts) in emptied.Count == 0 ? [] : Totals!.UnionBy(settings.Totals?.AsEnumerable() ?? [], own => own.Key))
        {
            if (parts.FirstOrDefault(emptied.Contains) is { } part)
                yield return new Fault("totals", $"'{part}' is still a part of '{total}'.", $"Give '{total}' its other parts too.");
        }

        // What is set for a retired variable would otherwise pass unchecked.
        foreach (var (field, keys) in new[] { ("cap", Cap?.Keys), ("min", Min?.Keys), ("max", Max?.Keys) })
        {
            foreach (Fault fault in keys is null || settings.AddNew ? [] : ByVariable.Check(keys, [.. settings.Variables, .. Joining], field))
                yield return fault;
        }
    }

    private IEnumerable<Fault> CheckNames(StreamSettings settings, ModelSpec? model)
    {
        foreach (var (field, names) in new[] { ("retire", Retire), ("relearn", Relearn), ("totals", Leaving.Except(Retire)) })
        {
            if (names.Except(settings.Variables).ToArray() is [_, ..] unknown)
            {
                yield return new Fault(
                    field, $"The stream has no variable {Wording.List(unknown)}.", $"Choose among {Wording.List(settings.Variables)}.");
            }
        }

        if (Add.Intersect(Retire).ToArray() is [_, ..] both)
            yield return new Fault("add", $"Both 'add' and 'retire' name {Wording.List(both)}.", "Name a variable in one of them.");
        if (model is not null && Add.Except(model.TargetNames()).Except(settings.Totals?.Keys ?? []).ToArray() is [_, ..] strangers)
        {
            yield return new Fault(
                "add", $"The stream's model does not forecast {Wording.List(strangers)}.", "Promote a version that does, first.");
        }
    }
}
