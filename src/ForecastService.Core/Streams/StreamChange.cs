using ForecastService.Core.Correction;
using ForecastService.Core.Faults;
using ForecastService.Core.Models;

namespace ForecastService.Core.Streams;

/// <summary>What may be changed in a running stream. Variables that it does not name are untouched.</summary>
public sealed record StreamChange
{
    /// <summary>New variables, or retired ones, which resume their books.</summary>
    public IReadOnlyList<string> Add { get; init; } = [];

    /// <summary>Variables to forecast no longer. They keep their books, and their open forecasts still settle.</summary>
    public IReadOnlyList<string> Retire { get; init; } = [];

    /// <summary>Variables that forget what they have learnt, and keep their books.</summary>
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

    public bool IsEmpty() => Add.Count + Retire.Count + Relearn.Count == 0
        && this is { Paused: null, Cap: null, Min: null, Max: null, Rivals: null, Tolerance: null, Totals: null };

    /// <summary>The settings after this change.</summary>
    /// <exception cref="InputException">It names the wrong variables, or leaves too few or too many.</exception>
    public StreamSettings Applied(StreamSettings settings, ModelSpec? model)
    {
        string[] added = [.. Add.Except(settings.Variables)];
        StreamSettings next = settings with
        {
            Variables = [.. settings.Variables, .. added],
            Retired = [.. settings.Retired.Union(Retire).Except(Add)],
            Added = settings.Added + added.Length,
        };
        InputException.ThrowIfAny([.. CheckNames(settings, model)]);
        InputException.ThrowIfAny([.. CheckCounts(next)]);
        InputException.ThrowIfAny([.. next.Check().Select(fault => fault with { Field = "add" })]);
        return next;
    }

    /// <summary>The change without what is so already.</summary>
    internal StreamChange Against(StreamSettings settings, bool isPaused) => new()
    {
        Add = [.. Add.Except(settings.Live().Variables)],
        Retire = [.. Retire.Except(settings.Retired)],
        Relearn = [.. Relearn.Distinct()],
        Paused = Paused == isPaused ? null : Paused,
    };

    private static IEnumerable<Fault> CheckCounts(StreamSettings next)
    {
        int live = next.Variables.Count - next.Retired.Count;
        int most = Math.Min(StreamSettings.MostVariables, StreamSettings.MostCells / next.Horizon);
        if (live == 0)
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

    private IEnumerable<Fault> CheckNames(StreamSettings settings, ModelSpec? model)
    {
        foreach (var (field, names) in new[] { ("retire", Retire), ("relearn", Relearn) })
        {
            if (names.Except(settings.Variables).ToArray() is [_, ..] unknown)
            {
                yield return new Fault(
                    field, $"The stream has no variable {Wording.List(unknown)}.", $"Choose among {Wording.List(settings.Variables)}.");
            }
        }

        if (Add.Intersect(Retire).ToArray() is [_, ..] both)
            yield return new Fault("add", $"Both 'add' and 'retire' name {Wording.List(both)}.", "Name a variable in one of them.");
        if (model is not null && Add.Except(model.TargetNames()).ToArray() is [_, ..] strangers)
        {
            yield return new Fault(
                "add", $"The stream's model does not forecast {Wording.List(strangers)}.", "Promote a version that does, first.");
        }
    }
}
