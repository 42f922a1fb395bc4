using ForecastService.Core.Calendars;
using ForecastService.Core.Models;

namespace ForecastService.Core.Windows;

/// <summary>A window within which a <see cref="SeasonClock"/> jumps: which step each of its slots reads, and the reverse.</summary>
internal sealed class SlottedWindow
{
    private readonly ModelSpec spec;
    private readonly int[] steps, slotsAhead;

    private SlottedWindow(ModelSpec spec, int[] slots, int before)
    {
        this.spec = spec;
        slotsAhead = slots[before..(before + spec.Horizon)];

        // A slot that two steps share reads the later, and one that the clock skips reads the step before. The past reads no future.
        steps = new int[spec.Context + spec.Horizon];
        for (int i = 0; i < slots.Length; i++)
        {
            int next = i + 1 < slots.Length ? Math.Max(slots[i + 1], slots[i] + 1) : spec.Horizon;
            var (least, most) = i < before ? (-spec.Context, 0) : (0, spec.Horizon);
            for (int slot = i == 0 ? least : Math.Max(least, slots[i]); slot < Math.Min(most, next); slot++)
                steps[spec.Context + slot] = i - before;
        }
    }

    /// <summary>Null if every step is its own slot, as in most windows.</summary>
    /// <param name="start">The grid position of its first step.</param>
    public static SlottedWindow? Of(ModelSpec spec, long start) =>
        spec.Clock?.Slots(spec.Grid, start, spec.Context, spec.Horizon) is { } slots ? new(spec, slots, spec.Context) : null;

    /// <summary>The step, counted from the forecast's first, that a slot of the horizon reads.</summary>
    public int StepOf(int slot) => steps[spec.Context + slot];

    /// <summary>Puts values that run from the context's first step, perhaps on through the horizon, in the order of the slots.</summary>
    public void ToSlots<T>(Span<T> values)
    {
        T[] byStep = [.. values];
        for (int i = 0; i < values.Length; i++)
            values[i] = byStep[spec.Context + steps[i]];
    }

    /// <summary>A forecast by slots, as one by steps. A step past the last slot takes that of a season before, if there is one.</summary>
    public void ToSteps<T>(Span<T> forecast)
    {
        T[] bySlot = [.. forecast];
        foreach (var (step, slot) in slotsAhead.Index())
            forecast[step] = bySlot[Math.Clamp(slot >= bySlot.Length && slot >= spec.Season ? slot - spec.Season : slot, 0, bySlot.Length - 1)];
    }
}
