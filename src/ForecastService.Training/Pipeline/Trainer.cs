using ForecastService.Core.Adjustments;
using ForecastService.Core.Faults;
using ForecastService.Core.Firewall;
using ForecastService.Core.Models;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Windows;
using ForecastService.Inference.Bundles;
using ForecastService.Inference.Forecasting;
using ForecastService.Inference.Runtime;
using ForecastService.Training.Baselines;
using ForecastService.Training.Correction;
using ForecastService.Training.Fitting;
using ForecastService.Training.KnownAhead;
using TorchSharp;

namespace ForecastService.Training.Pipeline;

/// <summary>
/// Fits a baseline and its proposers, exports them, calibrates the firewall, and scores the result as it will be served.
/// </summary>
public static class Trainer
{
    private const int ReportedInfluences = 500;

    /// <summary>Series that are validated on less than a season and so many horizons would pass a correction for one shock that they share.</summary>
    private const int FewestSharedHorizons = 4;

    /// <summary>The shares of a time limit by which the baselines, and then the corrector's networks, must be done.</summary>
    private const double BaselineShare = 0.6, CorrectorShare = 0.8;

    /// <param name="outside">The forecasts to correct, in place of a baseline of ours.</param>
    /// <exception cref="InputException">The options or the data do not allow training.</exception>
    public static Bundle Train(
        Series series,
        TrainingOptions options,
        OutsideForecasts? outside = null,
        IProgress<TrainingProgress>? progress = null,
        CancellationToken cancellation = default) => Fit(series, options, outside, progress, cancellation).Bundle;

    /// <summary>The same, with the model as it was before any refit.</summary>
    public static FittedModel Fit(
        Series series, TrainingOptions options, OutsideForecasts? outside, IProgress<TrainingProgress>? progress, CancellationToken cancellation)
    {
        var data = Preparation.Of(series, outside, options);
        using var training = new TrainingContext(TorchDevice(options.Device), options.Seed, progress, cancellation);
        using var scope = torch.NewDisposeScope();
        TimeSpan? limit = options.TimeLimit / (options.Refit ? 2 : 1);
        training.Deadline = limit * BaselineShare ?? TimeSpan.MaxValue;
        Timeline central = data.Timeline.For(data.Timeline.Spec with { Loss = options.Loss.Central });
        var (spec, fitted, leaderboard) = new BaselineSearch(training, central, data.Validation, options).Run();

        training.Deadline = limit * CorrectorShare ?? TimeSpan.MaxValue;
        (fitted, leaderboard) = InformedBaseline.Around(training, central.For(spec), data.Validation, fitted, leaderboard);
        string[] knownNotes = [.. InformedBaseline.Notes(spec, fitted.Baseline)];
        data = data with { Timeline = data.Timeline.For(spec with { Loss = options.Loss }) };
        using var threads = new TorchThreads(single: BaselineKinds.Classical.Contains(spec.Baseline));
        fitted = ShiftedBaseline.Around(training, data.Timeline, data.Validation, fitted);
        var baselines = new ProposalGraph(fitted.Baseline) { RunnersUp = fitted.RunnersUp };
        bool sharesLuck = options.ValidatesOnEnds && data.Timeline.WindowsPerRow > 1 && spec.Known is null
            && data.Validation.Length < FewestSharedHorizons * spec.Horizon + spec.Season;
        var corrector = new CorrectorFit(training, data.Timeline, baselines, data.Validation.From, options.Without, isWanted: !sharesLuck);
        var (unscored, calibration, usedFolds) = Calibrate(training, data, corrector, options);
        if (sharesLuck)
            calibration = calibration with { ClosedBecause = "the series were validated on too short a time to tell a correction from shared luck" };
        var learnt = fitted.Baseline.Describe(training.Load(data.Timeline, data.Seen().Thin(64), data.Validation.To).Inputs);
        var findings = new Findings(calibration, leaderboard, usedFolds, options.Without, learnt)
        {
            Mix = fitted.Mix,
            KnownNotes = knownNotes,
            WasChosen = options.Baseline == TrainingOptions.Auto,
        };

        // Only a refit needs the networks any longer, and scoring needs their memory.
        if (!options.Refit)
            scope.DisposeEverything();
        Bundle bundle = Score(training, data, unscored, findings);
        return new FittedModel(
            options.Refit ? Refit(training, data, bundle, fitted, corrector.Graph, options) : bundle, bundle, data.Rows - data.Validation.From);
    }

