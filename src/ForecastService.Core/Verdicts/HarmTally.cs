using System.Runtime.InteropServices;
using ForecastService.Core.Calendars;
using ForecastService.Core.Correction;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;

namespace ForecastService.Core.Verdicts;

/// <summary>Keeps what an average hides: each whole forecast's error, and the largest corrections.</summary>
internal sealed class HarmTally
{
    private const int Kept = 100;

    private readonly List<(long Start, double Before, double After)> errors = [];
    private readonly PriorityQueue<CorrectedValue, double> largest = new();
    private TimeGrid? grid;

    /// <summary>A correction must be larger than this to be kept.</summary>
    private double smallest;

    public int Forecasts => errors.Count;

    public double WorseShare => errors.Average(own => own.After > own.Before ? 1 : 0);

    public void Add(ScoredForecast scored, int v, int h, double before, double after)
    {
        Forecast forecast = scored.Forecast;
        grid ??= forecast.Grid;
        if (errors.Count == 0 || errors[^1].Start != forecast.Start)
            errors.Add((forecast.Start, 0, 0));
        ref var sums = ref CollectionsMarshal.AsSpan(errors)[^1];
        sums = (sums.Start, sums.Before + before, sums.After + after);

        double baseline = forecast.Baseline[v][h], served = forecast.Values[v][h];
        if (Math.Abs(served - baseline) <= smallest)
            return;
        int middle = Math.Max(0, Array.FindIndex(scored.Quantiles, own => own.Values[v][h] == served && own.Baseline[v][h] == baseline));
        string reason = ReasonWords.Sentence(forecast, v, h, middle);
        var value = new CorrectedValue(
            forecast.Variables[v], forecast.TimeOf(h), forecast.TimeOf(0), scored.Actuals[v][h], baseline, served, reason);
        largest.Enqueue(value, Math.Abs(served - baseline));
        if (largest.Count > Kept)
            largest.TryDequeue(out _, out smallest);
    }

    /// <summary>Of all runs of so many forecasts, the one to which the correction added the most error.</summary>
    public Stretch? Worst(int forecasts)
    {
        if (errors.Count < forecasts)
            return null;
        var run = Enumerable.Range(0, errors.Count - forecasts + 1)
            .Select(first => errors.GetRange(first, forecasts))
            .MaxBy(each => each.Sum(own => own.After - own.Before))!;
        var error = new BeforeAfter(run.Sum(own => own.Before), run.Sum(own => own.After));
        return new Stretch(grid!.Format(run[0].Start), grid.Format(run[^1].Start), error, error.Gain());
    }

    public CorrectedValue[] Largest() =>
        [.. largest.UnorderedItems.OrderByDescending(each => each.Priority).Select(each => each.Element)];
}
