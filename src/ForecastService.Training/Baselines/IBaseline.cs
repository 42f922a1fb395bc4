using ForecastService.Training.Tensors;

namespace ForecastService.Training.Baselines;

/// <summary>Anything that forecasts from a window.</summary>
internal interface IBaseline
{
    /// <returns>[batch, target, step], standardised.</returns>
    Tensor Forward(Inputs inputs);
}
