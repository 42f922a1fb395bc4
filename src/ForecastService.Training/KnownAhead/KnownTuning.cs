using ForecastService.Training.Fitting;
using ForecastService.Training.Tensors;
using TorchSharp;

namespace ForecastService.Training.KnownAhead;

/// <summary>
/// Chooses the scale, the features and the inputs by validating on each fifth of the time in turn. One held-out period would
/// not do: it may hold no holiday, no promotion and no heat wave.
/// </summary>
internal sealed class KnownTuning
{
    private const int Folds = 5;

    /// <summary>A richer choice must lower the loss by this share, and an input by the next.</summary>
    private const double WorthChanging = 0.001, WorthKeeping = 0.002;

    private readonly KnownSample sample;
    private readonly KnownDesign design;
    private readonly List<Fold> folds = [];

    private KnownTuning(KnownSample sample, ScaleKind scale)
    {
        this.sample = sample;
        design = new KnownDesign(sample, scale);
        design.Reweigh(new KnownChoice(scale) { Penalty = 0.01, StepPenalty = 0.1 });

        // A value belongs to the fold of the time that it forecasts, so overlapping windows share no actual across folds.
        int horizon = sample.Spec.Horizon;
        int[] rows = [.. sample.Rows.All.Select(sample.Timeline.RowOf)];
        int[] edges = [rows[0], .. Enumerable.Range(1, Folds - 1).Select(k =>
            rows[k * rows.Length / Folds] + horizon / 2), rows[^1] + horizon];
        torch.Tensor times = sample.Training.Constant(rows.Length, i => rows[i] - rows[0]).Reshape(-1, 1, 1).Torch()
            + sample.Training.Constant(horizon, step => step).Torch();
        List<(int From, int Count, torch.Tensor Inside, NormalEquations Sums)> parts = [];
        foreach (var (first, end) in edges.Zip(edges.Skip(1)).Where(span => span.First < span.Second))
        {
            int from = rows.Count(row => row + horizon <= first), count = rows.Count(row => row < end) - from;
            torch.Tensor own = times.narrow(0, from, count), inside = (own >= first - rows[0]) & (own < end - rows[0]);
            parts.Add((from, count, inside, design.Sums(from, count, design.Weights.narrow(0, from, count) * inside)));
        }

        NormalEquations all = parts.Select(part => part.Sums).Aggregate((sum, next) => sum.Plus(next));
        foreach (var (from, count, inside, sums) in parts)
            folds.Add(new Fold(from, count, inside, new NormalEquations(sums.Gram.neg_().add_(all.Gram), all.Cross - sums.Cross)));
    }

    /// <returns>The best choice, and the share of the baseline's loss that it removed; 0 if no source helped.</returns>
    public static (KnownChoice Choice, double Gain) Run(KnownSample sample)
    {
        (KnownChoice Choice, double Loss)? best = null;
        foreach (ScaleKind scale in sample.Scales)
        {
            sample.Training.Report("known inputs", $"{scale} scale".ToLowerInvariant());
            using var scope = torch.NewDisposeScope();
            var tuning = new KnownTuning(sample, scale);
            var rich = new KnownChoice(scale);
            KnownChoice[] starts = [rich.Leanest(), rich with { Penalty = 0.03, StepPenalty = KnownChoice.Shut }, rich];
            var own = starts.Select(choice => (Choice: choice, Loss: tuning.Losses(choice).Sum())).MinBy(tried => tried.Loss);
            best = best is null || own.Loss < (1 - WorthKeeping) * best.Value.Loss ? own : best;
        }

        sample.Training.Report("known inputs", "choosing among them");
        using var last = torch.NewDisposeScope();
        return new KnownTuning(sample, best!.Value.Choice.Scale).Refine(best.Value.Choice, best.Value.Loss);
    }

    private (KnownChoice Choice, double Gain) Refine(KnownChoice choice, double loss)
    {
        void Try(KnownChoice other, double margin = WorthChanging)
        {
            if (other != choice && Losses(other).Sum() is var theirs && theirs < (1 - margin) * loss)
                (choice, loss) = (other, theirs);
        }

        foreach (double penalty in (double[])[1, 0.1, 0.01, 1e-3, 1e-4])
            Try(choice with { Penalty = penalty });
        foreach (double penalty in (double[])[KnownChoice.Shut, 1, 0.1, 0.01, 1e-3])
            Try(choice with { StepPenalty = penalty });
        Try(choice with { HasHinges = !choice.HasHinges }, choice.HasHinges ? -WorthChanging : WorthKeeping);
        foreach (double prior in sample.Spec.Known!.Holidays is null ? [] : (double[])[3, 0.03])
            Try(choice with { HolidayPrior = prior });

        int sources = sample.Spec.Known.Sources.Length;
        for (int source = sources - 1; source >= 0; source--)
            Try(choice with { Dropped = choice.Dropped.Add(source) }, -WorthKeeping);
        if (choice.Dropped.Count == sources)
            return (choice with { Dropped = [] }, 0);

        double[] before = Losses(null), after = Losses(choice);
        choice = choice with { Unhelped = [.. Enumerable.Range(0, before.Length).Where(target => !(after[target] < before[target]))] };
        return (choice, before.Sum() > 0 ? 1 - before.Zip(after, double.MinNumber).Sum() / before.Sum() : 0);
    }

    /// <summary>By target, the summed loss of each fold under the fit of the others; for no choice, the baseline's.</summary>
    private double[] Losses(KnownChoice? choice)
    {
        sample.Training.Cancellation.ThrowIfCancellationRequested();
        var losses = new double[sample.Spec.Targets];
        foreach (var (from, count, inside, others) in folds)
        {
            using var scope = torch.NewDisposeScope();
            Tensor Own(torch.Tensor all) => all.narrow(0, from, count).Wrap();
            Tensor errors = Own(sample.Actuals) - Own(sample.Baseline);
            if (choice is not null)
            {
                var scale = design.Scale with { Level = Own(design.Scale.Level.Torch()), Unit = Own(design.Scale.Unit.Torch()) };
                Tensor change = design.Predict(design.Solve(others, choice), from, count).Wrap();
                errors -= KnownDesign.Correction(scale, Own(design.Start), change, design.Low, design.High);
            }

            torch.Tensor own = (errors.Torch().nan_to_num() * inside).to(torch.float64);
            foreach (var (target, sum) in sample.Spec.Loss.Central.Each(own).sum([0, 2]).ToFloats().Index())
                losses[target] += sum;
        }

        return losses;
    }

    /// <param name="Inside">[window, 1, step]: which values of its windows belong to it.</param>
    /// <param name="Others">The sums of the other folds.</param>
    private sealed record Fold(int From, int Count, torch.Tensor Inside, NormalEquations Others);
}
