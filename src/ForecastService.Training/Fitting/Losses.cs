using ForecastService.Core.Scoring;
using TorchSharp;

namespace ForecastService.Training.Fitting;

internal static class Losses
{
    /// <summary>The loss of each error.</summary>
    public static torch.Tensor Each(this Loss loss, torch.Tensor errors)
    {
        torch.Tensor sizes = errors.abs().pow(loss.Degree);
        return loss.IsLopsided ? torch.where(errors > 0, loss.Of(1) * sizes, loss.Of(-1) * sizes) : loss.Of(1) * sizes;
    }

    /// <summary>The mean loss over the targets that are not NaN; 0 if there is none.</summary>
    public static torch.Tensor Mean(this Loss loss, torch.Tensor predicted, torch.Tensor targets)
    {
        torch.Tensor unknown = targets.isnan();
        long missing = unknown.sum().ToInt64();
        if (missing > 0)
            targets = torch.where(unknown, predicted.detach(), targets);
        torch.Tensor mean = loss.Each(targets - predicted).mean();
        return missing == 0 ? mean : mean * (targets.numel() / Math.Max(1.0, targets.numel() - missing));
    }

    /// <summary>
    /// Huber's loss: squared up to an error of half a standard deviation, and linear beyond, so that a large network does not
    /// chase spikes.
    /// </summary>
    public static torch.Tensor Robust(torch.Tensor predicted, torch.Tensor targets) =>
        torch.nn.functional.smooth_l1_loss(predicted, torch.where(targets.isnan(), predicted.detach(), targets), beta: 0.5);

    /// <summary>A loss averaged over batches, each counting by its size, with no gradients kept.</summary>
    public static double Average(IEnumerable<int[]> batches, Func<int[], torch.Tensor> loss)
    {
        using var frozen = torch.no_grad();
        double sum = 0, count = 0;
        foreach (int[] batch in batches)
        {
            using var scope = torch.NewDisposeScope();
            sum += batch.Length * loss(batch).ToDouble();
            count += batch.Length;
        }

        return sum / count;
    }
}
