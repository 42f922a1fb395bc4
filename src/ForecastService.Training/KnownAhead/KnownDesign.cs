using ForecastService.Training.Fitting;
using ForecastService.Training.Tensors;
using TorchSharp;

namespace ForecastService.Training.KnownAhead;

/// <summary>A sample's features on one scale, and the ridge on them. Its tensors belong to the caller's dispose scope.</summary>
internal sealed class KnownDesign
{
    /// <summary>The most numbers in one set of normal equations. Beyond that, later steps form groups.</summary>
    private const int MostSums = 1_500_000, MostGroups = 48;

    /// <summary>A forecast stops this share beyond the farthest that the sample's actuals went from their level.</summary>
    private const double Margin = 1.25;

    private readonly KnownSample sample;
    private readonly int[] edges;
    private readonly torch.Tensor groupOfStep, wanted;

    public KnownDesign(KnownSample sample, ScaleKind kind)
    {
        this.sample = sample;
        using var scope = torch.NewDisposeScope();
        int done = 0;
        torch.Tensor[] stacked = sample.Batches.Stack(batch =>
        {
            Inputs inputs = sample.Training.Load(sample.Timeline, batch, sample.Rows.Until).Inputs;
            TargetScale scale = sample.ScaleOf(kind, inputs);
            Tensor baseline = sample.Baseline.narrow(0, done, batch.Length).Wrap();
            done += batch.Length;
            return new[] { sample.Features.Forward(inputs, baseline, scale).Torch(), scale.Level.Torch(), scale.Unit.Torch() };
        });
        Values = stacked[0];
        Scale = new TargetScale(kind, stacked[1].Wrap(), stacked[2].Wrap());
        Start = Scale.To(sample.Baseline.Wrap()).Torch();
        torch.Tensor actuals = Scale.To(sample.Actuals.Wrap()).Torch();
        wanted = (actuals - Start).nan_to_num();
        Low = Margin * actuals.nan_to_num().min().ToDouble();
        High = Margin * actuals.nan_to_num().max().ToDouble();
        Weights = sample.Actuals.isnan().logical_not().to(torch.float32);

        // The indicators of named holidays and the constant stay as they are.
        float[] scaled = [.. Roles.Select((role, i) => role.IsOwnEffect || i == Roles.Length - 1 ? 0f : 1)];
        torch.Tensor isScaled = sample.Training.Constant(scaled, scaled.Length).Torch();
        Mean = Values.mean([0], keepdim: true).mean([2], keepdim: true)[0] * isScaled;
        Values.sub_(Mean);
        torch.Tensor deviation = torch.linalg.vector_norm(Values, 2, [0, 2], keepdim: true)[0] / Math.Sqrt(Windows * Horizon);
        Factor = isScaled * (deviation > 1e-4) / deviation.clamp_min(1e-4) + (1 - isScaled);
        Values.mul_(Factor);

        int groups = (int)Math.Clamp(MostSums / ((long)Targets * Roles.Length * Roles.Length), 1, Math.Min(Horizon, MostGroups));
        edges = [.. Enumerable.Range(0, groups + 1).Select(g => Math.Max(g, (int)((long)Horizon * g * g / (groups * groups))))];
        groupOfStep = torch.tensor(
            Enumerable.Range(0, Horizon).Select(h => (long)Array.FindLastIndex(edges, edge => edge <= h)).ToArray(),
            device: Values.device);
        scope.MoveToOuter([.. stacked, Start, wanted, Weights, Mean, Factor, groupOfStep]);
    }

    /// <summary>[window, target, step, feature], standardised.</summary>
    public torch.Tensor Values { get; }

    /// <summary>[target, 1, feature], as <see cref="Factor"/> is.</summary>
    public torch.Tensor Mean { get; }

    public torch.Tensor Factor { get; }

    public TargetScale Scale { get; }

    /// <summary>[window, target, step]: the baseline on that scale.</summary>
    public torch.Tensor Start { get; }

    /// <summary>[window, target, step]: the root of what each value counts for; 0 where the actual is unknown.</summary>
    public torch.Tensor Weights { get; }

    public double Low { get; }

    public double High { get; }

    public FeatureRole[] Roles => sample.Features.Roles;

    public int Windows => (int)Values.shape[0];

    private int Targets => sample.Spec.Targets;

    private int Horizon => sample.Spec.Horizon;

