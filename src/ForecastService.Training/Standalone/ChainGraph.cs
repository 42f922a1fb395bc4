using ForecastService.Core.Adjustments;
using ForecastService.Core.Models;
using ForecastService.Training.Tensors;
using DataType = Onnx.TensorProto.Types.DataType;

namespace ForecastService.Training.Standalone;

/// <summary><see cref="Chain.Apply"/> as graph steps.</summary>
internal sealed class ChainGraph(OnnxGraph graph, ModelSpec spec)
{
    private Tensor? hours;

    /// <summary>[batch, 1, step]: each step's hours since Monday 00:00. Only a graph that needs it has the input.</summary>
    private Tensor HourOfWeek
    {
        get
        {
            // 1970-01-01 was a Thursday.
            hours ??= Floor(graph.Cast(graph.Input("times", DataType.Int64, spec.Horizon), DataType.Double) / graph.Number(3600)) + graph.Number(3 * 24);
            return (hours - Floor(hours / graph.Number(168)) * graph.Number(168)).Reshape(-1, 1, spec.Horizon);
        }
    }

    /// <param name="forecast">[batch, target, step]</param>
    public Tensor Apply(IReadOnlyList<Adjustment> chain, Tensor forecast) => chain.Count == 0 ? forecast : Tensor.Concat(1,
        [.. spec.TargetNames().Select((name, v) => chain.Where(link => link.Concerns(name)).Aggregate(forecast.Slice(1, v, 1), (values, link) => values + Change(link, values)))]);

    private Tensor Change(Adjustment link, Tensor forecast)
    {
        Tensor values = graph.FillGaps(forecast, spec.Horizon), zero = graph.Number(0);
        Tensor pivot = !link.Transform.HasQuantile() ? values.Mean(2) : graph.Largest(graph.IfGap(values, zero), spec.Horizon - link.Rank(spec.Horizon));
        Tensor shape = link.Transform switch
        {
            Transform.Level => values,
            Transform.Amplitude => values - pivot,
            Transform.Peaks => graph.Where(graph.Node("Less", [values, pivot]), zero, values.Abs()),
            Transform.Troughs => graph.Where(graph.Node("Greater", [values, pivot]), zero, values.Abs()),
            Transform.Trend => PerStep(step => step),
            Transform.Minimum => graph.NoLessThan(pivot - values, zero),
            Transform.Maximum => graph.NoLessThan(values - pivot, zero),
            _ => graph.Number(1),
        };
        Tensor change = graph.Within(graph.Number(link.Amount) * shape + graph.Number(link.Shift), graph.Number(link.Limit ?? double.MaxValue))
            * PerStep(step => step < link.FirstStep || step > link.LastStep ? 0 : 1);
        if (!link.NeedsClock())
            return change;
        Tensor week = graph.Doubles(Enumerable.Range(0, 168).Select(hour =>
            (link.Hours.Count == 0 || link.Hours.Contains(hour % 24)) && (link.Weekdays.Count == 0 || link.Weekdays.Contains(hour / 24 + 1)) ? 1.0 : 0), 168);
        return change * graph.Node("Gather", [week, graph.Cast(HourOfWeek, DataType.Int64)]);
    }

    private OnnxTensor PerStep(Func<int, double> value) => graph.Doubles(Enumerable.Range(1, spec.Horizon).Select(value), spec.Horizon);

    private OnnxTensor Floor(Tensor x) => graph.Node("Floor", [x]);
}
