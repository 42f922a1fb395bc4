using ForecastService.Core.Models;
using ForecastService.Core.Windows;
using ForecastService.Inference.Runtime;
using ForecastService.Training.Tensors;
using static Onnx.TensorProto.Types;

namespace ForecastService.Training.Standalone;

/// <summary><see cref="ScaledWindow"/> as graph steps. Its properties are [batch, variable, 1], in double precision.</summary>
internal sealed class ScaledWindowGraph
{
    private readonly OnnxGraph graph;
    private readonly Tensor raw, filled, alive;

    /// <param name="raw">[batch, variable, context], with gaps.</param>
    public ScaledWindowGraph(OnnxGraph graph, ModelSpec spec, Tensor raw, Tensor filled)
    {
        this.graph = graph;
        this.raw = raw;
        this.filled = filled;
        Tensor Last(Tensor values, int steps) => values.Slice(2, spec.Context - steps, steps);

        alive = Last(Known(raw), Math.Min(spec.EndedAfter, spec.Context)).Max(2);
        int steps = ScaledWindow.MeanSteps(spec);

        // 0 / 0 makes a gap of the mean, and so of the forecast, of a series that has ended.
        Mean = Last(filled, steps).Sum(2) / graph.Number(steps) + (alive - alive) / alive;

        Tensor offsets = raw - Last(filled, 1), count = Known(raw).Sum(2);
        Scale = OrZero((offsets - OrZero(offsets).Sum(2) / count).Abs()).Sum(2) / count;
        if (spec.Context - ScaledWindow.Lag(spec) is > 0 and var pairs)
        {
            Tensor changes = (Last(raw, pairs) - raw.Slice(2, 0, pairs)).Abs();
            Tensor recency =
                graph.Doubles(Enumerable.Range(0, pairs).Select(t => Math.Pow(ScaledWindow.Decay(spec), pairs - 1 - t)), pairs);
            Scale = ((recency * OrZero(changes)).Sum(2) + Scale) / ((recency * Known(changes)).Sum(2) + graph.Number(1));
        }
        Floor = graph.Where(
            graph.Node("Less", [Least(OrZero(raw)), graph.Number(0)]), graph.Number(double.NegativeInfinity), graph.Number(0));
    }

    public Tensor Mean { get; }

    public Tensor Scale { get; }

    /// <summary>0 for a window without a negative value, and otherwise −∞.</summary>
    public Tensor Floor { get; }

    /// <summary>The bundle's graph's inputs that follow from the window.</summary>
    public Dictionary<string, Tensor> Inputs()
    {
        Tensor divisor =
            graph.Where(graph.Node("Greater", [Scale, graph.Number(0)]), Scale, graph.Number(double.PositiveInfinity));
        Tensor window = graph.Within(OrZero((filled - Mean) / divisor), graph.Number(Variable.Limit));
        Tensor low = Least(window), far = low - graph.Number(ScaledWindow.FarBelow) - graph.Number(2) * (window.Max(2) - low);
        Tensor floor = graph.IfGap(graph.NoLessThan((Floor - Mean) / divisor, far), far);
        return new()
        {
            [GraphNames.Window] = graph.Cast(window, DataType.Float),
            [GraphNames.Observed] = graph.Cast(Known(raw) * alive, DataType.Float),
            [GraphNames.Floor] = graph.Cast(floor * alive, DataType.Float),
        };
    }

    private Tensor Known(Tensor values) => graph.Where(graph.Node("IsNaN", [values]), graph.Number(0), graph.Number(1));

    private Tensor OrZero(Tensor values) => graph.IfGap(values, graph.Number(0));

    private Tensor Least(Tensor values) => graph.Number(0) - (graph.Number(0) - values).Max(2);
}