    private static (Bundle Unscored, Calibration Calibration, bool UsedFolds) Calibrate(
        TrainingContext training, Preparation data, CorrectorFit corrector, TrainingOptions options)
    {
        training.Report("export");
        Timeline timeline = data.Timeline;
        var (graph, session, influences) = GraphExport.Run(training, corrector.Graph, timeline, data.Seen());
        using (session)
        {
            Adjustment[] chain = ChainFit.Run(training, timeline, session, corrector.Rows, options);
            var firewall = new FirewallFit(training, timeline, corrector, session, chain, options.Without);
            var (calibration, intervals, usedFolds) = firewall.Run(data.Validation);
            var manifest = new Manifest
            {
                Model = timeline.Spec,
                Seed = options.Seed,
                DataHash = data.Hash(data.Validation.To),
                ValidationEnd = timeline.Series.Start + data.Validation.To,
                Settings = options.Settings(),
                ValidationStart = timeline.Series.Start + data.Validation.From,
                TestEnd = timeline.Series.Start + data.Test.To,
                Chain = chain,
                Influences = influences,
            };
            manifest = BundleFeatures.Of(timeline.Spec).Aggregate(manifest, (needing, feature) => needing.Requiring(feature));
            var bundle = new Bundle(
                manifest, graph, calibration.Thresholds, calibration.Prior, intervals, new Report { Verdict = "" });
            return (bundle, calibration, usedFolds);
        }
    }

    private static Bundle Score(TrainingContext training, Preparation data, Bundle bundle, Findings findings)
    {
        training.Report("scoring");
        using var forecaster = Forecaster.Load(bundle, Device.Cpu, GraphSession.AllCores);
        Report scored = bundle.Report.Scored(forecaster, data.Timeline, data.Validation, data.Test, training.Cancellation);
        Explanation explanation = forecaster.Explain(data.Timeline, data.Timeline.Windows(data.Validation));
        Report report =
            findings.Report(bundle, scored) with
            {
                Influences = [.. explanation.Influences.Take(ReportedInfluences)],
                Known = explanation.Known,
            };
        return bundle with { Report = report };
    }

    /// <summary>
    /// Replaces the graph with one that was fitted in the same way on all rows. The firewall, the intervals and the scores stay:
    /// they are evidence on that way of fitting, and no rows are left to gather more on.
    /// </summary>
    private static Bundle Refit(
        TrainingContext training,
        Preparation data,
        Bundle bundle,
        FittedBaseline fitted,
        ProposalGraph first,
        TrainingOptions options)
    {
        training.Report("fitting on all rows");
        training.Deadline = options.TimeLimit * (1 + BaselineShare) / 2 ?? TimeSpan.MaxValue;
        ProposalGraph refitted = first with { Baseline = fitted.Refit(data.Rows) };
        training.Deadline = options.TimeLimit * (1 + CorrectorShare) / 2 ?? TimeSpan.MaxValue;
        if (first.Proposers.Length > 0 && bundle.Thresholds.Weights.Any(weights => weights.Max() > 0))
        {
            var baselines = new ProposalGraph(refitted.Baseline) { RunnersUp = first.RunnersUp };
            refitted = new CorrectorFit(training, data.Timeline, baselines, data.Rows, options.Without).Graph;
        }

        var (graph, session, influences) = GraphExport.Run(training, refitted, data.Timeline, data.Seen());
        session.Dispose();
        const string Note =
            "The model was then fitted again on all rows. Its firewall, intervals and scores are from before that.";
        return bundle with
        {
            Graph = graph,
            Manifest = bundle.Manifest with
            {
                Influences = influences,
                DataHash = data.Hash(data.Rows),
                RefittedUntil = data.Timeline.Series.Start + data.Rows,
            },
            Report = bundle.Report with { Notes = [.. bundle.Report.Notes, Note] },
        };
    }

    private static torch.Device TorchDevice(string setting) =>
        setting != "cpu" && torch.cuda.is_available() ? torch.CUDA
        : setting != "cuda" ? torch.CPU
        : throw new InputException(
            "--device",
            "--device is cuda, but this build's libtorch finds no CUDA device.",
            "Use --device cpu, or build with a CUDA libtorch.");
}
