using System.Runtime.InteropServices;
using ForecastService.Core.Streams.State;
using ForecastService.Core.TimeSeries;
using Google.Protobuf;
using MathNet.Numerics.Statistics;

namespace ForecastService.Core.Streams.Monitoring;

/// <summary>One variable's recent actuals and baselines by grid position. It grows with its history, up to a limit. NaN is unknown.</summary>
internal sealed class RecentValues
{
    private double[] actuals, baselines;
    private Judgement[] judgements;
    private long oddFrom, oddTo;

    public RecentValues(Stored.History? stored)
    {
        stored ??= new();
        (actuals, baselines) = (stored.Actuals.AsSpan().ToArray(), stored.Baselines.AsSpan().ToArray());
        judgements = MemoryMarshal.Cast<byte, Judgement>(stored.Judgements.Span).ToArray();
        (First, End, oddFrom, oddTo) = (stored.First, stored.First + actuals.Length, stored.OddFrom, stored.OddTo);
        Since = stored.HasSince ? stored.Since : long.MinValue;
    }

    /// <summary>The position of the oldest value.</summary>
    public long First { get; private set; }

    /// <summary>The position after the newest.</summary>
    public long End { get; private set; }

    /// <summary>Earlier values are from before a change, and say nothing about today's errors.</summary>
    public long Since { get; set; }

    private int Count => (int)(End - First);

    public Stored.History Save()
    {
        var stored = new Stored.History
        {
            First = First,
            OddFrom = oddFrom,
            OddTo = oddTo,
            Judgements = ByteString.CopyFrom(MemoryMarshal.AsBytes(judgements.AsSpan(0, Count))),
        };
        stored.Actuals.Set(actuals.AsSpan(0, Count));
        stored.Baselines.Set(baselines.AsSpan(0, Count));
        if (Since > long.MinValue)
            stored.Since = Since;
        return stored;
    }

    /// <summary>Whether a position's values are like today's: from after the last change, and not from the latest odd spell.</summary>
    public bool IsComparable(long position) => position >= Since && !(position >= oddFrom && position < oddTo);

    /// <summary>Only the latest spell is left out, so that what keeps coming back, as closed weekends do, becomes usual.</summary>
    public void MarkOdd(long from, long to) => (oddFrom, oddTo) = (from, to);

    /// <summary>The actual as last reported.</summary>
    public double Actual(long position) => Holds(position) ? actuals[position - First] : double.NaN;

    /// <summary>The latest baseline made for a position.</summary>
    public double Baseline(long position) => Holds(position) ? baselines[position - First] : double.NaN;

    public Judgement JudgementAt(long position) => Holds(position) ? judgements[position - First] : default;

    /// <param name="most">The steps that it may keep.</param>
    public void SetActual(long position, double value, int most)
    {
        if (MakeRoom(position, most))
            actuals[position - First] = value;
    }

    public void SetBaselines(long start, ReadOnlySpan<double> values, int most)
    {
        for (int h = 0; h < values.Length; h++)
        {
            if (!double.IsNaN(values[h]) && MakeRoom(start + h, most))
                baselines[start + h - First] = values[h];
        }
    }

    public void Judge(long position, Judgement judgement)
    {
        if (Holds(position))
            judgements[position - First] = judgement;
    }

    public void ForgetBaselines(long from, long to)
    {
        for (long position = Math.Max(from, First); position < Math.Min(to, End); position++)
            baselines[position - First] = double.NaN;
    }

    /// <summary>The standard deviation of the actuals that it holds, or 1 if they have none.</summary>
    public double Deviation() =>
        actuals.Take(Count).Where(double.IsFinite).PopulationStandardDeviation() is > 0 and var deviation ? deviation : 1;

    private bool Holds(long position) => position >= First && position < End;

    /// <returns>False if the position is too old to keep.</returns>
    private bool MakeRoom(long position, int most)
    {
        if (Holds(position))
            return true;
        if (Count > 0 && position < End - most)
            return false;

        // The oldest values go a few at a time, so that the others seldom move. When they go depends on the positions alone.
        long end = Count == 0 ? position + 1 : Math.Max(End, position + 1), first = Count == 0 ? position : Math.Min(First, position);
        if (end - first > most + most / 8)
            first = end - most >= End ? position : end - most;
        if (first != First || end - first > actuals.Length)
            Move(first, (int)Math.Min(most + most / 8, (end - first) * 5 / 4 + 8));
        End = end;
        return true;
    }

    private void Move(long first, int room)
    {
        var (movedActuals, movedBaselines, movedJudgements) = (Gaps.Empty(room), Gaps.Empty(room), new Judgement[room]);
        long from = Math.Max(first, First);
        if (Count > 0 && from < End)
        {
            Array.Copy(actuals, from - First, movedActuals, from - first, End - from);
            Array.Copy(baselines, from - First, movedBaselines, from - first, End - from);
            Array.Copy(judgements, from - First, movedJudgements, from - first, End - from);
        }

        (actuals, baselines, judgements, First) = (movedActuals, movedBaselines, movedJudgements, first);
    }
}
