using ForecastService.Core.Forecasts;
using ForecastService.Core.Intervals;
using ForecastService.Core.Models;

namespace ForecastService.UseCases.Ahead;

/// <summary>Split-conformal intervals and quantiles from past errors, of single steps or of their running totals.</summary>
internal sealed class ErrorBounds
{
    private readonly AheadOptions options;
    private readonly double[][] widths, offsets;

    /// <param name="errors">[forecast][step], in scales of their windows; NaN where the actual is not known.</param>
    public ErrorBounds(IEnumerable<double[]> errors, AheadOptions options)
    {
        this.options = options;
        double[][] all = [.. options.Cumulative ? errors.Select(ForecastEdits.RunningSum) : errors];
        double[][] signed = [.. Enumerable.Range(0, options.Horizon)
            .Select(step => all.Select(own => own[step]).Where(double.IsFinite).Order().ToArray())];
        double[][] sizes = [.. signed.Select(step => step.Select(Math.Abs).Order().ToArray())];
        widths = [.. options.Levels.Select(level => BySteps(sizes, count => Levels.ConformalRank(count, level)))];
        offsets = [.. options.Quantiles.Select(share => BySteps(signed, count => share >= 0.5m
            ? Levels.ConformalRank(count, 100 * share)
            : count + 1 - Levels.ConformalRank(count, 100 - 100 * share)))];
    }

    /// <summary>What there were too few errors for, in words.</summary>
    public IEnumerable<string> Lacking(bool withIntervals) =>
        options.Levels.Where((_, i) => withIntervals && double.IsNaN(widths[i][0])).Select(level => $"{Levels.Name(level)}% interval")
            .Concat(options.Quantiles.Where((_, i) => double.IsNaN(offsets[i][0])).Select(share => $"quantile {Levels.Name(share)}"));

    /// <param name="withIntervals">False keeps those that the forecast has.</param>
    public Forecast Around(Forecast forecast, double scale, bool withIntervals)
    {
        double resolution = new Variable("", 0, scale, false, false).Resolution();
        double[] Moved(double[] by, int sign) =>
            [.. forecast.Values[0].Zip(by, (value, size) => scale == 0 ? value : Variable.Round(value + sign * scale * size, resolution))];
        double[][] quantiles = [.. offsets.Select(offset => Moved(offset, 1))];

        // Steps that were extended may cross.
        for (int q = 1; q < quantiles.Length; q++)
            quantiles[q] = [.. quantiles[q].Zip(quantiles[q - 1], (own, below) => below > own ? below : own)];
        return forecast with
        {
            Intervals = withIntervals
                ? [.. options.Levels.Zip(widths, (level, width) => new Interval(level, [Moved(width, -1)], [Moved(width, 1)]))]
                : forecast.Intervals,
            Quantiles = [.. options.Quantiles.Zip(quantiles, (share, values) => new QuantileForecast((double)share, [values], [values]))],
        };
    }

    /// <summary>A step with too few errors grows from the step before, as a random walk's error does, or the sum of its errors.</summary>
    private double[] BySteps(double[][] sorted, Func<int, int> rankAmong)
    {
        var values = new double[sorted.Length];
        for (int step = 0; step < values.Length; step++)
        {
            int rank = rankAmong(sorted[step].Length);
            values[step] = rank >= 1 && rank <= sorted[step].Length ? sorted[step][rank - 1]
                : step > 0 ? values[step - 1] * Math.Pow((step + 1.0) / step, options.Cumulative ? 1.5 : 0.5)
                : double.NaN;
        }

        return values;
    }
}
