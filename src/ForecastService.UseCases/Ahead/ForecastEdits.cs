using ForecastService.Core.Correction;
using ForecastService.Core.Forecasts;

namespace ForecastService.UseCases.Ahead;

/// <summary>Changes to a forecast of one series that keep its baseline, bounds and reasons in step.</summary>
internal static class ForecastEdits
{
    /// <summary>Only some of its steps.</summary>
    public static Forecast Keeping(this Forecast forecast, int[] steps) => steps.Length == forecast.Horizon
        ? forecast
        : forecast.Linear(values => Array.ConvertAll(steps, step => values[step])) with
        {
            Grid = steps[^1] < steps.Length ? forecast.Grid : new OpenSteps(forecast.Grid, forecast.Start, steps),
        };

    /// <summary>Each step as the total up to it. Bounds do not add up, so it has none.</summary>
    public static Forecast Cumulative(this Forecast forecast) => (forecast with { Intervals = [] }).Linear(RunningSum);

    public static double[] RunningSum(double[] values)
    {
        double sum = 0;
        return Array.ConvertAll(values, value => sum += value);
    }

    /// <summary>With other values, and the difference put down to a stage.</summary>
    public static Forecast MovedTo(this Forecast forecast, double[] values, Part stage)
    {
        double[] change = [.. values.Zip(forecast.Values[0], (after, before) => after - before)];
        if (!change.Any(step => step != 0))
            return forecast;
        IEnumerable<(Part Part, double[] Change)> parts = (forecast.Reasons?[0].Parts ?? []).Append((stage, change))
            .GroupBy(part => part.Item1, (part, same) => (part, same.Select(each => each.Item2).Aggregate(Sum)));
        return forecast with { Values = [values], Reasons = forecast.Reasons is [var own] ? [own with { Parts = [.. parts] }] : null };
    }

    /// <summary>With its values, bounds and quantiles within each step's limits.</summary>
    public static Forecast Within(this Forecast forecast, Func<int, ValueLimits> limitsAt)
    {
        ValueLimits[] limits = [.. Enumerable.Range(0, forecast.Horizon).Select(limitsAt)];
        double[] Limited(double[][] own) => [.. own[0].Zip(limits, (value, limit) =>
            Math.Min(Math.Max(value, limit.Min ?? (limit.IsNonNegative ? 0 : value)), limit.Max ?? double.PositiveInfinity))];
        return forecast.MovedTo(Limited(forecast.Values), Part.Limits) with
        {
            Intervals = [.. forecast.Intervals.Select(own => new Interval(own.Level, [Limited(own.Lower)], [Limited(own.Upper)]))],
            Quantiles = [.. forecast.Quantiles.Select(own => own with { Values = [Limited(own.Values)] })],
        };
    }

    public static double[] Sum(double[] left, double[] right) => [.. left.Zip(right, (a, b) => a + b)];

    private static Forecast Linear(this Forecast forecast, Func<double[], double[]> map) => forecast with
    {
        Values = [map(forecast.Values[0])],
        Baseline = [map(forecast.Baseline[0])],
        Intervals = [.. forecast.Intervals.Select(own => new Interval(own.Level, [map(own.Lower[0])], [map(own.Upper[0])]))],
        Reasons = forecast.Reasons is [var reasons] ? [new Reasons([.. reasons.Parts.Select(part => (part.Part, map(part.Change)))])] : null,
    };
}
