using ForecastService.Core.Scoring;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.Verdicts;

/// <summary>Sums each rival's loss, beside the baseline's and the corrected forecast's on the same values.</summary>
internal sealed class RivalTally(Loss loss)
{
    /// <summary>A rival must beat the corrected forecasts by this share of their loss to be worth a switch.</summary>
    private const double Margin = 0.02;

    private readonly OrderedDictionary<(string Variable, string Rival), Sums> rivals = [];

    /// <param name="column">The variable's place in the file.</param>
    public void Add(ScoredForecast scored, int v, IssuedForecast given, int column)
    {
        foreach (var (name, values) in given.Rivals)
        {
            var key = (scored.Forecast.Variables[v], name);
            Sums sums = rivals.GetValueOrDefault(key);
            double[] rival = values[column] ?? [];
            for (int h = 0; h < Math.Min(rival.Length, scored.Forecast.Horizon); h++)
            {
                if (!scored.IsScored(v, h) || double.IsNaN(rival[h]))
                    continue;
                var (before, after) = scored.LossAt(v, h);
                sums += new Sums(1, loss.Of(scored.Actuals[v][h] - rival[h]), before, after);
            }

            if (sums.Count > 0)
                rivals[key] = sums;
        }
    }

    public RivalScore[] Scores(Func<string, string, double> weightOf) => [.. rivals.Select(each => new RivalScore(
        each.Key.Variable,
        each.Key.Rival,
        each.Value.Count,
        each.Value.Rival / each.Value.Count,
        each.Value.Baseline / each.Value.Count,
        weightOf(each.Key.Variable, each.Key.Rival)))];

    public BetterRival? Better() => rivals
        .AggregateBy(each => each.Key.Rival, default(Sums), (sums, each) => sums + each.Value)
        .Where(each => each.Value.Rival < (1 - Margin) * Math.Min(each.Value.Baseline, each.Value.Corrected))
        .OrderByDescending(each => each.Value.Corrected - each.Value.Rival)
        .Select(each =>
            new BetterRival(each.Key, 1 - each.Value.Rival / each.Value.Baseline, 1 - each.Value.Corrected / each.Value.Baseline))
        .FirstOrDefault();

    private readonly record struct Sums(long Count, double Rival, double Baseline, double Corrected)
    {
        public static Sums operator +(Sums a, Sums b) =>
            new(a.Count + b.Count, a.Rival + b.Rival, a.Baseline + b.Baseline, a.Corrected + b.Corrected);
    }
}
