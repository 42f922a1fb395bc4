using System.Text.RegularExpressions;
using ForecastService.Core.Scoring;

namespace ForecastService.Core.Verdicts;

/// <summary>Sorts totals into levels, and scores the caller's own forecast of a total beside the sum of its parts.</summary>
/// <param name="parts">By total, its direct parts; null without totals.</param>
internal sealed partial class TotalTally(IReadOnlyDictionary<string, IReadOnlyList<string>>? parts, Loss loss)
{
    /// <summary>A gap below this share of the sum is rounding.</summary>
    private const double Rounding = 1e-6;

    private readonly Dictionary<string, (long Count, double Gap, double Size, double Own, double Before, double After)> own = [];

    public bool Has(string name) => parts?.ContainsKey(name) == true;

    public void AddOwn(ScoredForecast scored, int v, double[] forecast)
    {
        var sums = own.GetValueOrDefault(scored.Forecast.Variables[v]);
        for (int h = 0; h < Math.Min(forecast.Length, scored.Forecast.Horizon); h++)
        {
            if (!scored.IsScored(v, h) || double.IsNaN(forecast[h]))
                continue;
            double sum = scored.Forecast.Baseline[v][h], error = loss.Of(scored.Actuals[v][h] - forecast[h]);
            var (before, after) = scored.LossAt(v, h);
            sums = (sums.Count + 1, sums.Gap + Math.Abs(forecast[h] - sum), sums.Size + Math.Abs(sum),
                sums.Own + error, sums.Before + before, sums.After + after);
        }

        own[scored.Forecast.Variables[v]] = sums;
    }

    public IEnumerable<OwnTotal> Own() =>
        from total in own
        let sums = total.Value
        where sums.Gap > Rounding * sums.Size
        orderby sums.Gap descending
        select new OwnTotal(total.Key, sums.Gap / sums.Count, sums.Own, new(sums.Before, sums.After));

    public NamedSummary[] Levels(IEnumerable<(string Name, LossTotals Totals)> variables)
    {
        if (parts is null)
            return [];
        NamedSummary Sum(IGrouping<string, (string Name, LossTotals Totals)> level)
        {
            LossTotals all = default;
            foreach (var variable in level)
                all.Add(variable.Totals);
            return Comparison.Of<NamedSummary>(all, loss) with { Name = level.ToArray() is [var only] ? only.Name : level.Key };
        }

        Dictionary<string, int> heights = Heights(parts);
        string LevelOf(string name) =>
            !Has(name) ? "parts"
            : Columns().Matches(name) is { Count: > 0 } columns ? $"by {string.Join(" and ", columns.Select(column => column.Value))}"
            : $"totals, level {heights[name]}";
        return [.. variables.GroupBy(variable => LevelOf(variable.Name))
            .OrderBy(level => level.Key == "parts").ThenBy(level => level.Count()).Select(Sum)];
    }

    /// <summary>A total of leaves alone has the height 1.</summary>
    private static Dictionary<string, int> Heights(IReadOnlyDictionary<string, IReadOnlyList<string>> parts)
    {
        Dictionary<string, int> heights = [];
        foreach (string total in Totals.Hierarchy.Of(parts, parts.Values.SelectMany(each => each), "totals").Order)
            heights[total] = 1 + parts[total].Max(heights.GetValueOrDefault);
        return heights;
    }

    /// <summary>Those in a name such as <c>State=Victoria/Purpose=Holiday</c>.</summary>
    [GeneratedRegex(@"(?<=\A|/)[^/=]+(?==)")]
    private static partial Regex Columns();
}
