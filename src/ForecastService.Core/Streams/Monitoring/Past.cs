using ForecastService.Core.Streams.Requests;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.Streams.Monitoring;

/// <summary>
/// What one variable's history offers a forecast: the believed and comparable values up to its first step, oldest first, laid out by
/// the local clock so that a cycle back is always the same time of day. One is loaded with each variable in turn.
/// </summary>
internal sealed class Past(int length)
{
    public double[] Actuals { get; } = Gaps.Empty(length);

    public double[] Baselines { get; } = Gaps.Empty(length);

    public int Length => Actuals.Length;

    /// <summary>All before this index is unknown.</summary>
    public int First { get; private set; } = length;

    public double Error(int index) => index >= 0 && index < Length ? Actuals[index] - Baselines[index] : double.NaN;

    /// <param name="until">Values from this position on are left out.</param>
    public Past Load(RecentValues values, ForecastTiming timing, long until)
    {
        Actuals.AsSpan(First).Fill(double.NaN);
        Baselines.AsSpan(First).Fill(double.NaN);
        for (First = Length; First > 0 && timing.PastPositions[First - 1] >= values.First && values.End > values.First; First--)
        {
            long position = timing.PastPositions[First - 1];
            if (position >= until || !values.IsComparable(position))
                continue;
            Baselines[First - 1] = values.Baseline(position);
            Actuals[First - 1] = values.JudgementAt(position).IsBelieved() ? values.Actual(position) : double.NaN;
        }

        return this;
    }

    /// <summary>The index of the latest time with a baseline that lies whole cycles before a lead; below 0 if there is none.</summary>
    public int SamePhase(int lead, int cycle)
    {
        int index = Length + lead - (lead / cycle + 1) * cycle;
        while (index >= First && double.IsNaN(Baselines[index]))
            index -= cycle;
        return index >= First ? index : -1;
    }
}
