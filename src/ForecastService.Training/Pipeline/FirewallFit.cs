using ForecastService.Core.Adjustments;
using ForecastService.Core.Firewall;
using ForecastService.Core.Intervals;
using ForecastService.Core.Models;
using ForecastService.Core.Windows;
using ForecastService.Inference.Runtime;
using ForecastService.Training.Correction;
using ForecastService.Training.Fitting;

namespace ForecastService.Training.Pipeline;

/// <summary>Gathers evidence by running the exported graph, and sets the four gates and the intervals from it.</summary>
internal sealed class FirewallFit(
    TrainingContext training,
    Timeline timeline,
    CorrectorFit corrector,
    GraphSession session,
    Adjustment[] chain,
    IReadOnlySet<string> without)
{
    /// <summary>The most windows × cells in one period of evidence.</summary>
    private const int MostValues = 12_000_000;

    /// <summary>A validation period shorter than this many horizons is joined by folds of the training period.</summary>
    private const int AmpleHorizons = 8;

    /// <summary>
    /// With fewer validation windows, a model that scales by window takes its intervals from earlier windows too. Its baseline
    /// has learnt little or nothing from those.
    /// </summary>
    private const int AmpleErrors = 100;

    /// <summary>The most windows of a panel that serve for its intervals alone.</summary>
    private const int MostErrors = 4_000;

    private const int Folds = 4;

    private readonly ModelSpec spec = timeline.Spec;
    private readonly string[] proposers =
        [.. corrector.Graph.Proposers, .. timeline.Spec.RivalProposers(), .. chain.Take(1).Select(_ => Chain.Proposer)];

    public (Calibration Calibration, IntervalTable Intervals, bool UsedFolds) Run(Period validation)
    {
        training.Report("firewall");
        var calibrator = new Calibrator(proposers, Admit(), spec.Targets, spec.Horizon, spec.Loss)
        {
            // Selection aims at the middle of the errors, and would shut out every move towards a quantile.
            FixedMix = without.Contains(Parts.Selection) || spec.Loss.IsLopsided ? EvenMix() : null,
            Shrink = !without.Contains(Parts.Shrink),
        };
        List<Observation> validated = Observe(
            session, timeline.Windows(validation).Thin(proposers.Length == 0 && spec.IsPanel ? MostErrors : int.MaxValue), validation.To, MostValues);
        bool useFolds = corrector.Graph.Proposers.Length > 0 && !spec.IsPanel && !without.Contains(Parts.Folds)
            && new Blocks(validated, spec.Horizon).Horizons < AmpleHorizons;
        List<Observation> folded = useFolds
            ? ObserveFolds(density: (double)validated.Count / Math.Max(1, timeline.Windows(validation).Length))
            : [];
        Calibration calibration = calibrator.Calibrate([.. folded, .. validated]);

        training.Report("intervals");
        List<Observation> errors = spec.ScalesByWindow && validated.Count < AmpleErrors
            ? Observe(
                session,
                timeline.Starting(new Period(0, validation.To))
                    .TakeLast(AmpleErrors + spec.Horizon * timeline.WindowsPerRow)
                    .ToArray(),
                validation.To,
                MostValues)
            : validated;
        IntervalTable intervals = IntervalTable.Calibrate(spec.Targets * spec.Horizon, cell =>
            [.. errors.Select(seen =>
                (float)Math.Abs(seen.Errors[cell] - calibration.Thresholds.Correction(seen.Proposals, cell)))
                    .Where(float.IsFinite)]);
        return (calibration, spec.ScalesByWindow ? intervals.Extended(spec.Horizon) : intervals, folded.Count > 0);
    }

    /// <summary>The direction and clip gates, set on the tail of the training period.</summary>
    private float[][] Admit()
    {
        float[][] clips = ClipGates.Limits(proposers.Length, corrector.Limits, spec.Horizon);
        if (Array.IndexOf(proposers, Parts.Mlp) is not (>= 0 and var delta))
            return clips;

        int? floor = Array.IndexOf(proposers, Parts.Ridge) is >= 0 and var ridge ? ridge : null;
        List<Observation> tail = Observe(session, corrector.Rows.Tail, corrector.Rows.Until, MostValues);
        if (!without.Contains(Parts.Direction))
            ClipGates.GateDirection(clips[delta], tail, delta, floor);
        if (!without.Contains(Parts.Clip))
            ClipGates.ClipDelta(clips[delta], tail, floor);
        return clips;
    }

    /// <summary>Without selection, the rival proposers are averaged and the delta is added in full.</summary>
    private double[] EvenMix() =>
        [.. proposers.Select(name => name == Parts.Mlp ? 1 : 1.0 / proposers.Count(other => other != Parts.Mlp))];

    /// <summary>
    /// Each fold of the training period, as seen by proposers fitted on windows whose forecasts do not overlap its own.
    /// </summary>
    /// <param name="density">
    /// The share of windows to take, which keeps a block of a fold as long as one of the validation period.
    /// </param>
    private List<Observation> ObserveFolds(double density)
    {
        List<Observation> evidence = [];
        int[] all = TrainingRows.Of(timeline, corrector.Rows.Until, int.MaxValue).All;
        foreach (int[] fold in all.Chunk((all.Length + Folds - 1) / Folds))
        {
            training.Report("firewall", "purged folds");
            bool IsClear(int row) => row + spec.Horizon <= fold[0] || row >= fold[^1] + spec.Horizon;
            if (3 * corrector.Rows.All.Count(IsClear) < corrector.Rows.All.Length)
                continue;

            using var scope = TorchSharp.torch.NewDisposeScope();
            ProposalGraph refitted = corrector.Refit(IsClear);
            using GraphSession foldSession = GraphExport.Run(training, refitted, timeline, fold).Session;
            var silent = new float[spec.Targets * spec.Horizon];
            int[] places = [.. proposers.Select(name => Array.IndexOf([.. refitted.Proposers, .. spec.RivalProposers()], name))];
            evidence.AddRange(
                Observe(foldSession, fold.Thin((long)Math.Ceiling(density * fold.Length)), corrector.Rows.Until, MostValues / 2)
                .Select(
                    seen => seen with { Proposals = [.. places.Select(place => place < 0 ? silent : seen.Proposals[place])] }));
        }

        return evidence;
    }

    /// <summary>
    /// A panel's evidence is pooled series by series, so that its blocks are different series where there are many.
    /// </summary>
    private List<Observation> Observe(GraphSession graph, int[] windows, int until, int mostValues) =>
        [.. graph.Draft(timeline, windows.Thin(spec.Affordable(Math.Max(100, mostValues / (spec.Targets * spec.Horizon)))))
            .Select(draft =>
        {
            training.Cancellation.ThrowIfCancellationRequested();
            return Observation.Of(
                spec,
                chain.Propose(spec, draft, timeline.Series.Start + draft.Row),
                timeline.WindowActuals(draft.Row, until)) with { Row = timeline.PooledRow(draft.Row) };
        }).Where(seen => seen.Errors.Any(float.IsFinite)).OrderBy(seen => seen.Row)];
}
