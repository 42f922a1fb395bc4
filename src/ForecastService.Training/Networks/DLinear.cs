using ForecastService.Core.Models;
using ForecastService.Training.Baselines;
using ForecastService.Training.Fitting;
using ForecastService.Training.Tensors;

namespace ForecastService.Training.Networks;

/// <summary>DLinear (Zeng et al., 2023): one linear map of a window's moving average, and one of what that leaves.</summary>
internal sealed class DLinear : IBaseline
{
    private const int Kernel = 25;

    private readonly int lookback;
    private readonly Tensor smoothing;
    private readonly Tensor trend;
    private readonly Tensor remainder;
    private readonly Tensor bias;

    public DLinear(Weights weights, ModelSpec spec)
    {
        lookback = spec.Lookback;
        smoothing = weights.Constant(MovingAverage(lookback), lookback, lookback);
        trend = weights.Filled(1.0 / lookback, lookback, spec.Horizon);
        remainder = weights.Filled(1.0 / lookback, lookback, spec.Horizon);
        bias = weights.Filled(0, spec.Horizon);
    }

    public static Schedule Schedule { get; } = new() { LearningRate = 0.002, Epochs = 10 };

    // With S the smoothing, xS·T + (x − xS)·R = x(R + S(T − R)): the bracket is weights alone, and exports as one matrix.
    public Tensor Forward(Inputs inputs) =>
        inputs.TargetsOf(inputs.Last(lookback)).MatMul(remainder + smoothing.MatMul(trend - remainder)) + bias;

    /// <summary>[input step, output step], with the window's ends repeated as padding.</summary>
    private static float[] MovingAverage(int length)
    {
        var matrix = new float[length * length];
        for (int step = 0; step < length; step++)
        {
            for (int offset = -Kernel / 2; offset <= Kernel / 2; offset++)
                matrix[Math.Clamp(step + offset, 0, length - 1) * length + step] += 1f / Kernel;
        }

        return matrix;
    }
}
