using ForecastService.Training.Tensors;
using TorchSharp;

namespace ForecastService.Training.Correction;

/// <summary>
/// Clamps each feature to its training range, give or take, and scales it to unit deviation. One that never varied becomes zero.
/// </summary>
internal sealed class Standardiser(Tensor low, Tensor high, Tensor mean, Tensor factor)
{
    /// <summary>The share of samples at each end that lie outside the range, being spikes.</summary>
    private const double Spikes = 0.002;

    /// <summary>The give or take, as a share of the range.</summary>
    private const double Margin = 0.25;

    /// <param name="samples">[sample, …]: each position on the later axes is a feature.</param>
    public static Standardiser Fit(torch.Tensor samples, int mostSamples = 2_000)
    {
        using var scope = torch.NewDisposeScope();
        samples = samples.slice(0, 0, samples.shape[0], 1 + samples.shape[0] / mostSamples);
        int rank = 1 + (int)(Spikes * samples.shape[0]);
        torch.Tensor low = samples.topk(rank, 0, largest: false).values[-1], high = samples.topk(rank, 0).values[-1], margin =
            Margin * (high - low);
        low = low - margin;
        high = high + margin;
        torch.Tensor clamped = samples.clamp(low, high), mean = clamped.mean([0]), deviation =
            (clamped - mean).square().mean([0]).sqrt();
        torch.Tensor factor = (deviation > 1e-4) / deviation.clamp_min(1e-4);
        scope.MoveToOuter(low, high, mean, factor);
        return new Standardiser(low.Wrap(), high.Wrap(), mean.Wrap(), factor.Wrap());
    }

    /// <summary>Fits to the samples, and overwrites them with their scaled values.</summary>
    public static Standardiser FitInPlace(torch.Tensor samples) => Fit(samples).Overwrite(samples);

    public Tensor Forward(Tensor x) => (x.Clamp(low, high) - mean) * factor;

    /// <summary>The deviations by which each feature lies outside its range.</summary>
    public Tensor Excess(Tensor x) => (x - x.Clamp(low, high)).Abs() * factor;

    private Standardiser Overwrite(torch.Tensor x)
    {
        x.clamp_(low.Torch(), high.Torch()).sub_(mean.Torch()).mul_(factor.Torch());
        return this;
    }
}
