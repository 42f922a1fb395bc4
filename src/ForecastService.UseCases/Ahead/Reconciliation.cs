using ForecastService.Core.Correction;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Totals;

namespace ForecastService.UseCases.Ahead;

/// <summary>Makes forecasts add up, in the way that did best on the validation steps.</summary>
internal static class Reconciliation
{
    /// <summary>About how many past forecasts choose the way, and from how many origins at most.</summary>
    private const int MostForecasts = 10_000, MostOrigins = 24;

    /// <summary>Only the first way is sure to do no harm, so another must have a loss that is lower by this share.</summary>
    private const double WorthRisking = 0.1;

    /// <param name="series">The parts and then the totals, each with a forecast from the same row.</param>
    /// <param name="limit">Holds a part's forecast to its limits.</param>
    public static (Forecast[] Forecasts, string Way) Of(
        Forecast[] forecasts, Series series, Hierarchy hierarchy, PastForecasts past, int heldOut, Loss loss, Func<Forecast, Forecast> limit)
    {
        var numbers = series.Names.Index().ToDictionary(name => name.Item, name => name.Index);
        int parts = series.Names.Count(name => !hierarchy.IsTotal(name)), end = (int)(forecasts[0].Start - series.Start);
        var reconciler = new Reconciler(parts, [.. series.Names.Skip(parts).Select(total =>
            hierarchy.LeavesOf(total).Where(numbers.ContainsKey).Select(leaf => numbers[leaf]).ToArray())]);
        double[] Scales(int row) => [.. Enumerable.Range(0, numbers.Count).Select(v => past.Scale(v, row))];

        var scores = new double[Reconciler.Ways.Count];
        int origins = Math.Min(heldOut, Math.Clamp(MostForecasts / numbers.Count, 1, MostOrigins));
        foreach (int row in Enumerable.Range(0, origins).Select(i => Math.Max(1, end - heldOut + i * heldOut / origins)))
        {
            double[][] before = past.From(row), actuals = [.. series.Values.Select(values => Gaps.Slice(values, row, before[0].Length))];
            double[] scales = [.. Scales(row).Zip(before, (scale, values) => double.IsNaN(values[0]) ? 0 : scale)];
            before = [.. before.Select(values => double.IsNaN(values[0]) ? new double[values.Length] : values)];
            foreach (var (i, each) in Reconciler.Ways.Index())
                scores[i] += reconciler.Score(reconciler.WithTotals(reconciler.Parts(before, scales, each.Power)), actuals, scales, loss);
        }

        scores[0] *= 1 - WorthRisking;
        var (power, way) = Reconciler.Ways[Array.IndexOf(scores, scores.Min())];
        Forecast[] moved = [.. reconciler.Parts([.. forecasts.Select(forecast => forecast.Values[0])], Scales(end), power)
            .Select((values, v) => limit(forecasts[v].MovedTo(values, Part.Totals)))];
        double[][] sums = reconciler.WithTotals([.. moved.Select(part => part.Values[0])]);
        double[][] baselines = reconciler.WithTotals([.. moved.Select(part => part.Baseline[0])]);
        Forecast Total(Forecast own, int v) =>
            (own with { Values = [baselines[v]], Baseline = [baselines[v]], Reasons = own.Reasons is null ? null : [Reasons.None] })
                .MovedTo(sums[v], Part.Totals);
        return ([.. forecasts.Select((forecast, v) => v < parts ? moved[v] : Total(forecast, v))], way);
    }
}
