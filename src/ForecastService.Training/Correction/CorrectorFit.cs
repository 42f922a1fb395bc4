using ForecastService.Core.Firewall;
using ForecastService.Core.Models;
using ForecastService.Core.Windows;
using ForecastService.Training.Baselines;
using ForecastService.Training.Fitting;
using ForecastService.Training.Influences;
using ForecastService.Training.KnownAhead;
using ForecastService.Training.Tensors;
using TorchSharp;

namespace ForecastService.Training.Correction;

/// <summary>Fits every proposer to a frozen baseline, on the training period alone.</summary>
internal sealed class CorrectorFit
{
    /// <summary>The most features and errors held at once, and about how many features a target has.</summary>
    private const int MostValues = 24_000_000, TypicalFeatures = 220;

    private const int OutlineSegments = 16;
    private const int MostNeighbours = 5, LongestLag = 48;

    /// <summary>No proposal may exceed the baseline's far training errors by more than this factor.</summary>
    private const float WildFactor = 2;

    private readonly TrainingContext training;
    private readonly Timeline timeline;
    private readonly IReadOnlySet<string> without;
    private (torch.Tensor Features, Examples Examples, int StateWidth)? hybrid;

    /// <param name="baselines">The baseline and any runners-up, with no other proposer yet.</param>
    /// <param name="isWanted">False fits nothing.</param>
    public CorrectorFit(
        TrainingContext training, Timeline timeline, ProposalGraph baselines, int until, IReadOnlySet<string> without, bool isWanted = true)
    {
        this.training = training;
        this.timeline = timeline;
        this.without = without;
        ModelSpec spec = timeline.Spec;
        Rows = TrainingRows.Of(
            timeline,
            until,
            spec.Affordable(Math.Max(100, MostValues / (spec.Variables.Count * (TypicalFeatures + spec.Horizon)))));
        Graph = baselines;
        Limits = new float[spec.Targets];
        if (!Rows.IsEnough || !isWanted)
            return;

        torch.Tensor errors = Rows.All.Batches(spec).Stack(batch =>
        {
            var (inputs, actuals) = training.Load(timeline, batch, until);
            return actuals - baselines.Baseline.Forward(inputs).Torch();
        });
        float[] far = ErrorSizes.Quantile(errors, ClipGates.FarQuantile);
        Limits = [.. far.Select(limit => WildFactor * limit)];
        torch.Tensor bound = training.Constant(far, spec.Targets, 1).Torch();
        errors.clamp_(-bound, bound);

        training.Report("linear proposers");
        Graph = Graph with
        {
            SecondOpinion = Has(Parts.SecondOpinion) ? LinearForecaster.Fit(training, timeline, LinearRows()) : null,
            RecentErrors = spec.IsOutside && Has(Parts.RecentErrors)
                ? RecentErrorsRidge.Fit(training, timeline, Rows, far)
                : null,
            DailyCycle = Has(Parts.DailyCycle) && !spec.IsOutside && Has(Parts.Ridge)
                ? DailyCycle.Fit(timeline, errors, Rows.All, _ => true)
                : null,
            Known = spec.Known is not null && Has(Parts.Known)
                ? KnownRegression.Proposer(training, timeline, baselines.Baseline, until)
                : null,
        };
        if (Has(Parts.Ridge) || Has(Parts.Mlp))
            FitHybrid(errors);
        if (spec.Loss.IsLopsided)
            Graph = Graph with { Shifts = Shifts(spec.Loss.Level!.Value) };
    }

    public ProposalGraph Graph { get; private set; }

    public TrainingRows Rows { get; }

    /// <summary>Per target, the largest proposal that is believed, in standard deviations.</summary>
    public float[] Limits { get; }

    /// <summary>
    /// The closed-form proposers fitted again without a fold, to be judged on it. The networks have seen
    /// the fold and cannot cheaply forget it, so they are left out.
    /// </summary>
    /// <param name="keep">Whether a window lies clear of the fold.</param>
    public ProposalGraph Refit(Func<int, bool> keep)
    {
        int[] rows = [.. Rows.All.Where(keep)];
        return Graph with
        {
            SecondOpinion = Graph.SecondOpinion?.Refit(training, timeline, [.. LinearRows().All.Where(keep)], Rows.Until),
            RecentErrors = Graph.RecentErrors?.Refit(training, timeline, rows, Rows.Until),
            DailyCycle = Graph.DailyCycle is null ? null : DailyCycle.Fit(timeline, hybrid!.Value.Examples.Errors, Rows.All, keep),
            Ridge = hybrid is var (features, examples, state)
                ? Graph.Ridge?.Refit(features, examples, examples.IndicesOf(rows), without: state)
                : null,
            Mlp = null,
            RunnersUp = [],
            Known = Graph.Known?.Refit(Graph.Baseline, keep),
        };
    }

