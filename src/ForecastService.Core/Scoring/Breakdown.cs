using ForecastService.Core.Forecasts;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.Scoring;

/// <summary>Sums the errors of a file's forecasts by lead, and those of their rivals.</summary>
/// <param name="start">The grid position of the file's first row.</param>
public sealed class Breakdown(long start, OutsideForecasts? outside, Loss loss)
{
    private readonly Dictionary<int, IssuedForecast>? issued = outside?.Issued.ToDictionary(forecast => forecast.Row);
    private readonly SortedDictionary<int, LossTotals[]> leads = [];
    private readonly OrderedDictionary<(string Variable, string Rival), LossTotals> rivals = [];

    /// <param name="actuals">[variable][step]</param>
    public void Add(Forecast forecast, double[][] actuals)
    {
        IssuedForecast? given = issued?[(int)(forecast.Start - start)];
        for (int h = 0, lead = given?.Lead ?? 1; h < forecast.Horizon; h++, lead++)
        {
            if (!leads.TryGetValue(lead, out LossTotals[]? totals))
                leads[lead] = totals = new LossTotals[forecast.Variables.Count];
            for (int v = 0; v < totals.Length; v++)
            {
                if (!double.IsNaN(actuals[v][h] - forecast.Baseline[v][h]))
                    totals[v].Add(actuals[v][h], forecast.Baseline[v][h], forecast.Values[v][h], loss);
            }
        }

        foreach (var (name, values) in given?.Rivals.AsEnumerable() ?? [])
        {
            for (int v = 0; v < forecast.Variables.Count; v++)
                AddRival((forecast.Variables[v], name), actuals[v], forecast.Baseline[v], values[v] ?? []);
        }
    }

    /// <param name="scales">What each variable's errors were divided by in the score.</param>
    /// <param name="weightOf">A rival's weight, by variable and name.</param>
    public DetailedScore Detail(Score score, IReadOnlyList<double> scales, Func<string, string, double> weightOf) => new(score)
    {
        Leads = [.. leads.Select(lead => Summarise(lead.Key, lead.Value, scales)).OfType<LeadScore>()],
        Rivals = [.. rivals.Select(rival => new RivalScore(
            rival.Key.Variable,
            rival.Key.Rival,
            rival.Value.Count,
            rival.Value.Corrected(loss) / rival.Value.Count,
            rival.Value.Baseline(loss) / rival.Value.Count,
            weightOf(rival.Key.Variable, rival.Key.Rival)))],
    };

    private void AddRival((string, string) key, double[] actuals, double[] baseline, double[] rival)
    {
        LossTotals totals = rivals.GetValueOrDefault(key);
        for (int h = 0; h < rival.Length; h++)
        {
            if (!double.IsNaN(actuals[h] - baseline[h] - rival[h]))
                totals.Add(actuals[h], baseline[h], rival[h], loss);
        }

        if (totals.Count > 0)
            rivals[key] = totals;
    }

    private LeadScore? Summarise(int lead, LossTotals[] variables, IReadOnlyList<double> scales)
    {
        LossTotals all = default;
        foreach (var (totals, scale) in variables.Zip(scales).Where(variable => variable.First.Count > 0))
            all.Add(totals, scale);
        return all.Count == 0 ? null : new LeadScore(lead, all.Count, all.Mean(all.Before), all.Mean(all.After), 1 - all.Ratio(loss));
    }
}
