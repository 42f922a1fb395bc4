using ForecastService.Training.Tensors;

namespace ForecastService.Training.Layers;

internal static class Positions
{
    /// <summary>The Transformer's fixed sinusoids, [position, width].</summary>
    public static Tensor Sinusoids(Weights weights, int count, int width) => weights.Constant(
        [.. from position in Enumerable.Range(0, count)
            from i in Enumerable.Range(0, width)
            select (float)Math.Sin(position / Math.Pow(10_000, (double)(i - i % 2) / width) + i % 2 * Math.PI / 2)],
        count, width);
}
