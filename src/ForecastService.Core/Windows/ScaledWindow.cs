using System.Numerics.Tensors;
using ForecastService.Core.Models;
using ForecastService.Core.Streams.State;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.Windows;

/// <summary>
/// One variable's window, scaled by nothing but itself, so that a model can follow a new level and serve a new series.
/// </summary>
/// <param name="Given">The window as it came, with gaps before the series began.</param>
/// <param name="Variable">
/// Its mean is that of the last season, and its scale the usual change from one season to the next. A flat window has a
/// scale of 0, and is forecast as it stands.
/// </param>
public sealed record ScaledWindow(double[] Given, double[] Filled, Variable Variable)
{
    /// <summary>So many scales below a window, a floor makes what is multiplicative as good as additive.</summary>
    public const double FarBelow = 200;

    /// <summary>Null if the series has not begun, or has ended.</summary>
    public static ScaledWindow? Of(ModelSpec spec, string name, double[] given, bool wasNegative)
    {
        ReadOnlySpan<double> latest = given.AsSpan(^Math.Min(spec.EndedAfter, spec.Context));
        if (Gaps.FirstKnown(latest) == latest.Length)
            return null;
        double scale = ScaleOf(spec, given);
        double[] filled = SeasonalFill.Within([.. given], spec);
        double mean = TensorPrimitives.Average<double>(filled.AsSpan(^MeanSteps(spec)));
        return new ScaledWindow(given, filled, new Variable(name, mean, scale, IsCount: !wasNegative, IsConstant: scale == 0));
    }

    public static int MeanSteps(ModelSpec spec) => Math.Min(spec.Season, spec.Context);

    /// <summary>The steps over which the changes that make the scale are taken.</summary>
    public static int Lag(ModelSpec spec) => spec.Wanders ? 1 : spec.Season;

    /// <summary>The share of some series that change far more over a season than in a step, and more than over half a season.</summary>
    public static double WanderingShare(IReadOnlyList<double[]> series, int until, int season)
    {
        double Change(double[] values, int lag) =>
            values.Take(until).Skip(lag).Zip(values, (next, value) => Math.Abs(next - value)).Where(double.IsFinite).DefaultIfEmpty().Average();
        double[][] some = [.. series.Where((_, i) => i % (1 + series.Count / 100) == 0)];
        return some.Average(own => Change(own, season) > Math.Max(2 * Change(own, 1), Change(own, season / 2)) ? 1 : 0);
    }

    /// <summary>What a change counts for in the scale, against the one after it.</summary>
    public static double Decay(ModelSpec spec) => Math.Pow(0.5, 1.0 / Math.Max(12, Math.Max(3 * spec.Season, 2 * spec.Horizon)));

    /// <summary>
    /// Where 0 lies after scaling, which multiplicative seasons count from and forecasts stop at. For a series that has been
    /// negative, or is far from 0, it is a level far below the window.
    /// </summary>
    public float Floor(ReadOnlySpan<float> standardised)
    {
        float low = TensorPrimitives.Min(standardised), high = TensorPrimitives.Max(standardised);
        float far = (float)(low - FarBelow - 2 * (high - low));
        return Variable.IsCount ? Math.Max(far, Variable.Standardise(0)) : far;
    }

    /// <summary>
    /// The mean seasonal change, the latest counting most. The mean distance from the window's mean counts as one more change,
    /// which is all that a series shorter than a season has, and keeps the scale above 0 unless the window is flat.
    /// </summary>
    private static double ScaleOf(ModelSpec spec, double[] given)
    {
        double last = Array.FindLast(given, double.IsFinite), decay = Decay(spec);
        int lag = Lag(spec);
        double changes = 0, weights = 0, offsets = 0, count = 0;
        for (int t = 0; t < given.Length; t++)
        {
            double change = t < lag ? double.NaN : Math.Abs(given[t] - given[t - lag]);
            changes = decay * changes + (double.IsNaN(change) ? 0 : change);
            weights = decay * weights + (double.IsNaN(change) ? 0 : 1);
            offsets += double.IsNaN(given[t]) ? 0 : given[t] - last;
            count += double.IsNaN(given[t]) ? 0 : 1;
        }
        double distances = 0;
        foreach (double value in given)
            distances += double.IsNaN(value) ? 0 : Math.Abs(value - last - offsets / count);
        return (changes + distances / count) / (weights + 1);
    }
}
