using ForecastService.Core.Windows;
using ForecastService.Training.Fitting;
using ForecastService.Training.Tensors;
using TorchSharp;

namespace ForecastService.Training.Baselines;

/// <summary>
/// One linear map, shared by all variables, from a window less its mean to the future less that mean. It is fitted in
/// closed form, and serves both as the <c>linear</c> baseline and as the corrector's second opinion.
/// </summary>
internal sealed class LinearForecaster(int lookback, double penalty, Dense map) : IBaseline
{
    /// <summary>The most windows × variables in a fit.</summary>
    public const int MostSamples = 100_000;

    /// <summary>Added to a window's deviation before the window is weighted by its inverse.</summary>
    private const double CalmDeviation = 0.3;

    /// <summary>Targets stop this many such deviations from the window's mean.</summary>
    private const double SpikeLimit = 20;

    /// <summary>Fits on all of the timeline's context, with the penalty that does best on the tail.</summary>
    public static LinearForecaster Fit(Workshop workshop, Timeline timeline, TrainingRows rows)
    {
        using var scope = torch.NewDisposeScope();
        NormalEquations head = Sums(workshop, timeline, rows.Head, rows.Until), tail = Sums(workshop, timeline, rows.Tail, rows.Until);
        double penalty = NormalEquations.Penalties.MinBy(candidate =>
        {
            using var trial = torch.NewDisposeScope();
            return tail.Loss(Solve(head, candidate)).ToDouble();
        });

        NormalEquations between = Sums(workshop, timeline, [.. rows.All.Except(rows.Head).Except(rows.Tail)], rows.Until);
        return From(head.Plus(tail).Plus(between), penalty);
    }

    /// <summary>The same forecaster fitted on other windows.</summary>
    public LinearForecaster Refit(Workshop workshop, Timeline timeline, int[] rows, int until)
    {
        using var scope = torch.NewDisposeScope();
        return From(Sums(workshop, timeline, rows, until), penalty);
    }

    public Tensor Forward(Inputs inputs)
    {
        Tensor window = inputs.TargetsOf(inputs.Last(lookback)), mean = window.Mean(2);
        return map.Forward(window - mean) + mean;
    }

    private static LinearForecaster From(NormalEquations sums, double penalty)
    {
        torch.Tensor solution = Solve(sums, penalty).to(torch.float32);
        int lookback = (int)solution.shape[0] - 1;
        return new LinearForecaster(lookback, penalty,
            new Dense(solution.narrow(0, 0, lookback).MoveToOuterDisposeScope().Wrap(), solution[lookback].MoveToOuterDisposeScope().Wrap()));
    }

    private static torch.Tensor Solve(NormalEquations sums, double penalty) => sums.Solve(penalty * sums.Gram.diagonal()[..^1].mean());

    private static NormalEquations Sums(Workshop workshop, Timeline timeline, int[] rows, int until)
    {
        int lookback = timeline.Spec.Context, horizon = timeline.Spec.Horizon;
        var sums = NormalEquations.Empty([], lookback + 1, horizon, workshop.Device);
        foreach (int[] batch in rows.Batches(timeline.Spec))
        {
            using var scope = torch.NewDisposeScope();
            var (inputs, actuals) = workshop.Load(timeline, batch, until);
            torch.Tensor window = inputs.TargetsOf(inputs.Window).Torch().reshape(-1, lookback), mean = window.mean([1], keepdim: true);
            torch.Tensor x = window - mean, y = actuals.reshape(-1, horizon) - mean, known = y.isnan().logical_not();

            // A wild window would otherwise decide the fit. One with few known actuals counts for little, and its gaps take their mean.
            torch.Tensor weight = 1 / (x.square().mean([1], keepdim: true).sqrt() + CalmDeviation);
            torch.Tensor count = known.sum(1, keepdim: true).to(torch.float32), share = (count / horizon).square();
            y = torch.where(known, y, y.nan_to_num().sum(1, keepdim: true) / count.clamp_min(1));
            sums.Add(torch.cat([x * weight, weight], 1) * share, (y * weight).clamp(-SpikeLimit, SpikeLimit) * share);
        }

        return sums;
    }
}
