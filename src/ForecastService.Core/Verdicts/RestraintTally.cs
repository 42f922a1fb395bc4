using ForecastService.Core.Correction;
using ForecastService.Core.Scoring;

namespace ForecastService.Core.Verdicts;

/// <summary>What each stage that holds corrections back has cost or saved, and from that, why little was corrected.</summary>
internal sealed class RestraintTally
{
    /// <summary>A stage is the cause if it cost this share of the baseline's error, and this share of what was gained.</summary>
    private const double LeastCost = 0.01, LeastCostOfGain = 0.2;

    /// <summary>Little was corrected if the corrections come to less than this share of the errors, and moved the loss less than this.</summary>
    private const double LittleSize = 0.1, LittleGain = 0.02;

    /// <summary>Fewer forecasts cannot show that there is no habit; nor can any number, if the gates withheld such a gain.</summary>
    private const double EnoughForecasts = 12, UnprovedGain = 0.05;

    private readonly double[] costs = new double[Enum.GetValues<Part>().Length];
    private double corrections, errors;

    public void Add(ScoredForecast scored, int v)
    {
        double[] actuals = scored.Actuals[v];
        for (int q = 0; q < scored.Quantiles.Length; q++)
        {
            double[] baseline = scored.Quantiles[q].Baseline[v], served = scored.Quantiles[q].Values[v];
            for (int h = 0; h < served.Length; h++)
            {
                if (!double.IsNaN(actuals[h] - baseline[h]))
                    (corrections, errors) = (corrections + Math.Abs(served[h] - baseline[h]), errors + Math.Abs(actuals[h] - baseline[h]));
            }

            foreach (var (part, change) in scored.Forecast.Reasons?[v].Parts ?? [])
            {
                for (int h = 0; part >= Part.Gate && h < served.Length; h++)
                {
                    double error = actuals[h] - served[h], without = error + change[q * served.Length + h];
                    if (!double.IsNaN(without))
                        costs[(int)part] += scored.Losses[q].Of(error) - scored.Losses[q].Of(without);
                }
            }
        }
    }

    public Dictionary<string, double> Forgone(double baselineError) => Enum.GetValues<Part>()
        .Where(part => costs[(int)part] != 0 && double.IsFinite(costs[(int)part] / baselineError))
        .ToDictionary(part => part.Name(), part => costs[(int)part] / baselineError);

    /// <param name="forecasts">How many a stream has learnt from; null for a frozen model.</param>
    public string? Cause(Summary summary, int? forecasts)
    {
        double Cost(Part part) => costs[(int)part] / summary.Error.Baseline;
        double budget = Cost(Part.Budget) + Cost(Part.Totals), cap = Cost(Part.Cap);
        if (Math.Max(budget, cap) >= Math.Max(LeastCost, LeastCostOfGain * summary.Gain))
            return budget >= cap ? DetailedSummary.Budget : DetailedSummary.Cap;
        if (corrections > LittleSize * errors || Math.Abs(summary.Gain) >= LittleGain)
            return null;
        return forecasts < EnoughForecasts || Cost(Part.Gate) >= UnprovedGain ? DetailedSummary.TooLittleHistory : DetailedSummary.NoHabit;
    }
}
