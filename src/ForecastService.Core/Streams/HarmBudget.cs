using ForecastService.Core.Scoring;

namespace ForecastService.Core.Streams;

/// <summary>
/// One variable's ledger. Serving a correction <c>c</c> holds back the most that it could lose; settling it releases the
/// hold and adds <c>(1 + α)·loss(e) − loss(e − c)</c>. For every error <c>e</c>, <c>(e − c)² − (1 + α)e² ≤ (1 + 1/α)c²</c>
/// and <c>|e − c| − (1 + α)|e| ≤ |c|</c>, so the balance never falls below zero, and total loss never passes 1 + α times the baseline's.
/// </summary>
internal sealed class HarmBudget(Loss loss, double tolerance)
{
    /// <summary>Forecasts to come may expect to hold what is held now and this many times the free balance, since holds keep coming back.</summary>
    private const double Turnover = 3;

    private double balance;
    private double held;
    private long holds;
    private double recentLoss;

    public double Balance => balance;

    public double Held => held;

    public double HoldFor(double baseline, double served) => loss == Loss.Mse ? (1 + 1 / tolerance) * loss.Of(served - baseline) : Math.Abs(served - baseline);

    /// <summary>Scales a correction down until its holds fit, takes them, and returns their sum.</summary>
    /// <param name="overlaps">Per step, how many forecasts will have that step open at once.</param>
    /// <param name="served">On entry the wanted forecast; on return the one to serve.</param>
    public double Hold(ReadOnlySpan<double> baseline, Span<double> served, ReadOnlySpan<int> overlaps)
    {
        double[] wanted = served.ToArray();
        if (!Fits(baseline, served, overlaps))
        {
            // A far step ties the budget up for longer than a near one, so it gives way first.
            double tooLow = -30, enough = 30;
            for (int round = 0; round < 14; round++)
            {
                double middle = (tooLow + enough) / 2;
                Shrink(baseline, wanted, served, overlaps, Math.Exp(middle));
                (tooLow, enough) = Fits(baseline, served, overlaps) ? (tooLow, middle) : (middle, enough);
            }

            Shrink(baseline, wanted, served, overlaps, Math.Exp(enough));
            if (!Fits(baseline, served, overlaps))
                baseline.CopyTo(served);
        }

        double total = 0;
        for (int h = 0; h < served.Length; h++)
        {
            if (!served[h].Equals(baseline[h]))
                (total, holds) = (total + HoldFor(baseline[h], served[h]), holds + 1);
        }

        (balance, held) = (balance - total, held + total);
        return total;
    }

    /// <summary>Returns the hold that was released, and what was earned besides, which is negative where the correction harmed.</summary>
    public (double Released, double Earned) Settle(double actual, double baseline, double served)
    {
        double released = Release(baseline, served), before = loss.Of(actual - baseline);

        // The inequality above, which rounding could otherwise miss by an ulp.
        double earned = Math.Max((1 + tolerance) * before - loss.Of(actual - served), -released);
        balance = Math.Max(0, balance + earned);
        recentLoss += before;
        return (released, earned);
    }

    public double Release(double baseline, double served)
    {
        if (served == baseline)
            return 0;
        double hold = HoldFor(baseline, served);
        holds--;
        (balance, held) = (balance + hold, holds == 0 ? 0 : Math.Max(0, held - hold));
        return hold;
    }

    /// <summary>Lets the record of the baseline's recent loss fade.</summary>
    public void Age(double retention) => recentLoss *= retention;

    /// <summary>Caps the free balance at the baseline's recent loss, so that old gains cannot pay for unlimited new harm. Returns what was cut.</summary>
    public double Cap()
    {
        double excess = Math.Max(0, balance - recentLoss);
        balance = Math.Min(balance, recentLoss);
        return excess;
    }

    public void Sync(Archive archive)
    {
        archive.Sync(ref balance);
        archive.Sync(ref held);
        archive.Sync(ref holds);
        archive.Sync(ref recentLoss);
    }

    private static void Shrink(ReadOnlySpan<double> baseline, double[] wanted, Span<double> served, ReadOnlySpan<int> overlaps, double price)
    {
        for (int h = 0; h < served.Length; h++)
            served[h] = baseline[h] + (wanted[h] - baseline[h]) / (1 + price * overlaps[h]);
    }

    /// <summary>Judged on the values as they would be served, after rounding.</summary>
    private bool Fits(ReadOnlySpan<double> baseline, ReadOnlySpan<double> served, ReadOnlySpan<int> overlaps)
    {
        double now = 0, steady = 0;
        for (int h = 0; h < served.Length; h++)
        {
            double hold = served[h].Equals(baseline[h]) ? 0 : HoldFor(baseline[h], served[h]);
            (now, steady) = (now + hold, steady + hold * overlaps[h]);
        }

        return now <= balance && steady <= held + Turnover * balance;
    }
}
