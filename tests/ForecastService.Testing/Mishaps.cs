using ForecastService.Core.Scoring;

namespace ForecastService.Testing;

/// <summary>What can go wrong with a <see cref="Site"/>, whose forecasts are 50 too low. Tests run some, and a benchmark many.</summary>
public static class Mishaps
{
    private enum Kind
    {
        StrayDate, Pause, Units, Discontinued, Mended, Flipped, Glitch, Quiet, NoActuals, Replaced, Restarted,
    }

    /// <summary>Ten mishaps of random kinds and lengths, and then forty ordinary forecasts.</summary>
    /// <returns>Whether the bias is corrected again by the end.</returns>
    public static bool RecoversFromAMixture(int seed)
    {
        var (random, site) = (new Random(seed), SiteOf(seed));
        for (int i = 0; i < 10; i++)
        {
            Kind kind = random.GetItems(Enum.GetValues<Kind>(), 1)[0];
            site.Unit = kind == Kind.Units ? Math.Pow(10, random.Next(-3, 4)) : site.Unit;
            site.Row += kind == Kind.Pause ? 24 * random.Next(1, 200) : 0;
            Set(site, kind, random);
            site.Run(random.Next(1, 25));
            Set(site, kind: null, random);
            site.Run(random.Next(2, 15));
        }

        return IsCorrected(site.Run(40)[^3..].Max());
    }

    /// <summary>
    /// After sixty forecasts the actuals are 3 to 1,000 times too high, or too low, for one value to ten horizons. If they are revised,
    /// that is as soon as the last of them has been sent.
    /// </summary>
    /// <returns>
    /// The horizons until the bias is corrected again, or 40; and the largest mean correction in that time and during the fault.
    /// </returns>
    public static (int Horizons, double Largest) AfterAFault(int seed, bool isRevised)
    {
        var (random, site) = (new Random(seed), SiteOf(seed));
        int horizon = site.Stream.Settings.Horizon, length = (int)Math.Pow(10 * horizon + 1, Math.Sqrt(random.NextDouble()));
        double factor = Math.Pow(3 * Math.Pow(1000 / 3.0, random.NextDouble()), random.Next(4) == 0 ? -1 : 1);
        site.Run(60);
        int from = site.Row + random.Next(horizon), to = from + length;
        site.Meter = (row, actual) => row >= from && row < to ? factor * actual : actual;
        double[] during = site.Run((to - site.Row + site.Stream.Settings.Delay + horizon - 1) / horizon + 1);
        if (isRevised)
            site.Revise(from, to);
        double[] after = site.Run(40);
        return (Array.FindLastIndex(after, correction => !IsCorrected(correction)) + 1, during.Concat(after).Max(Math.Abs));
    }

    private static bool IsCorrected(double correction) => correction is >= 15 and <= 75;

    private static Site SiteOf(int seed) => new(seed, seed % 2 == 0 ? Loss.Mse : Loss.Mae, 6 << (seed % 3), seed % 4 < 2 ? 6 << (seed % 3) : 0);

    private static void Set(Site site, Kind? kind, Random random)
    {
        double level = kind == Kind.Discontinued ? 0 : 1, noise = kind == Kind.Quiet ? 1e-9 : level;
        site.Plan = row => level * (1000 + 200 * double.SinPi(row / 12.0));
        (site.Bias, site.Noise) = (noise * kind switch { Kind.Mended => 0, Kind.Flipped => -50, _ => 50 }, 10 * noise);
        site.Meter = (_, actual) => kind == Kind.Glitch && random.Next(20) == 0 ? 1e9 : actual;
        site.Before = request =>
        {
            if (kind == Kind.StrayDate)
                site.Send(request with { End = Site.Time(site.Row + 200_000) });
            if (kind == Kind.Replaced)
                site.Send(request with { Baseline = Site.Table(request.Baseline["a"].Select(value => 2 * value)) });
            if (kind == Kind.Restarted)
                site.Restart();
            return request with { Replace = kind == Kind.Replaced, Series = kind == Kind.NoActuals ? Site.Table([]) : request.Series };
        };
    }
}
