using ForecastService.Core.Scoring;

namespace ForecastService.Core.Streams.Ledgers;

/// <summary>Scales a forecast back toward its baseline until a ledger can cover its holds. All rows of a step give way alike.</summary>
/// <param name="Overlaps">Per step, how many forecasts will have that step open at once.</param>
/// <param name="SeesLaterSteps">If false, what a step gets must not depend on what later steps want.</param>
internal sealed record Spending(LossSet Losses, double Tolerance, int[] Overlaps, bool SeesLaterSteps)
{
    /// <summary>
    /// Forecasts to come may expect to hold what is held now and this many times the free balance, since holds keep coming back.
    /// </summary>
    private const double Turnover = 3;

    private const double RoomForRounding = 0.999;

    /// <returns>The wanted array itself, if the ledger covers it.</returns>
    public double[] Afford(Ledger ledger, double[] baseline, double[] wanted)
    {
        double free = ledger.Accounts.Balance, steady = ledger.Accounts.Held + Turnover * free;
        double[] holds = Holds(baseline, wanted);
        if ((SeesLaterSteps || holds.Sum() == 0) && Fits(holds, free, steady))
            return wanted;
        if (free == 0)
            return baseline;

        double[] shares = SeesLaterSteps
            ? Together(holds, RoomForRounding * free, RoomForRounding * steady)
            : InTurn(holds, RoomForRounding * free, RoomForRounding * steady);
        double[] served = Blend(baseline, wanted, shares);

        // Judged on the values as they would be served, after rounding.
        return Fits(Holds(baseline, served), free, steady) ? served : baseline;
    }

    /// <summary>Each step moved a share of the way from the baseline. At a share of 0 or 1 it is one or the other, to the bit.</summary>
    public static double[] Blend(double[] baseline, double[] wanted, ReadOnlySpan<double> shares)
    {
        var blend = new double[baseline.Length];
        for (int at = 0; at < blend.Length; at++)
        {
            double share = double.IsFinite(wanted[at] - baseline[at]) ? shares[at % shares.Length] : 0;
            blend[at] = share == 0 ? baseline[at] : share == 1 ? wanted[at] : baseline[at] + share * (wanted[at] - baseline[at]);
        }

        return blend;
    }

    private double[] Holds(double[] baseline, double[] served)
    {
        var holds = new double[Overlaps.Length];
        for (int step = 0; step < holds.Length; step++)
            holds[step] = Losses.Hold(baseline, served, step, Tolerance);
        return holds;
    }

    private bool Fits(ReadOnlySpan<double> holds, double free, double steady)
    {
        double now = 0, always = 0;
        for (int step = 0; step < holds.Length; step++)
        {
            now += holds[step];
            always += holds[step] * Overlaps[step];
        }

        return now <= free && always <= steady;
    }

    /// <summary>A far step ties the budget up for longer than a near one, so it gives way first.</summary>
    private double[] Together(double[] holds, double free, double steady)
    {
        double[] shares = new double[holds.Length], scaled = new double[holds.Length];
        bool FitsAt(double logPrice)
        {
            double price = Math.Exp(logPrice);
            for (int step = 0; step < holds.Length; step++)
            {
                shares[step] = 1 / (1 + price * Overlaps[step]);
                scaled[step] = holds[step] * (Losses.Degree == 1 ? shares[step] : Math.Pow(shares[step], Losses.Degree));
            }

            return Fits(scaled, free, steady);
        }

        double tooLow = -30, enough = 30;
        for (int round = 0; round < 14; round++)
        {
            double middle = (tooLow + enough) / 2;
            (tooLow, enough) = FitsAt(middle) ? (tooLow, middle) : (middle, enough);
        }

        FitsAt(enough);
        return shares;
    }

    /// <summary>Each step may take an equal share of what the steps before it have left.</summary>
    private double[] InTurn(double[] holds, double free, double steady)
    {
        var shares = new double[holds.Length];
        for (int step = 0; step < holds.Length; step++)
        {
            double room = Math.Max(0, Math.Min(free, steady / Overlaps[step])) / (holds.Length - step);
            shares[step] = holds[step] > room ? Math.Pow(room / holds[step], 1.0 / Losses.Degree) : 1;
            free -= Math.Min(holds[step], room);
            steady -= Math.Min(holds[step], room) * Overlaps[step];
        }

        return shares;
    }
}
