using ForecastService.Core.Adjustments;
using ForecastService.Core.Correction;
using ForecastService.Core.Faults;
using ForecastService.Core.Feedback;
using ForecastService.Core.Firewall;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Intervals;
using ForecastService.Core.Models;
using ForecastService.Core.Streams;
using ForecastService.Core.Windows;
using ForecastService.Inference.Bundles;
using ForecastService.Inference.Runtime;
using Google.Protobuf;
using Microsoft.ML.OnnxRuntime;

namespace ForecastService.Inference.Forecasting;

/// <summary>
/// A loaded bundle: the one path by which requests, files and backtests are forecast. It is immutable and thread-safe.
/// </summary>
public sealed class Forecaster : IStreamModel, IDisposable
{
    private readonly GraphSession graph;
    private readonly SharedRuns shared;

    private Forecaster(Bundle bundle, GraphSession graph)
    {
        Bundle = bundle;
        this.graph = graph;
        shared = new SharedRuns(graph, graph.BatchSize);

    }

    public Bundle Bundle { get; }

    public ModelSpec Spec => Bundle.Manifest.Model;

    public IReadOnlyList<long> Fingerprints => field ??= Bundle.Fingerprints();

    public FeedbackHistory Feedback => Bundle.Manifest.Feedback;

    FirewallPrior IStreamModel.Prior => Bundle.Prior;

    IntervalTable IStreamModel.Intervals => Bundle.Intervals;

    /// <summary>Loads a bundle and proves it on one window.</summary>
    /// <param name="threads">Threads for one call: 1 gives the numbers that are served, and more suit training.</param>
    /// <exception cref="InputException">The graph does not load, or does not do what the manifest says.</exception>
    public static Forecaster Load(Bundle bundle, Device device, int threads = 1)
    {
        GraphSession? graph = null;
        try
        {
            string[] proposers = [.. bundle.Thresholds.Proposers.Except([.. bundle.Manifest.Model.RivalProposers(), Chain.Proposer])];
            string[] unused = [.. proposers.Except(bundle.Thresholds.Weighed()).Except(bundle.Prior.Mix.Weighed())];
            graph = new GraphSession(bundle.Graph, bundle.Manifest.Model, proposers, device, threads, unused);
            var forecaster = new Forecaster(bundle, graph);
            forecaster.TestRun();
            return forecaster;
        }
        catch (Exception fault)
            when (fault is OnnxRuntimeException or InvalidProtocolBufferException or InvalidDataException or ArgumentException or ArithmeticException
                or InputException)
        {
            graph?.Dispose();
            throw new InputException(
                "bundle",
                $"The bundle's graph does not run: {fault.Message.TrimEnd('.', '\n')}.",
                "Write a new bundle with 'forecast train'.");
        }
    }

    /// <summary>A request that works as it stands.</summary>
    public ForecastRequest ExampleRequest() => FileRequest.Example(Spec, Bundle.Manifest.ValidationEnd - 1);

    /// <exception cref="InputException">The request does not suit the model.</exception>
    public Forecast Forecast(ForecastRequest request)
    {
        RequestWindow window = RequestWindow.Read(Spec, request);
        return Answer(window, graph.Draft(window.Timeline, window.Windows), request.Levels);
    }

    /// <summary>The same, in one run of the graph with any windows that are waiting. That may change the last digit.</summary>
    public async Task<Forecast> ForecastAsync(RequestWindow window, IReadOnlyList<decimal> levels)
    {
        if (window.Windows is not [var only])
            return Answer(window, graph.Draft(window.Timeline, window.Windows), levels);
        float[][] outputs = await shared.RunAsync(window.Timeline.Gather([only]));
        return Answer(window, [graph.Draft(window.Timeline, only, outputs)], levels);
    }

    /// <summary>
    /// The forecasts of many windows of one timeline, made as they are asked for. A panel has one for each row.
    /// </summary>
    public IEnumerable<Forecast> Forecast(Timeline timeline, IEnumerable<int> windows, IReadOnlyList<decimal> levels) =>
        Correct(timeline, Drafts(timeline, windows), levels);

    /// <exception cref="InputException">The request does not suit the model.</exception>
    public Explanation Explain(ForecastRequest request)
    {
        RequestWindow window = RequestWindow.Read(Spec, request);
        return Explain(window.Timeline, window.Windows);
    }

    /// <summary>The mean over an even sample of the windows.</summary>
    public Explanation Explain(Timeline timeline, IReadOnlyList<int> windows) =>
        Explainer.Explain(Bundle, graph, timeline, windows, Drafts);

    Draft IStreamModel.Draft(Timeline timeline, int row) => Drafts(timeline, [row]).Single();

    public void Dispose() => graph.Dispose();

    private IEnumerable<Draft> Drafts(Timeline timeline, IEnumerable<int> windows) =>
        graph.Draft(timeline, windows).Select(draft => WithChain(timeline, draft));

    private Draft WithChain(Timeline timeline, Draft draft) =>
        Bundle.Manifest.Chain.Propose(Spec, draft, timeline.Series.Start + draft.Row);

    private Forecast Answer(RequestWindow window, IEnumerable<Draft> drafts, IReadOnlyList<decimal> levels) =>
        Correct(window.Timeline, drafts.Select(draft => WithChain(window.Timeline, draft)), levels).Single() with
        {
            Warnings = [.. window.Warnings, .. levels.Distinct().Select(Bundle.Intervals.Shortfall).OfType<string>()],
        };

    private IEnumerable<Forecast> Correct(Timeline timeline, IEnumerable<Draft> drafts, IReadOnlyList<decimal> levels) =>
        Spec.IsPanel
            ? PanelRows.Join(timeline, drafts.Select(draft => (draft.Row, Correct(timeline, draft, levels))))
            : drafts.Select(draft => Correct(timeline, draft, levels));

    private Forecast Correct(Timeline timeline, Draft draft, IReadOnlyList<decimal> levels)
    {
        var targets = Spec.TargetNames();
        var start = timeline.Series.Start + timeline.RowOf(draft.Row);
        Trace[] traces = [.. targets.Select((_, v) => Trace.Frozen(
            draft.Baseline[v], ModelProposals.Of(timeline, draft, v, start, Bundle.Thresholds, Feedback),
            Spec.LimitsOf(draft.VariablesOf(Spec)[v])))];
        double[][] values = Array.ConvertAll(traces, trace => trace.Values);
        Interval[] intervals =
            [.. levels.Distinct().Select(level => Bundle.Intervals.Around(Spec, values, level, draft.Scaled)).OfType<Interval>()];
        return new Forecast(timeline.Series.Grid, start, targets, values, draft.Baseline, intervals, [])
        {
            Delay = timeline.Delay(draft.Row),
            Reasons = Array.ConvertAll(traces, trace => trace.Reasons),
        };
    }

    private void TestRun()
    {
        RequestWindow example = RequestWindow.Read(Spec, ExampleRequest());
        float[][] outputs = graph.Run(example.Timeline.Gather([example.Row, example.Row]));
        if (outputs.Any(output => output.Length != 2 * Spec.Targets * Spec.Horizon) || !outputs[0].All(float.IsFinite))
            throw new InvalidDataException("it does not return one finite value for each variable and step");
        Explain(example.Timeline, [example.Row]);
    }
}
