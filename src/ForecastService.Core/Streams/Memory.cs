using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.Streams;

/// <summary>One variable's recent actuals and baselines by grid position, in a ring of fixed length. NaN is unknown.</summary>
internal sealed class Memory(int length)
{
    private readonly double[] actuals = Gaps.Empty(length);
    private readonly double[] baselines = Gaps.Empty(length);

    /// <summary>The newest position held.</summary>
    private long head = long.MinValue;

    public bool Holds(long position) => position <= head && position > head - length;

    /// <summary>The actual as last reported.</summary>
    public double Actual(long position) => Holds(position) ? actuals[Slot(position)] : double.NaN;

    /// <summary>The latest baseline made for a position.</summary>
    public double Baseline(long position) => Holds(position) ? baselines[Slot(position)] : double.NaN;

    public void SetActual(long position, double value) => Set(actuals, position, value);

    public void SetBaseline(long position, double value) => Set(baselines, position, value);

    /// <summary>Makes room up to a position, forgetting the oldest.</summary>
    public void Extend(long position)
    {
        for (long next = Math.Max(head + 1, position - length + 1); next <= position; next++)
            actuals[Slot(next)] = baselines[Slot(next)] = double.NaN;
        head = Math.Max(head, position);
    }

    public void Sync(Archive archive)
    {
        archive.Sync(actuals.AsSpan());
        archive.Sync(baselines.AsSpan());
        archive.Sync(ref head);
    }

    private int Slot(long position) => (int)((position % length + length) % length);

    private void Set(double[] ring, long position, double value)
    {
        if (Holds(position) && !double.IsNaN(value))
            ring[Slot(position)] = value;
    }
}
