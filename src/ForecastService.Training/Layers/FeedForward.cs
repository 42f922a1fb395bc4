using ForecastService.Training.Tensors;

namespace ForecastService.Training.Layers;

/// <summary>Two dense layers with a GELU between them.</summary>
internal sealed class FeedForward(Weights weights, int inputs, int hidden, int outputs, double dropout)
{
    private readonly Dense widen = new(weights, inputs, hidden), narrow = new(weights, hidden, outputs);

    public Tensor Forward(Tensor x) => narrow.Forward(weights.Dropout(widen.Forward(x).Gelu(), dropout));
}