    /// <summary>A panel's window holds one series, so there is no graph of variables to encode.</summary>
    private bool Has(string part) => !without.Contains(part) && !(timeline.Spec.IsPanel && part is Parts.Encoder or Parts.Graph);

    private TrainingRows LinearRows() =>
        TrainingRows.Of(timeline, Rows.Until, timeline.Spec.Affordable(LinearForecaster.MostSamples / timeline.Spec.Targets));

    /// <summary>The quantile of what each proposer leaves of the errors. The MLP only adds to the ridge, which is moved already.</summary>
    private Dictionary<string, Tensor> Shifts(double quantile)
    {
        torch.Tensor[] left = Rows.All.Batches(timeline.Spec).Stack(batch =>
        {
            var (inputs, actuals) = training.Load(timeline, batch, Rows.Until);
            Tensor[] outputs = Graph.Forward(inputs);
            return outputs.Select((own, i) => actuals - (i == 0 ? own : outputs[0] + own).Torch()).ToArray();
        });
        var shifts = Graph.Proposers.Zip(left.Skip(1)).Where(own => own.First != Parts.Mlp)
            .ToDictionary(own => own.First, own => ErrorSizes.OfCells(training, own.Second, quantile));
        Array.ForEach(left, errors => errors.Dispose());
        return shifts;
    }

    private void FitHybrid(torch.Tensor errors)
    {
        training.Report("features");
        ModelSpec spec = timeline.Spec;
        NeighbourGraph neighbours = Has(Parts.Graph)
            ? NeighbourGraph.Fit(timeline, Rows.Until, spec.Variables.Count, spec.Targets, MostNeighbours, LongestLag)
            : NeighbourGraph.None;
        var raw = new WindowFeatures(training, timeline, Rows.Until, neighbours, Has(Parts.Priors));
        var outline = new Pooling(training, spec.Horizon, OutlineSegments);
        torch.Tensor[] cached = Rows.All.Batches(spec).Stack(batch =>
        {
            var (inputs, actuals) = training.Load(timeline, batch, Rows.Until);
            var (own, joint) = raw.Forward(inputs, Graph.Baseline.Forward(inputs));
            torch.Tensor future = (actuals - inputs.TargetsOf(inputs.Window).Mean(2).Torch()).nan_to_num().clamp(-5, 5);
            return new[] { own.Torch(), joint.Torch(), outline.Forward(future.Wrap()).Torch() };
        });

        torch.Tensor errorOutline = Enumerable.Range(0, Rows.All.Length)
            .Chunk(64)
            .Stack(batch => outline.Forward(errors.Rows(batch).nan_to_num().Wrap()).Torch());
        var examples = new Examples(Rows, errors, errorOutline, cached[2]);
        var stack = new FeatureStack(raw, Standardiser.FitInPlace(cached[0]), Standardiser.FitInPlace(cached[1]), null, null);
        List<torch.Tensor> parts = [cached[0].narrow(1, 0, spec.Targets), cached[1]];
        if (Has(Parts.Encoder))
        {
            var encoder = CausalEncoder.Fit(training, neighbours, cached[0], examples);
            parts.Add(examples.AllBatches.Stack(batch => encoder.Forward(cached[0].Rows(batch).Wrap()).Torch()));
            stack = stack with { Encoder = encoder, State = Standardiser.FitInPlace(parts[^1]) };
            Graph = Graph with { Leads = neighbours.Degree > 0 ? new GatedLeads(training, neighbours, encoder) : null };
        }

        torch.Tensor features = torch.cat(parts, 2);
        hybrid = (features, examples, Has(Parts.Encoder) ? (int)parts[^1].shape[2] : 0);
        parts.Append(cached[0]).ToList().ForEach(part => part.Dispose());

        training.Report("ridge floor");
        RidgeFloor? floor = Has(Parts.Ridge) ? RidgeFloor.Tune(features, examples) : null;
        Graph = Graph with { Features = stack, Ridge = floor?.Refit(features, examples, examples.IndicesOf(Rows.All)) };
        if (Has(Parts.Mlp))
        {
            using torch.Tensor remainder = examples.AllBatches.Stack(
                batch => errors.Rows(batch) - (floor?.Forward(features.Rows(batch).Wrap()) ?? 0).Torch());
            Graph = Graph with { Mlp = MlpDelta.Fit(training, features, remainder, examples) };
        }
    }
}
