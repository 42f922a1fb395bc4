using ForecastService.Core.Models;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Windows;
using ForecastService.Inference.Forecasting;

namespace ForecastService.UseCases.Ahead;

/// <summary>What a model would have forecast from earlier rows of some series.</summary>
internal sealed class PastForecasts(Forecaster forecaster, Series series)
{
    private const double Golden = 0.6180339887498949;

    private readonly Timeline timeline = new(forecaster.Spec, forecaster.Spec.Match(series));

    private ModelSpec Spec => timeline.Spec;

    private int Count => Spec.IsPanel ? timeline.Series.Names.Count : Spec.Targets;

    /// <summary>The size of a usual error at the start of a series' forecast from a row; 0 if it has been flat.</summary>
    public double Scale(int variable, int row) => Spec.IsPanel
        ? timeline.ScaledTargets(row * Count + variable)![0].Scale
        : (timeline.ScaledTargets(row) ?? Spec.Variables)[variable].Scale;

    /// <summary>Every series' forecast from a row, with gaps for one that had not begun.</summary>
    public double[][] From(int row) => forecaster.Forecast(timeline, timeline.WindowsAt(row), []).Single().Values;

    /// <summary>By name, the errors of forecasts from each series' last steps, and the scale at its end, in which they are counted.</summary>
    /// <param name="most">The most forecasts to make, spread evenly.</param>
    public IEnumerable<(string Name, double Scale, List<double[]> Errors)> Errors(int steps, int most, CancellationToken cancellation)
    {
        IReadOnlyList<double[]> values = timeline.Series.Values;
        int[] ends = [.. values.Take(Count).Select(Gaps.EndOfKnown)];
        IEnumerable<int> WindowsOf(int v)
        {
            int first = Gaps.FirstKnown(values[v]);
            int history = Spec.ScalesByWindow ? Math.Clamp((ends[v] - first) / 3, 2, Math.Max(8, 2 * Spec.Season)) : Spec.Context;
            int from = Math.Max(first + history, ends[v] - steps);
            return Enumerable.Range(from, Math.Max(0, ends[v] - from)).Select(row => Spec.IsPanel ? row * Count + v : row);
        }

        int[] all = [.. Enumerable.Range(0, Count).SelectMany(WindowsOf).Distinct()];
        List<double[]>[] errors = [.. ends.Select(_ => new List<double[]>())];
        foreach (var forecast in forecaster.Forecast(timeline, all.Where((_, i) => i * Golden % 1 * all.Length < most).Order(), []))
        {
            cancellation.ThrowIfCancellationRequested();
            int row = (int)(forecast.Start - timeline.Series.Start);
            for (int v = 0; v < Count; v++)
            {
                if (!double.IsNaN(forecast.Values[v][0]) && Scale(v, row) is > 0 and var scale)
                    errors[v].Add([.. Gaps.Slice(values[v], row, Spec.Horizon).Zip(forecast.Values[v], (y, value) => (y - value) / scale)]);
            }
        }

        return ends.Select((end, v) => (timeline.Series.Names[v], Scale(v, end), errors[v]));
    }
}
