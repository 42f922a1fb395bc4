using ForecastService.Core.Adjustments;
using ForecastService.Core.Calendars;
using ForecastService.Core.Firewall;
using ForecastService.Core.Scoring;
using MathNet.Numerics.Statistics;

namespace ForecastService.Core.Search;

/// <summary>The post-training paper's staged search: at each stage a bandit picks a transform while a tuner sets its parameters.</summary>
public static class ChainSearch
{
    private const int MostLinks = 5, FewestForecasts = 16, CheckBlocks = 6;
    private const double CheckedShare = 0.3;

    /// <summary>
    /// One variable's chain. Links are tuned on the earlier forecasts, and the chain ends at the first that does not also gain,
    /// by two standard errors, on the later ones.
    /// </summary>
    /// <param name="forecasts">In order of time, and none from the firewall's own evidence.</param>
    public static List<Adjustment> Run(string variable, IEnumerable<PastForecast> forecasts, Loss loss, SearchOptions options, int seed)
    {
        PastForecast[] current = [.. forecasts.Where(past => past.Actuals.Zip(past.Forecast).Any(cell => !double.IsNaN(cell.First - cell.Second)))];
        var random = new Random(seed);
        List<Adjustment> chain = [];
        while (chain.Count < MostLinks && current.Length >= FewestForecasts)
        {
            int cut = (int)(current.Length * (1 - CheckedShare));
            TuningSample tuning = new(current[..cut], loss), check = new(current[cut..], loss);
            if (!tuning.HasErrors || !check.HasErrors)
                break;
            TransformArm[] arms = [.. Enum.GetValues<Transform>().Select(transform => new TransformArm(transform, tuning, options.Tuner == "bayesian", random))];
            if (BestArm.Find(arms, options.Rule, options.Budget) is not { Best: { } link, Gain: >= Calibrator.LeastGain / 2 } || !Holds(check.GainsByWindow(link)))
                break;
            chain.Add(link with { Variables = [variable] });
            current = [.. current.Select(past => past with { Forecast = chain[^1..].Apply(variable, past.Forecast, new StepGrid(), past.Start) })];
        }
        return chain;
    }

    private static bool Holds(double[] gains)
    {
        double[] blocks = [.. gains.Chunk((gains.Length + CheckBlocks - 1) / CheckBlocks).Select(block => block.Average())];
        return gains.Sum() >= Calibrator.LeastGain / 2 && blocks.Mean() > 2 * blocks.StandardDeviation() / Math.Sqrt(blocks.Length);
    }
}
