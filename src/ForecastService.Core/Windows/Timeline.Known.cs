using ForecastService.Core.KnownAhead;

namespace ForecastService.Core.Windows;

/// <summary>The timeline of a model with known inputs or holidays: the one thing that a window may see of its horizon.</summary>
public sealed partial class Timeline
{
    private int? muted;

    private KnownRows KnownRows => field ??= new KnownRows(Spec.Known!, Spec.Grid, Series.Known);

    /// <summary>The same rows with one of <see cref="KnownSpec.Sources"/> held at its usual value, to see what it adds.</summary>
    public Timeline Muting(int source)
    {
        Timeline timeline = For(Spec);
        timeline.muted = source;
        return timeline;
    }

    private WindowBatch WithKnown(WindowBatch batch, ReadOnlySpan<int> windows)
    {
        if (Spec.Known is not { } known)
            return batch;

        int each = known.ChannelSources.Length * (Spec.Context + Spec.Horizon), terms = Spec.Horizon * known.StepTerms;
        var inputs = new float[windows.Length * Spec.Targets * each];
        var steps = new float[windows.Length * terms];
        for (int b = 0; b < windows.Length; b++)
        {
            int window = windows[b];
            long start = StartOf(window);
            KnownRows.WriteSteps(start, muted, steps.AsSpan(b * terms, terms));
            for (int v = 0; v < Spec.Targets; v++)
            {
                string series = Series.Names[ColumnOf(window, v)];

                // A series that has ended needs no inputs, and a request need not bring them.
                if (known.Inputs.Any(input => Series.Known?.Find(series, input.Name) is null))
                    continue;
                KnownTable? asIssued = issued.GetValueOrDefault(window)?.Known;
                KnownRows.WriteInputs(Spec, series, start, asIssued, muted, inputs.AsSpan((b * Spec.Targets + v) * each, each));
            }

            if (Slotted(window) is not { } slotted)
                continue;
            for (int at = b * Spec.Targets * each; at < (b + 1) * Spec.Targets * each; at += Spec.Context + Spec.Horizon)
                slotted.ToSlots(inputs.AsSpan(at, Spec.Context + Spec.Horizon));
            float[] byStep = steps[(b * terms)..((b + 1) * terms)];
            for (int slot = 0; slot < Spec.Horizon; slot++)
                Array.Copy(byStep, slotted.StepOf(slot) * known.StepTerms, steps, b * terms + slot * known.StepTerms, known.StepTerms);
        }

        return batch with { Known = inputs, Steps = steps };
    }
}
