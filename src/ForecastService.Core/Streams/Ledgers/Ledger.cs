using ForecastService.Core.Scoring;

namespace ForecastService.Core.Streams.Ledgers;

/// <summary>
/// One variable's totals, balance and holds. Serving a correction <c>c</c> holds back <see cref="Loss.Hold"/>, the most that
/// <c>loss(e − c) − (1 + α)·loss(e)</c> can be. Settling releases the hold and adds at most <c>(1 + α)·loss(e) − loss(e − c)</c>. So
/// the balance never falls below zero, and is at most the sum of those terms: total loss never passes 1 + α times the baseline's.
/// </summary>
internal sealed class Ledger
{
    private readonly LossSet losses;

    public Ledger(Stored.Accounts accounts, LossSet losses)
    {
        this.losses = losses;
        Accounts = accounts;
        accounts.RevisedBaselineLoss ??= new();
        accounts.RevisedLoss ??= new();
    }

    public Stored.Accounts Accounts { get; }

    /// <summary>Whether a forecast was made since the ledger last started again.</summary>
    public bool IsCurrent(long start) => !Accounts.HasSince || start >= Accounts.Since;

    /// <summary>Opens a forecast's values and takes their holds, which the balance must cover.</summary>
    public Entry Open(long start, double[] baseline, double[] served, double? tolerance, ref BudgetChange change)
    {
        int length = baseline.Length / losses.Count;
        var entry = new Entry(start, baseline, served, tolerance, new double[length]);
        double total = 0;
        for (int step = 0; step < length; step++)
        {
            entry.Credits[step] = double.IsNaN(baseline[losses.Middle * length + step]) ? Entry.Closed : Entry.Open;
            double hold = HoldOf(entry, step);
            total += hold;
            Accounts.Holds += hold > 0 ? 1 : 0;
        }

        Accounts.Balance -= total;
        Accounts.Held += total;
        change.Held += total;
        return entry;
    }

    /// <summary>Settles an open value: releases its hold, and adds what it earned, which is negative where the correction harmed.</summary>
    /// <param name="isBelieved">If not, harm is charged in full and nothing is earned, so that a glitch buys nothing.</param>
    public BudgetChange Settle(Entry entry, int step, double actual, bool isBelieved)
    {
        if (!entry.IsOpen(step))
            return default;
        if (entry.Tolerance is not { } tolerance)
            return Close(entry, step, credit: 0, outcome: 0);
        double before = losses.Of(actual, entry.Baseline, step), after = losses.Of(actual, entry.Served, step);
        Accounts.BaselineLoss += before;
        Accounts.Loss += after;
        Accounts.Allowance += tolerance * before;
        Accounts.RevisedBaselineLoss.Add(before);
        Accounts.RevisedLoss.Add(after);
        if (isBelieved && IsCurrent(entry.Start))
        {
            Accounts.RecentLoss += before;
            Accounts.RecentValues++;
        }

        double earned = Earned(entry, step, actual), credit = isBelieved ? earned : Math.Min(0, earned);
        return Close(entry, step, credit, outcome: Math.Max(0, credit)) + new BudgetChange { Earned = earned, Forfeited = earned - credit };
    }

    /// <summary>Takes back what a settled value earned beyond what its revised actual would have. What is held just now is taken later.</summary>
    public BudgetChange Revise(Entry entry, int step, double previous, double actual, bool isBelieved)
    {
        if (!entry.IsSettled(step) || entry.Tolerance is null)
            return default;
        Accounts.RevisedBaselineLoss.Add(losses.Of(actual, entry.Baseline, step));
        Accounts.RevisedBaselineLoss.Add(-losses.Of(previous, entry.Baseline, step));
        Accounts.RevisedLoss.Add(losses.Of(actual, entry.Served, step));
        Accounts.RevisedLoss.Add(-losses.Of(previous, entry.Served, step));

        double credit = isBelieved ? Math.Clamp(Earned(entry, step, actual), 0, entry.Credits[step]) : 0;
        double excess = IsCurrent(entry.Start) ? entry.Credits[step] - credit : 0;
        entry.Credits[step] = credit;
        Accounts.Owed += excess;
        return Collect();
    }

    /// <summary>Closes a value that has expired or been replaced, and releases its hold. One that is not open is left alone.</summary>
    public BudgetChange Release(Entry entry, int step) => entry.IsOpen(step) ? Close(entry, step, 0, Entry.Closed) : default;

    /// <summary>Gives up the balance, and all that earlier forecasts will yet return. The bound then also holds from this one on.</summary>
    public BudgetChange StartAgain(long start)
    {
        Accounts.Since = start;
        Accounts.RecentLoss = Accounts.RecentValues = Accounts.Owed = 0;
        return Forfeit(Accounts.Balance);
    }

    /// <summary>Gives up what a higher tolerance has earned, as far as that is unspent.</summary>
    public BudgetChange Tighten(double tolerance)
    {
        BudgetChange change = Forfeit(Math.Max(0, Accounts.Allowance - tolerance * Accounts.BaselineLoss));
        Accounts.Allowance -= change.Forfeited;
        return change;
    }

    /// <summary>Lets the record of the baseline's recent loss fade.</summary>
    public void Age(double retention)
    {
        Accounts.RecentLoss *= retention;
        Accounts.RecentValues *= retention;
    }

    /// <summary>Caps the free balance at the baseline's recent loss, so that old gains cannot pay for unlimited new harm.</summary>
    /// <param name="largestError">Unless it is 0, recent loss counts as no more than if every error had been this large.</param>
    public BudgetChange Cap(double largestError)
    {
        if (largestError > 0)
            Accounts.RecentLoss = Math.Min(Accounts.RecentLoss, Accounts.RecentValues * losses.OfSize(largestError));
        return Collect() + Forfeit(Math.Max(0, Accounts.Balance - Accounts.RecentLoss));
    }

    private double HoldOf(Entry entry, int step) => losses.Hold(entry.Baseline, entry.Served, step, entry.Tolerance ?? 0);

    /// <summary>It is never less than minus the hold, which rounding could otherwise miss by an ulp.</summary>
    private double Earned(Entry entry, int step, double actual) => Math.Max(
        (1 + entry.Tolerance!.Value) * losses.Of(actual, entry.Baseline, step) - losses.Of(actual, entry.Served, step), -HoldOf(entry, step));

    /// <summary>The only way out of the open state.</summary>
    private BudgetChange Close(Entry entry, int step, double credit, double outcome)
    {
        double hold = HoldOf(entry, step);
        entry.Credits[step] = outcome;
        Accounts.Holds -= hold > 0 ? 1 : 0;
        Accounts.Held = Accounts.Holds == 0 ? 0 : Math.Max(0, Accounts.Held - hold);
        if (!IsCurrent(entry.Start))
            return new BudgetChange { Released = hold, Forfeited = hold + credit };
        Accounts.Balance = Math.Max(0, Accounts.Balance + hold + credit);
        return new BudgetChange { Released = hold };
    }

    /// <summary>What has been spent cannot be taken back.</summary>
    private BudgetChange Collect()
    {
        BudgetChange change = Forfeit(Accounts.Owed);
        Accounts.Owed = Math.Min(Accounts.Owed - change.Forfeited, Accounts.Held);
        return change;
    }

    private BudgetChange Forfeit(double wanted)
    {
        double taken = Math.Min(wanted, Accounts.Balance);
        Accounts.Balance -= taken;
        return new BudgetChange { Forfeited = taken };
    }
}
