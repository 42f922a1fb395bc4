using ForecastService.Training.Tensors;

namespace ForecastService.Training.Layers;

internal sealed class LayerNorm(Weights weights, int width)
{
    private readonly Tensor gain = weights.Filled(1, width), bias = weights.Filled(0, width);

    public Tensor Forward(Tensor x) => x.Normalise(gain, bias);
}
