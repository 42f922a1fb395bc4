using ForecastService.Core.Faults;
using ForecastService.Core.Streams.Ledgers;
using ForecastService.Core.Streams.Monitoring;
using ForecastService.Core.Streams.Requests;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.Streams;

/// <summary>Takes in one call's actuals: judges each, settles or revises the values that waited for it, and learns from them.</summary>
internal sealed class Intake(StreamState stream, StreamUpdate update)
{
    private readonly SortedSet<int> stuck = [], totals = [];

    /// <summary>The actuals without those, at their start, that the stream has already or no longer remembers.</summary>
    public static List<Reported> News(StreamState stream, IReadOnlyList<Reported> reports, long end)
    {
        List<Reported> news = new(reports.Count);
        int most = stream.Shape.RememberedSteps;
        foreach (Reported report in reports)
        {
            RecentValues values = stream.Variables[report.Variable].Values;
            long first = end - report.Actuals.Length + 1, oldest = Math.Min(stream.ExpiredThrough + 1, end - most);
            int old = 0;
            while (old < report.Actuals.Length
                && (double.IsNaN(report.Actuals[old]) || report.Actuals[old] == values.Actual(first + old) || first + old < oldest))
                old++;
            double[] past = report.PastBaseline.Length > most ? report.PastBaseline[^most..] : report.PastBaseline;
            if (old < report.Actuals.Length || Gaps.FirstKnown(past) < past.Length)
                news.Add(new Reported(report.Variable, old == 0 ? report.Actuals : report.Actuals[old..], past));
        }

        return news;
    }

    /// <summary>They go oldest first, so that a late batch settles all that it can before anything expires.</summary>
    /// <param name="reports">Each ends at <paramref name="end"/>.</param>
    public void Take(IReadOnlyList<Reported> reports, long end)
    {
        // A window may well reach back past what the stream remembers. That is late only if all of it does.
        bool isAllLate = end <= stream.ExpiredThrough;
        int late = 0;
        Reported[] longestFirst = [.. reports.OrderByDescending(report => report.Actuals.Length)];
        for (int back = longestFirst.FirstOrDefault()?.Actuals.Length ?? 0; back >= 1; back--)
        {
            long position = end - back + 1;
            foreach (var (variable, actuals, _) in longestFirst.TakeWhile(report => report.Actuals.Length >= back))
            {
                if (!double.IsNaN(actuals[^back]) && !Take(variable, position, actuals[^back])
                    && (isAllLate || !double.IsNaN(stream.Variables[variable].Values.Baseline(position))))
                    late++;
            }

            SumTotals(position);
        }

        if (late > 0)
        {
            update.Warnings.Add($"{Wording.Count(late, "actual")} came too late to count: a value can be reported or revised for " +
                $"{Wording.Count(stream.Shape.Expiry, "step")} ('expireAfter'), and the stream has reached {stream.Grid.Format(stream.Clock)}.");
        }

        if (stuck.Count > 0)
        {
            update.Warnings.Add("The actual repeats exactly while its forecast moves, as a stuck meter's does: " +
                $"{Wording.List(stuck.Select(place => stream.Variables[place].Name))}. " +
                "Nothing is learnt from it. Send the true values when you have them.");
        }
    }

    /// <returns>False if it is news, and too late to count.</returns>
    public bool Take(int place, long position, double actual)
    {
        stream.Advance(position, update);
        stream.Head.LatestActual = Math.Max(stream.LatestActual ?? position, position);
        double previous = stream.Variables[place].Values.Actual(position);
        if (actual == previous)
            return true;

        VariableState variable = stream.Touch(place);
        variable.Values.SetActual(position, actual, stream.Shape.RememberedSteps);
        Judgement judgement = variable.Monitor.Judge(position, Spread(variable, position));
        if (judgement == Judgement.Stuck)
            Retract(variable, position);
        if (!(position < variable.Stored.LatestActual && variable.Stored.HasLatestActual))
            (variable.Stored.LatestActual, variable.Stored.IsStuck) = (position, judgement == Judgement.Stuck);
        totals.UnionWith(stream.Roster.TotalsOver(place));
        Apply(variable, position, previous, actual, judgement);
        return position > stream.ExpiredThrough;
    }

