using ForecastService.Core.Firewall;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Intervals;
using ForecastService.Core.Streams;
using ForecastService.Core.Streams.State;

namespace ForecastService.Core.Scoring;

/// <summary>Sums errors per cell, in each variable's own units. Its size does not grow with the number of forecasts.</summary>
public sealed class Scorer(IReadOnlyList<string> variables, int horizon, Loss loss)
{
    /// <summary>Callers choose the levels, so coverage is kept for the first so many only.</summary>
    private const int MostLevels = 20;

    private readonly SortedDictionary<decimal, CoverageTotals[]> coverage = [];

    /// <summary>[variable, step]</summary>
    public LossTotals[] Cells { get; private set; } = new LossTotals[variables.Count * horizon];

    /// <summary>By level, [variable, band].</summary>
    public IReadOnlyDictionary<decimal, CoverageTotals[]> Coverage => coverage;

    /// <summary>The forecasts of which a value has been scored.</summary>
    public long Windows { get; set; }

    /// <summary>Makes room for the variables that have been added after its own.</summary>
    public void Grow(IReadOnlyList<string> all)
    {
        static T[] Longer<T>(T[] values, int length) => values.Length == length ? values : [.. values, .. new T[length - values.Length]];
        variables = all;
        Cells = Longer(Cells, all.Count * horizon);
        foreach (var (level, counts) in coverage.ToArray())
            coverage[level] = Longer(counts, all.Count * Band.Count(horizon));
    }

    /// <summary>Scores a forecast against its actuals, [variable][step]. Gaps on either side are left out.</summary>
    public void Add(Forecast forecast, IReadOnlyList<double[]> actuals)
    {
        bool scored = false;
        CoverageTotals[]?[] counts = [.. forecast.Intervals.Select(interval => CoverageAt(interval.Level))];
        for (int v = 0; v < variables.Count; v++)
        {
            for (int h = 0; h < horizon; h++)
            {
                double actual = actuals[v][h];
                if (double.IsNaN(actual - forecast.Baseline[v][h]))
                    continue;
                Cells[v * horizon + h].Add(actual, forecast.Baseline[v][h], forecast.Values[v][h], loss);
                scored = true;
                for (int i = 0; i < counts.Length; i++)
                {
                    if (forecast.Intervals[i].Lower[v][h] is var lower && !double.IsNaN(lower))
                        Cover(counts[i], v, h, lower <= actual && actual <= forecast.Intervals[i].Upper[v][h]);
                }
            }
        }

        Windows += scored ? 1 : 0;
    }

    /// <summary>Scores one value of a stream's forecast.</summary>
    public void Add(in Settlement value)
    {
        // The last hour of a day of 25 counts with the one before it.
        int step = Math.Min(value.Step, horizon - 1);
        Cells[value.Variable * horizon + step].Add(value.Actual, value.Baseline, value.Served, loss, value.BaselineLoss, value.Loss);
        for (int i = 0; i < value.Levels.Count; i++)
        {
            if ((value.WithInterval >> i & 1) == 1)
                Cover(CoverageAt(value.Levels[i]), value.Variable, step, (value.Covered >> i & 1) == 1);
        }
    }

    /// <summary>Adds another's sums, of the same variables and horizon.</summary>
    public void Add(Scorer other)
    {
        Windows += other.Windows;
        for (int i = 0; i < Cells.Length; i++)
            Cells[i].Add(other.Cells[i]);
        foreach (var (level, more) in other.coverage)
        {
            CoverageTotals[]? counts = CoverageAt(level);
            for (int i = 0; i < counts?.Length; i++)
                counts[i] += more[i];
        }
    }

    /// <summary>A level's counts, which are made if there is room.</summary>
    public CoverageTotals[]? CoverageAt(decimal level)
    {
        if (!coverage.TryGetValue(level, out CoverageTotals[]? counts) && coverage.Count < MostLevels)
            counts = coverage[level] = new CoverageTotals[variables.Count * Band.Count(horizon)];
        return counts;
    }

    public LossTotals Totals(int variable)
    {
        LossTotals totals = default;
        foreach (LossTotals cell in Cells.AsSpan(variable * horizon, horizon))
            totals.Add(cell);
        return totals;
    }

    /// <summary>The score, with each variable divided by its scale; null if nothing was scored.</summary>
    public Score? ToScore(IReadOnlyList<double> scales)
    {
        var scored = variables.Select((name, v) => (Name: name, Totals: Totals(v), Scale: scales[v]))
            .Where(own => own.Totals.Count > 0).ToList();
        if (scored.Count == 0)
            return null;
        LossTotals all = default;
        scored.ForEach(own => all.Add(own.Totals, own.Scale));
        var worst = scored.MaxBy(own => Ratio(own.Totals));
        return new Score(
            Windows,
            all.Mean(all.Before),
            all.Mean(all.After),
            Ndr: Cells.Where(cell => cell.Count > 0).Average(cell => cell.Corrected(loss) <= cell.Baseline(loss) ? 1 : 0),
            Active: (double)all.Changed / all.Count,
            Gain: 1 - Ratio(all),
            new WorstVariable(worst.Name, Ratio(worst.Totals)),
            CoveredShares(Enumerable.Range(0, variables.Count * Band.Count(horizon))),
            [.. scored.Select(own =>
                new VariableScore(own.Name, own.Totals.Count, own.Totals.Mean(own.Totals.Before), own.Totals.Mean(own.Totals.After)))])
        {
            Totals = [.. scored.Select(own => (own.Name, own.Totals))],
        };
    }

    /// <summary>By level, the share of actuals that fell inside, over some places of <see cref="Coverage"/>.</summary>
    public Dictionary<string, double> CoveredShares(IEnumerable<int> places) =>
        (from level in coverage
         let count = places.Sum(place => level.Value[place].Count)
         where count > 0
         select (Levels.Name(level.Key), places.Sum(place => level.Value[place].Inside) / (double)count)).ToDictionary();

    /// <summary>[variable][step]: the share of each cell's loss that the correction removed, to a thousandth and no lower than −10.</summary>
    public float[][] CellGains() => [.. Cells.Select(cell => (float)Math.Round(Math.Max(-10, 1 - Ratio(cell)), 3)).Chunk(horizon)];

    private void Cover(CoverageTotals[]? counts, int variable, int step, bool isInside) =>
        counts?[variable * Band.Count(horizon) + Band.IndexOf(step)] += new CoverageTotals(1, isInside ? 1 : 0);

    private double Ratio(LossTotals totals) => totals.Ratio(loss);
}

/// <summary>How many values had an interval, and how many of their actuals lay inside it. The order of the fields is a stored format.</summary>
public readonly record struct CoverageTotals(long Count, long Inside)
{
    public static CoverageTotals operator +(CoverageTotals a, CoverageTotals b) => new(a.Count + b.Count, a.Inside + b.Inside);
}
