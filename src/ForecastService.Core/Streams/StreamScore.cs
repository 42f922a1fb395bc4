using ForecastService.Core.Intervals;
using ForecastService.Core.Scoring;

namespace ForecastService.Core.Streams;

/// <summary>A stream's running score, on the actuals as first reported.</summary>
internal sealed class StreamScore(StreamSettings settings)
{
    /// <summary>Coverage is kept for the first so many levels that were asked for, so that the state stays bounded.</summary>
    private const int MostLevels = 20;

    private readonly LossTotals[] cells = new LossTotals[settings.Variables.Count * settings.Horizon];
    private readonly Moments[] actuals = new Moments[settings.Variables.Count];
    private readonly double[] modelScales = new double[settings.Variables.Count];
    private Coverage[] coverage = [];
    private HashSet<long> scoredStarts = [];
    private long windows;

    public void UseScale(int variable, double scale) => modelScales[variable] = scale;

    public void Add(in Settlement value)
    {
        cells[value.Variable * settings.Horizon + value.Step].Add(value.Actual, value.Baseline, value.Served);
        actuals[value.Variable].Add(value.Actual);
        windows += scoredStarts.Add(value.Start) ? 1 : 0;
        for (int i = 0; i < value.Levels.Count; i++)
        {
            if ((value.WithInterval >> i & 1) == 1 && IndexOf((double)value.Levels[i]) is >= 0 and var index)
                coverage[index] = new Coverage(coverage[index].Level, coverage[index].Inside + (value.Covered >> i & 1), coverage[index].Count + 1);
        }
    }

    public void Forget(long start) => scoredStarts.Remove(start);

    public LossTotals Totals(int variable)
    {
        LossTotals totals = default;
        foreach (LossTotals cell in cells.AsSpan(variable * settings.Horizon, settings.Horizon))
            totals.Add(cell);
        return totals;
    }

    /// <summary>Without a model there is no training period, so each variable is scaled by the deviation of its scored actuals.</summary>
    public Score? ToScore() => ScoreTable.Summarise(
        settings.Variables, cells, [.. modelScales.Zip(actuals, (scale, seen) => scale > 0 ? scale : seen.Deviation > 0 ? seen.Deviation : 1)], settings.Loss, windows,
        coverage.OrderBy(level => level.Level).ToDictionary(level => Levels.Name((decimal)level.Level), level => (double)level.Inside / level.Count));

    public void Sync(Archive archive)
    {
        archive.Sync(cells.AsSpan());
        archive.Sync(actuals.AsSpan());
        archive.Sync(modelScales.AsSpan());
        coverage = archive.Counted(coverage);
        scoredStarts = [.. archive.Counted([.. scoredStarts.Order()])];
        archive.Sync(ref windows);
    }

    private int IndexOf(double level)
    {
        level = Math.Round(level, 6);
        for (int index = 0; index < coverage.Length; index++)
        {
            if (coverage[index].Level == level)
                return index;
        }

        if (coverage.Length == MostLevels)
            return -1;
        coverage = [.. coverage, new Coverage(level, 0, 0)];
        return coverage.Length - 1;
    }

    private readonly record struct Coverage(double Level, long Inside, long Count);

    /// <summary>Welford's running mean and sum of squared deviations.</summary>
    private record struct Moments(long Count, double Mean, double Squares)
    {
        public readonly double Deviation => Math.Sqrt(Squares / Count);

        public void Add(double value)
        {
            double before = value - Mean;
            Count++;
            Mean += before / Count;
            Squares += before * (value - Mean);
        }
    }
}
