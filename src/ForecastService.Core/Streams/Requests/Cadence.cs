using ForecastService.Core.Calendars;
using ForecastService.Core.Learning;
using NodaTime;

namespace ForecastService.Core.Streams.Requests;

/// <summary>The rhythm of a stream's forecasts: when a block of evidence ends, which forecasts teach, and how many overlap.</summary>
internal sealed class Cadence(Stored.Cadence state, StreamShape shape)
{
    public long? LastStart => state.HasLastStart ? state.LastStart : null;

    /// <summary>The usual steps between forecasts. One pause does not change it.</summary>
    public long Stride => state.Strides.Count > 0 ? state.Strides.Min() : shape.Horizon;

    /// <summary>The steps from one horizon's forecasts to the next's.</summary>
    public long Span => Math.Max(shape.Horizon, Stride);

    private TimeGrid Grid => shape.Grid;

    /// <summary>The steps between forecasts, counting one more. It takes two short ones in a row to shorten it.</summary>
    public long StrideWith(long start) =>
        state.Strides.Count == 0 ? shape.Horizon : start > LastStart ? Math.Max(start - state.LastStart, state.Strides[^1]) : state.Strides.Max();

    /// <summary>Says so if forecasts have come evenly, and this one is out of step with them.</summary>
    public string? Warning(long start)
    {
        if (state.Strides is not [> 1 and var stride, var next] || stride != next || LastStart is not { } last
            || start <= last || (start - last) % stride == 0)
            return null;

        // A local day can be an hour short or long, and a month a few days.
        if ((Grid.WallClock(last), Grid.WallClock(start)) is ({ } a, { } b) && a.TimeOfDay == b.TimeOfDay
            && (shape.StepsPerDay > 1 || a.Day == b.Day || a.PlusDays(1).Day == b.PlusDays(1).Day))
            return null;
        return $"Forecasts have started every {stride} steps, last at {Grid.Format(last)}, but this one starts at {Grid.Format(start)}. " +
            "If its actuals ended early or late, every value has moved with them: give 'start', and send it again with 'replace': true.";
    }

    /// <summary>Moves on to a forecast, unless it replaces an earlier one or adds variables to it.</summary>
    public ForecastTiming Next(long start, int length)
    {
        bool isLater = !(start <= LastStart), isFirst = LastStart is null;
        if (isLater && !isFirst)
            state.Strides.Add(start - state.LastStart);
        if (state.Strides.Count > 2)
            state.Strides.RemoveAt(0);
        long stride = Stride;
        bool endsSharedBlock = isFirst || start - state.SharedBlockStart >= shape.SharedBlockLength;
        bool teaches = isFirst || start == state.LastTaught || start - state.LastTaught >= shape.LearningStride;
        state.LastStart = isLater ? start : state.LastStart;
        state.BlockStart = isFirst || start - state.BlockStart >= shape.BlockLength ? start : state.BlockStart;
        state.SharedBlockStart = endsSharedBlock ? start : state.SharedBlockStart;
        state.LastTaught = teaches ? start : state.LastTaught;

        int[] leads = Leads(start, length);
        return new ForecastTiming
        {
            Start = start,
            PreviousStart = state.Strides.Count > 0 ? state.LastStart - state.Strides[^1] : start,
            Leads = leads,
            PastPositions = PastPositions(start),
            Weekdays = [.. Enumerable.Range(0, shape.Horizon).Select(lead => Weekday(start + StepOf(leads, lead)))],
            Overlaps = [.. Enumerable.Range(0, length).Select(h => (int)((Math.Min(h, shape.Horizon - 1) + shape.Settings.Delay) / stride + 1))],
            Teaches = teaches,
            Stride = (int)Math.Min(stride, shape.Horizon),
            Span = Span,
            ValuesPerHorizon = shape.Horizon * Math.Max(1, (double)shape.Horizon / stride),
            Overlap = Math.Max(1, (double)shape.Horizon / Math.Max(stride, shape.LearningStride)),
            BlockStart = state.BlockStart,
            EndsSharedBlock = endsSharedBlock,
        };
    }

    /// <summary>For each step, how far the local clock is from that of the first, within the horizon.</summary>
    public int[] Leads(long start, int length) =>
        [.. Enumerable.Range(0, length).Select(h => Math.Clamp(h + shape.ClockShift(start, start + h), 0, shape.Horizon - 1))];

    /// <summary>The step that has a lead, or the next one where the clock skips it, or the last.</summary>
    public static int StepOf(int[] leads, int lead) =>
        lead < leads.Length && leads[lead] == lead ? lead : Array.FindIndex(leads, own => own >= lead) is >= 0 and var step
            ? step
            : leads.Length - 1;

    private long[] PastPositions(long start)
    {
        // Clocks change months apart, so one look at each day's first step finds the days that need more.
        var positions = new long[shape.PastLength];
        for (int from = 0, day = Math.Max(1, shape.StepsPerDay); from < positions.Length; from += day)
        {
            long first = start - positions.Length + from;
            int shift = shape.ClockShift(start, first);
            bool isSteady = shift == shape.ClockShift(start, first + day);
            for (int i = 0; i < Math.Min(day, positions.Length - from); i++)
                positions[from + i] = Math.Min(start - 1, first + i - (isSteady ? shift : shape.ClockShift(start, first + i)));
        }

        return positions;
    }

    /// <summary>Without times, the place among seven horizons stands for the weekday.</summary>
    private int Weekday(long position) =>
        Grid.WallClock(position)?.DayOfWeek is IsoDayOfWeek day
            ? (int)day - 1
            : (int)(Math.Abs(position / shape.Horizon) % LearnerFeatures.Weekdays);
}

/// <summary>What all variables of one forecast share.</summary>
internal sealed record ForecastTiming
{
    public required long Start { get; init; }

    /// <summary>That of the forecast before.</summary>
    public required long PreviousStart { get; init; }

    /// <summary>By step, its place in the horizon as the local clock has it. Learners and gates go by this.</summary>
    public required int[] Leads { get; init; }

    /// <summary>The grid position of each place in a <see cref="Monitoring.Past"/>.</summary>
    public required long[] PastPositions { get; init; }

    /// <summary>By lead, from 0.</summary>
    public required int[] Weekdays { get; init; }

    /// <summary>By step, how many forecasts have it open at once at the present rate.</summary>
    public required int[] Overlaps { get; init; }

    /// <summary>Whether proposers will learn from this forecast.</summary>
    public required bool Teaches { get; init; }

    /// <summary>How many times get their actuals from one forecast to the next.</summary>
    public required int Stride { get; init; }

    /// <inheritdoc cref="Cadence.Span"/>
    public required long Span { get; init; }

    /// <summary>How many values settle in a horizon's time.</summary>
    public required double ValuesPerHorizon { get; init; }

    /// <summary>How many of the forecasts that teach cover each time.</summary>
    public required double Overlap { get; init; }

    /// <summary>The start of the first forecast in this block of evidence.</summary>
    public required long BlockStart { get; init; }

    public required bool EndsSharedBlock { get; init; }
}
