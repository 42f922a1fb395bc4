using ForecastService.Core.Models;
using ForecastService.Core.Streams.State;
using ForecastService.Core.Windows;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace ForecastService.Inference.Runtime;

/// <summary>A model's graph, loaded in ONNX Runtime. Any number of threads may run it at once.</summary>
public sealed class GraphSession : IDisposable
{
    /// <summary>Windows are run in batches of about this many values, so that memory does not follow the number of windows.</summary>
    private const int BatchValues = 1 << 18;

    /// <summary>As a number of threads: every core, and in batches even if there is only one.</summary>
    public const int AllCores = 0;

    private readonly InferenceSession session;
    private readonly RunOptions runOptions = new();
    private readonly ModelSpec spec;
    private readonly string[] outputs;
    private readonly bool singly;

    /// <summary>Where each proposer is among the outputs; -1 if it is unused.</summary>
    private readonly int[] places;
    private readonly float[] nothing;

    /// <param name="threads">
    /// With 1, a timeline's windows run singly, many at once, and give a lone request's numbers to the bit. With more they run
    /// in batches, which is faster and may round differently in the last digit.
    /// </param>
    /// <param name="unused">Proposers that are not computed, and propose 0.</param>
    public GraphSession(byte[] graph, ModelSpec spec, IEnumerable<string> proposers, Device device, int threads, string[]? unused = null)
    {
        unused ??= [];
        using SessionOptions options = Devices.Options(device, threads == AllCores ? Environment.ProcessorCount : threads);
        session = new InferenceSession(GraphPruning.Without(graph, unused), options);
        this.spec = spec;
        singly = threads == 1;
        outputs = [GraphNames.Baseline, .. proposers.Except(unused)];
        places = [.. proposers.Select(name => Array.IndexOf(outputs, name))];
        nothing = new float[spec.Targets * spec.Horizon];
    }

    /// <summary>The most windows that one run should take.</summary>
    public int BatchSize => Math.Max(1, BatchValues / spec.WindowSize());

    /// <summary>The baseline and the proposals of each window.</summary>
    public IEnumerable<Draft> Draft(Timeline timeline, IEnumerable<int> windows) =>
        windows.Chunk(Math.Max(Environment.ProcessorCount, BatchSize)).SelectMany(rows =>
    {
        if (rows.Length == 1 || !singly)
            return rows.Zip(RunEach([timeline.Gather(rows)]), (row, own) => Draft(timeline, row, own));
        var drafts = new Draft[rows.Length];
        Parallel.For(0, rows.Length, i => drafts[i] = Draft(timeline, rows[i], Run(timeline.Gather([rows[i]]))));
        return drafts;
    });

    /// <summary>The draft that one window's outputs make.</summary>
    public Draft Draft(Timeline timeline, int row, float[][] own)
    {
        var baseline = new double[spec.Targets][];
        for (int v = 0; v < spec.Targets; v++)
            baseline[v] = timeline.Baseline(row, v, own[0].AsSpan(v * spec.Horizon, spec.Horizon));
        float[][] proposals = Array.ConvertAll(places, place => place < 0 ? nothing : timeline.BySteps(row, own[place]));
        proposals = spec.Rivals.Count == 0 ? proposals : [.. proposals, .. timeline.RivalProposals(row)];
        return new Draft(row, baseline, proposals) { Scaled = timeline.ScaledTargets(row) };
    }

    /// <summary>The graph's outputs, the baseline first, each [batch, target, step].</summary>
    public float[][] Run(WindowBatch batch, string[]? names = null)
    {
        using IDisposableReadOnlyCollection<OrtValue> results = Execute([batch], names ?? outputs);
        return [.. results.Select(result => result.GetTensorDataAsSpan<float>().ToArray())];
    }

    /// <summary>Runs batches as one, and gives each window's outputs, [window][output][target, step].</summary>
    public float[][][] RunEach(WindowBatch[] batches)
    {
        int cells = spec.Targets * spec.Horizon;
        using IDisposableReadOnlyCollection<OrtValue> results = Execute(batches, outputs);
        return [.. Enumerable.Range(0, batches.Sum(batch => batch.Count))
            .Select(window =>
                results.Select(result => result.GetTensorDataAsSpan<float>().Slice(window * cells, cells).ToArray()).ToArray())];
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
    private static OrtValue Tensor(WindowBatch[] batches, Func<WindowBatch, float[]> part, params long[] axes)
    {
        long[] shape = [batches.Sum(batch => batch.Count), .. axes];
        if (batches.Sum(batch => part(batch).LongLength) != ShapeUtils.GetSizeForShape(shape))
            throw new InvalidDataException("The graph takes an input that its kind of model does not have.");
        var tensor = OrtValue.CreateAllocatedTensorValue(OrtAllocator.DefaultInstance, TensorElementType.Float, shape);
        Span<float> free = tensor.GetTensorMutableDataAsSpan<float>();
        foreach (float[] values in batches.Select(part))
        {
            values.CopyTo(free);
            free = free[values.Length..];
        }
        return tensor;
    }

    private IDisposableReadOnlyCollection<OrtValue> Execute(WindowBatch[] batches, string[] names)
    {
        List<OrtValue> inputs = [];
        try
        {
            foreach (string name in session.InputNames)
                inputs.Add(Input(name, batches));
            return session.Run(runOptions, session.InputNames, inputs, names);
        }
        finally
        {
            inputs.ForEach(input => input.Dispose());
        }
    }

    private OrtValue Input(string name, WindowBatch[] batches) => name switch
    {
        GraphNames.Window => Tensor(batches, batch => batch.Window, spec.Variables.Count, spec.Context),
        GraphNames.Calendar => Tensor(batches, batch => batch.Calendar, CalendarTerms.Count),
        GraphNames.Given => Tensor(batches, batch => batch.Given, spec.Targets, spec.Horizon),
        GraphNames.PastErrors => Tensor(batches, batch => batch.PastErrors, spec.Targets, spec.Context),
        GraphNames.Observed => Tensor(batches, batch => batch.Observed, spec.Variables.Count, spec.Context),
        GraphNames.Floor => Tensor(batches, batch => batch.Floor, spec.Variables.Count, 1),
        GraphNames.LeapDay => Tensor(batches, batch => batch.LeapDay, 1),
        GraphNames.Known when spec.Known is { } known =>
            Tensor(batches, batch => batch.Known, spec.Targets, known.ChannelSources.Length, spec.Context + spec.Horizon),
        GraphNames.Steps when spec.Known is { } known => Tensor(batches, batch => batch.Steps, spec.Horizon, known.StepTerms),
        _ => throw new InvalidDataException($"The graph has an unknown input '{name}'."),
    };
}
