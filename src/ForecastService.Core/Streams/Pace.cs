using ForecastService.Core.Calendars;

namespace ForecastService.Core.Streams;

/// <summary>The rhythm of a stream's forecasts: when a block of evidence ends, which forecasts teach, and how many overlap.</summary>
internal sealed class Pace
{
    private bool hasStarted;
    private long lastStart, blockStart, lastLesson;

    public long? LastStart => hasStarted ? lastStart : null;

    /// <summary>Moves on to a forecast.</summary>
    /// <returns>If a block ends before it, how many of the forecasts that teach cover each time; otherwise null.</returns>
    public (Occasion Occasion, double? BlockOverlap) Next(long start, StreamShape shape, TimeGrid grid)
    {
        long stride = hasStarted ? start - lastStart : shape.Horizon;
        bool endsBlock = !hasStarted || start - blockStart >= shape.BlockLength, teaches = !hasStarted || start - lastLesson >= shape.LearningStride;
        (hasStarted, lastStart, blockStart, lastLesson) = (true, start, endsBlock ? start : blockStart, teaches ? start : lastLesson);

        // Without times, the place among seven horizons stands for the weekday.
        int Weekday(long position) => (int?)grid.WallClock(position)?.DayOfWeek - 1 ?? (int)(Math.Abs(position / shape.Horizon) % Learner.Weekdays);
        IEnumerable<int> steps = Enumerable.Range(0, shape.Horizon);
        var occasion = new Occasion(start, [.. steps.Select(h => Weekday(start + h))], [.. steps.Select(h => (int)((h + shape.Settings.Delay) / stride + 1))], teaches);
        return (occasion, endsBlock ? Math.Max(1, (double)shape.Horizon / Math.Max(stride, shape.LearningStride)) : null);
    }

    public void Sync(Archive archive)
    {
        archive.Sync(ref hasStarted);
        archive.Sync(ref lastStart);
        archive.Sync(ref blockStart);
        archive.Sync(ref lastLesson);
    }
}
