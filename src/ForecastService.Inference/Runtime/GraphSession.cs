using ForecastService.Core.Models;
using ForecastService.Core.Windows;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace ForecastService.Inference.Runtime;

/// <summary>A model's graph, loaded in ONNX Runtime. Any number of threads may run it at once.</summary>
public sealed class GraphSession : IDisposable
{
    /// <summary>Windows are run in batches of about this many values, so that memory does not follow the number of windows.</summary>
    private const int BatchValues = 1 << 18;

    private readonly InferenceSession session;
    private readonly RunOptions runOptions = new();
    private readonly ModelSpec spec;
    private readonly string[] outputs;
    private readonly bool singly;

    /// <param name="threads">
    /// With 1, windows run singly, many at once, and give the service's numbers to the bit. With more they run in batches,
    /// which is faster and rounds differently in the last digit.
    /// </param>
    public GraphSession(byte[] graph, ModelSpec spec, IEnumerable<string> proposers, Device device, int threads)
    {
        using SessionOptions options = Devices.Options(device, threads);
        session = new InferenceSession(graph, options);
        (this.spec, singly) = (spec, threads == 1);
        outputs = [GraphNames.Baseline, .. proposers];
    }

    /// <summary>The baseline and the proposals of each window.</summary>
    public IEnumerable<Draft> Draft(Timeline timeline, IEnumerable<int> windows)
    {
        int size = Math.Max(Environment.ProcessorCount, BatchValues / (spec.Variables.Count * (spec.Context + spec.Horizon)));
        return windows.Chunk(size).SelectMany(rows =>
        {
            if (rows.Length == 1 || !singly)
                return DraftBatch(timeline, rows);
            var drafts = new Draft[rows.Length];
            Parallel.For(0, rows.Length, i => drafts[i] = DraftBatch(timeline, [rows[i]])[0]);
            return drafts;
        });
    }

    /// <summary>The graph's outputs, the baseline first, each [batch, target, step].</summary>
    public float[][] Run(WindowBatch batch) => Run(batch, outputs);

    public float[][] Run(WindowBatch batch, string[] names)
    {
        List<OrtValue> inputs = [];
        try
        {
            foreach (string name in session.InputNames)
                inputs.Add(Input(name, batch));
            using IDisposableReadOnlyCollection<OrtValue> results = session.Run(runOptions, session.InputNames, inputs, names);
            return [.. results.Select(result => result.GetTensorDataAsSpan<float>().ToArray())];
        }
        finally
        {
            inputs.ForEach(input => input.Dispose());
        }
    }

    public void Dispose()
    {
        session.Dispose();
        runOptions.Dispose();
    }

    /// <summary>
    /// A copy in the runtime's own, aligned memory. Its sums are vectorised from the first aligned element, so over
    /// an array wherever the garbage collector put it, the same window would round differently from call to call.
    /// </summary>
    private static OrtValue Tensor(float[] values, long[] shape)
    {
        if (values.Length != ShapeUtils.GetSizeForShape(shape))
            throw new InvalidDataException("The graph takes an input that its kind of model does not have.");

        var tensor = OrtValue.CreateAllocatedTensorValue(OrtAllocator.DefaultInstance, TensorElementType.Float, shape);
        values.CopyTo(tensor.GetTensorMutableDataAsSpan<float>());
        return tensor;
    }

    private Draft[] DraftBatch(Timeline timeline, int[] rows)
    {
        int cells = spec.Targets * spec.Horizon;
        float[][] results = Run(timeline.Gather(rows));
        var drafts = new Draft[rows.Length];
        for (int b = 0; b < rows.Length; b++)
        {
            var baseline = new double[spec.Targets][];
            for (int v = 0; v < spec.Targets; v++)
                baseline[v] = timeline.Baseline(rows[b], v, results[0].AsSpan(b * cells + v * spec.Horizon, spec.Horizon));
            var proposals = new float[results.Length - 1][];
            for (int p = 0; p < proposals.Length; p++)
                proposals[p] = rows.Length == 1 ? results[p + 1] : results[p + 1][(b * cells)..((b + 1) * cells)];
            drafts[b] = new Draft(rows[b], baseline, proposals);
        }
        return drafts;
    }

    private OrtValue Input(string name, WindowBatch batch) => name switch
    {
        GraphNames.Window => Tensor(batch.Window, [batch.Count, spec.Variables.Count, spec.Context]),
        GraphNames.Calendar => Tensor(batch.Calendar, [batch.Count, CalendarTerms.Count]),
        GraphNames.Given => Tensor(batch.Given, [batch.Count, spec.Targets, spec.Horizon]),
        GraphNames.PastErrors => Tensor(batch.PastErrors, [batch.Count, spec.Targets, spec.Context]),
        _ => throw new InvalidDataException($"The graph has an unknown input '{name}'."),
    };
}