    /// <summary>What a change on the scale makes of the baseline, in the target's own units.</summary>
    public static Tensor Correction(TargetScale scale, Tensor start, Tensor change, double low, double high) =>
        scale.From(start + change.Clamp(0 - (start - low).Relu(), (high - start).Relu())) - scale.From(start);

    /// <summary>Under a loss that is not squared, makes each value count inversely to what a first fit misses it by.</summary>
    public void Reweigh(KnownChoice choice)
    {
        if (sample.Spec.Loss.Degree == 2)
            return;
        using var scope = torch.NewDisposeScope();
        torch.Tensor misses = (wanted - Predict(Solve(Sums(0, Windows, Weights), choice), 0, Windows)).abs() * Weights;
        Weights.mul_((misses + 0.3 * misses.mean([0], keepdim: true).mean([2], keepdim: true) + 1e-6).rsqrt());
    }

    /// <summary>The sums over some windows, [target, group].</summary>
    public NormalEquations Sums(int from, int count, torch.Tensor weights)
    {
        var sums = NormalEquations.Empty([Targets, edges.Length - 1], Roles.Length, 1, Values.device);
        for (int group = 0; group < edges.Length - 1; group++)
        {
            using var scope = torch.NewDisposeScope();
            torch.Tensor Steps(torch.Tensor all) => all.narrow(2, edges[group], edges[group + 1] - edges[group]);
            torch.Tensor Weighted(torch.Tensor all) =>
                (Steps(all.narrow(0, from, count)) * Steps(weights).unsqueeze(3)).transpose(0, 1).flatten(1, 2);
            new NormalEquations(sums.Gram.select(1, group), sums.Cross.select(1, group))
                .Add(Weighted(Values), Weighted(wanted.unsqueeze(3)));
        }

        return sums;
    }

    /// <summary>Coefficients that all steps share, and then each step's own departure from them: [target, step, feature].</summary>
    public torch.Tensor Solve(NormalEquations sums, KnownChoice choice)
    {
        using var scope = torch.NewDisposeScope();
        torch.Tensor ByFeature(Func<FeatureRole, double> value) =>
            torch.tensor(Roles.Select(value).ToArray(), device: Values.device);
        torch.Tensor Samples(NormalEquations of) => of.Gram.select(3, -1).narrow(2, Roles.Length - 1, 1);

        var shared = new NormalEquations(sums.Gram.sum(1, keepdim: true), sums.Cross.sum(1, keepdim: true));
        double occurrence = Occurrence();
        torch.Tensor solution = shared.Solve(ByFeature(role => choice.SharedPenalty(role, occurrence)) * Samples(shared));
        solution = choice.StepPenalty < KnownChoice.Shut && edges.Length > 2
            ? solution + (sums with { Cross = sums.Cross - sums.Gram.matmul(solution) }).Solve(ByFeature(choice.OwnPenalty) * Samples(sums))
            : solution.expand(sums.Cross.shape);
        Tensor helped = sample.Training.Constant(Targets, target => choice.Unhelped.Contains(target) ? 0 : 1).Reshape(-1, 1, 1);
        return ((solution.squeeze(3) * ByFeature(role => choice.Uses(role) ? 1 : 0)).to(torch.float32).index_select(1, groupOfStep)
            * helped.Torch()).MoveToOuterDisposeScope();
    }

    /// <returns>[window, target, step], on the scale.</returns>
    public torch.Tensor Predict(torch.Tensor coefficients, int from, int count) =>
        Values.narrow(0, from, count).permute(1, 2, 0, 3).matmul(coefficients.unsqueeze(3)).squeeze(3).permute(2, 0, 1);

    /// <summary>The share of the sample's time that one day, or one longer step, makes up.</summary>
    private double Occurrence()
    {
        var (timeline, windows) = (sample.Timeline, sample.Rows.All);
        int first = timeline.RowOf(windows[0]), steps = timeline.RowOf(windows[^1]) - first + Horizon;
        long start = timeline.Series.Start + first;
        int days = (timeline.Spec.Grid.WallClock(start), timeline.Spec.Grid.WallClock(start + steps)) is ({ } from, { } to)
            ? NodaTime.Period.DaysBetween(from.Date, to.Date)
            : steps;
        return 1.0 / Math.Clamp(days, 1, steps);
    }
}
