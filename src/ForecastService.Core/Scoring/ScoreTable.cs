namespace ForecastService.Core.Scoring;

/// <summary>Turns totals per cell into a <see cref="Score"/>.</summary>
internal static class ScoreTable
{
    /// <summary>JSON has no infinity, so harm to a baseline without any loss is reported as this ratio.</summary>
    private const double LargestRatio = 1e12;

    /// <param name="cells">[variable, step], in each variable's own units.</param>
    public static Score? Summarise(
        IReadOnlyList<string> variables,
        ReadOnlySpan<LossTotals> cells,
        IReadOnlyList<double> scales,
        Loss loss,
        long windows,
        IReadOnlyDictionary<string, double> coverage)
    {
        int horizon = cells.Length / variables.Count, scored = 0, unharmed = 0;
        LossTotals all = default;
        WorstVariable? worst = null;
        List<VariableScore> perVariable = [];
        for (int v = 0; v < variables.Count; v++)
        {
            LossTotals own = default;
            foreach (LossTotals cell in cells.Slice(v * horizon, horizon))
            {
                own.Add(cell);
                scored += cell.Count > 0 ? 1 : 0;
                unharmed += cell.Count > 0 && cell.Corrected(loss) <= cell.Baseline(loss) ? 1 : 0;
            }

            if (own.Count == 0)
                continue;
            all.Add(own, scales[v]);
            perVariable.Add(new VariableScore(variables[v], own.Count, BaselineErrors(own), CorrectedErrors(own)));
            if (worst is null || Ratio(own, loss) > worst.Ratio)
                worst = new WorstVariable(variables[v], Ratio(own, loss));
        }

        return worst is null
            ? null
            : new Score(windows, BaselineErrors(all), CorrectedErrors(all), Ndr: (double)unharmed / scored,
                Active: (double)all.Changed / all.Count, Gain: 1 - Ratio(all, loss), worst, coverage, perVariable);
    }

    private static Errors BaselineErrors(LossTotals totals) => totals.Mean(totals.Before);

    private static Errors CorrectedErrors(LossTotals totals) => totals.Mean(totals.After);

    private static double Ratio(LossTotals totals, Loss loss) =>
        totals.Corrected(loss) == totals.Baseline(loss) ? 1 : Math.Min(totals.Corrected(loss) / totals.Baseline(loss), LargestRatio);
}
