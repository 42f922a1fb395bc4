using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.Verdicts;

/// <summary>Goes over a file's forecasts once, and gives the verdict on them. Totals stay out of all but their own levels.</summary>
public sealed class Breakdown
{
    private const int Listed = 20;

    private readonly Series series;
    private readonly IReadOnlyList<string> names;
    private readonly Loss loss;
    private readonly Dictionary<string, int> places, columns;
    private readonly Dictionary<int, IssuedForecast>? issued;
    private readonly SortedDictionary<int, LossTotals[]> leads = [];
    private readonly NaiveTally naive;
    private readonly RivalTally rivals;
    private readonly TotalTally totals;
    private readonly HarmTally harm = new();
    private readonly RestraintTally restraints = new();
    private readonly CoverageTally coverage = new();

    /// <param name="names">All the variables that its forecasts may have.</param>
    /// <param name="loss">For sets of quantiles, any quantile's.</param>
    public Breakdown(Series series, OutsideForecasts? outside, IReadOnlyList<string> names, Loss loss, int season)
    {
        (this.series, this.names, this.loss) = (series, names, loss);
        places = names.Index().ToDictionary(name => name.Item, name => name.Index);
        columns = series.Names.Index().ToDictionary(name => name.Item, name => name.Index);
        issued = outside?.Issued.ToDictionary(forecast => forecast.Row);
        (naive, rivals, totals) = (new(season), new(loss), new(series.Totals, loss));
    }

    /// <summary>How many forecasts a stream learnt from before these; null for a frozen model.</summary>
    public int? History { get; init; }

    /// <param name="actuals">[variable][step]</param>
    public void Add(Forecast forecast, double[][] actuals)
    {
        var scored = new ScoredForecast(forecast, actuals, loss);
        int row = (int)(forecast.Start - series.Start);
        IssuedForecast? given = issued?.GetValueOrDefault(row);
        int firstLead = given?.Lead ?? 1, known = row - Math.Max(forecast.Delay, given?.Notice ?? 0);
        LossTotals[][] byStep = [.. Enumerable.Range(firstLead, forecast.Horizon)
            .Select(lead => leads.GetValueOrDefault(lead) ?? (leads[lead] = new LossTotals[names.Count]))];
        for (int v = 0; v < forecast.Variables.Count; v++)
        {
            string name = forecast.Variables[v];
            int place = places[name], column = columns.GetValueOrDefault(name, -1);
            bool isTotal = totals.Has(name), isScored = false;
            for (int h = 0; h < byStep.Length; h++)
            {
                if (!scored.IsScored(v, h))
                    continue;
                var (before, after) = scored.LossAt(v, h);
                byStep[h][place].Add(actuals[v][h], forecast.Baseline[v][h], forecast.Values[v][h], loss, before, after);
                isScored = true;
                if (!isTotal)
                    harm.Add(scored, v, h, before, after);
            }

            if (isScored && isTotal && column >= 0 && given is { QuantileCount: 1 })
                totals.AddOwn(scored, v, given.Values[column]);
            if (!isScored || isTotal)
                continue;
            naive.Add(scored, v, series.Values[column].AsSpan(0, Math.Max(0, known)), row, firstLead);
            restraints.Add(scored, v);
            if (loss is PinballLoss)
                coverage.Add(scored, v);
            if (given is { QuantileCount: 1 })
                rivals.Add(scored, v, given, column);
        }
    }

    /// <summary>The same errors in the standardised form of a <see cref="Score"/>, with the summary.</summary>
    /// <param name="scales">What each variable's errors were divided by in the score.</param>
    /// <param name="weightOf">A rival's weight, by variable and name.</param>
    /// <param name="period">What was scored, such as "the test period".</param>
    public DetailedScore Detail(Score score, IReadOnlyList<double> scales, Func<string, string, double> weightOf, string period)
    {
        (string Name, LossTotals Totals)[] variables = ByVariable();
        NamedSummary[] worstFirst = [.. variables
            .Select(own => Comparison.Of<NamedSummary>(own.Totals, loss) with { Name = own.Name })
            .OrderByDescending(own => own.Error.Corrected)];
        return new DetailedScore(score)
        {
            Summary = Summarise(variables, worstFirst, period),
            Leads = [.. leads.Select(lead => Standardised(lead.Key, lead.Value, scales)).OfType<LeadScore>()],
            Rivals = rivals.Scores(weightOf),
            WorstFirst = worstFirst,
            LargestChanges = harm.Largest(),
        };
    }

    /// <summary>The summary alone, without its list of variables; null if no value has met its actual.</summary>
    public DetailedSummary? Summarise(string period) => Summarise(ByVariable(), [], period);

    private DetailedSummary? Summarise((string Name, LossTotals Totals)[] variables, NamedSummary[] worstFirst, string period)
    {
        if (Summary.Of<DetailedSummary>(variables.Where(own => !totals.Has(own.Name)), loss) is not { } summary)
            return null;
        string method = naive.BetterMethod();
        summary = summary with
        {
            Naive = naive.Compare(method, lead: null),
            WorseForecastShare = harm.WorseShare,
            WorstForecast = harm.Worst(forecasts: 1),
            WorstRun = harm.Worst(forecasts: 7),
            Forgone = restraints.Forgone(summary.Error.Baseline),
            Cause = restraints.Cause(summary, History + harm.Forecasts),
            BetterRival = rivals.Better(),
            Leads = [.. leads.Select(lead => OfLead(lead.Key, lead.Value, method)).OfType<LeadSummary>()],
            Variables = [.. worstFirst.Where(own => !totals.Has(own.Name)).Take(Listed)],
            Quantiles = coverage.Quantiles(),
            Intervals = coverage.Intervals(),
            Levels = totals.Levels(variables),
            OwnTotals = [.. totals.Own().Take(Listed)],
        };
        return summary with
        {
            Verdict = summary.Headline(loss, period),
            Findings = [.. FindingWords.Of(summary, loss, isStream: History is not null)],
        };
    }

    private (string Name, LossTotals Totals)[] ByVariable()
    {
        var sums = new LossTotals[names.Count];
        foreach (LossTotals[] lead in leads.Values)
        {
            for (int v = 0; v < sums.Length; v++)
                sums[v].Add(lead[v]);
        }

        return [.. names.Zip(sums).Where(own => own.Second.Count > 0)];
    }

    private LeadSummary? OfLead(int lead, LossTotals[] variables, string method)
    {
        LossTotals all = default;
        foreach (var (own, _) in variables.Zip(names).Where(variable => !totals.Has(variable.Second)))
            all.Add(own);
        return all.Count == 0 ? null : Comparison.Of<LeadSummary>(all, loss) with { Lead = lead, Naive = naive.Compare(method, lead) };
    }

    private LeadScore? Standardised(int lead, LossTotals[] variables, IReadOnlyList<double> scales)
    {
        LossTotals all = default;
        foreach (var (own, scale) in variables.Zip(scales).Where(variable => variable.First.Count > 0))
            all.Add(own, scale);
        return all.Count == 0 ? null : new LeadScore(lead, all.Count, all.Mean(all.Before), all.Mean(all.After), 1 - all.Ratio(loss));
    }
}