    /// <summary>Gives each total over the variables just taken its actual, once every part that was forecast has one.</summary>
    public void SumTotals(long position)
    {
        foreach (int total in totals.Count == 0 ? [] : totals.ToArray())
        {
            double sum = 0;
            foreach (int leaf in stream.Roster.LeavesOf(total))
            {
                RecentValues values = stream.Variables[leaf].Values;
                sum += double.IsNaN(values.Actual(position)) && double.IsNaN(values.Baseline(position)) ? 0 : values.Actual(position);
            }

            if (!double.IsNaN(sum))
                Take(total, position, sum);
        }

        totals.Clear();
    }

    /// <summary>The range of the quantiles of the latest forecast for a position.</summary>
    private double Spread(VariableState variable, long position) =>
        stream.Shape.Losses.Count > 1 && variable.Kept.FindLast(kept => kept.StepAt(position) is not null) is { Entry: var entry }
            ? double.MaxNumber(
                0, entry.Baseline[(int)(position - entry.Start) + entry.Baseline.Length - entry.Length] - entry.Baseline[position - entry.Start])
            : 0;

    /// <summary>A meter is known to be stuck only after a while, so what its earlier repeats taught and earned is taken back.</summary>
    private void Retract(VariableState variable, long position)
    {
        stuck.Add(variable.Place);
        double actual = variable.Values.Actual(position);
        for (long earlier = position - 1; variable.Values.Actual(earlier - 1) == actual
            && variable.Values.JudgementAt(earlier) != Judgement.Stuck; earlier--)
            Apply(variable, earlier, actual, actual, Judgement.Stuck);
    }

    private void Apply(VariableState variable, long position, double previous, double actual, Judgement judgement)
    {
        Judgement before = variable.Values.JudgementAt(position);
        variable.Values.Judge(position, judgement);
        if (before == Judgement.Fault && judgement.IsBelieved())
            variable.Scale.EndFaults();
        foreach (KeptForecast kept in position > stream.ExpiredThrough ? variable.Kept : [])
        {
            if (kept.StepAt(position) is not { } step)
                continue;
            bool isRevision = kept.Entry.IsSettled(step);
            if (isRevision)
                variable.Teach(kept, step, previous, before, sign: -1);
            variable.Teach(kept, step, actual, judgement, sign: 1);
            if (!isRevision || (!before.IsBelieved() && judgement.IsBelieved()))
                variable.Measure(kept, step, actual, judgement);

            bool isBelieved = judgement.IsBelieved() && kept.IsBelieved;
            if (isRevision)
                Revise(variable, kept, step, previous, actual, isBelieved);
            else
                Settle(variable, kept, step, actual, isBelieved);
        }
    }

    private void Settle(VariableState variable, KeptForecast kept, int step, double actual, bool isBelieved)
    {
        variable.Stored.ExpiredInARow = 0;
        variable.Change += variable.Ledger.Settle(kept.Entry, step, actual, isBelieved);
        if (kept.Shadow is Entry shadow)
            variable.Shadow!.Settle(shadow, step, actual, isBelieved);
        if (kept.Whole.IsHistory)
        {
            update.History.Add(kept.Describe(SettlementKind.Settled, step, actual, stream.Shape.Losses, kept.Wanted));
            return;
        }

        update.Settlements.Add(kept.Describe(SettlementKind.Settled, step, actual, stream.Shape.Losses));
        variable.CountScored(actual);
        stream.Scores.Add(update.Settlements[^1], isBelieved && !variable.IsRetired ? stream.Shape.Losses.OfSize(kept.ErrorSize) : 0);
        if (kept.Shadow is not null && kept.Whole.Serving == Serving.Unchanged)
            stream.Scores.AddShadow(kept.Describe(SettlementKind.Settled, step, actual, stream.Shape.Losses, kept.Shadow.Served));
    }

    private void Revise(VariableState variable, KeptForecast kept, int step, double previous, double actual, bool isBelieved)
    {
        variable.Change += variable.Ledger.Revise(kept.Entry, step, previous, actual, isBelieved);
        if (kept.Shadow is Entry shadow)
            variable.Shadow!.Revise(shadow, step, previous, actual, isBelieved);
        if (!kept.Whole.IsHistory && actual != previous)
            update.Settlements.Add(kept.Describe(SettlementKind.Revised, step, actual, stream.Shape.Losses));
    }
}
