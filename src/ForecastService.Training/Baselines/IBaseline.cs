using ForecastService.Training.Tensors;

namespace ForecastService.Training.Baselines;

/// <summary>Anything that forecasts from a window.</summary>
internal interface IBaseline
{
    /// <returns>[batch, target, step], standardised.</returns>
    Tensor Forward(Inputs inputs);

    /// <summary>What it has learnt that a reader may want to know, measured on some windows.</summary>
    IReadOnlyDictionary<string, double> Describe(Inputs inputs) => new Dictionary<string, double>();

    /// <summary>Who led whom in the latest <see cref="Forward"/>, if it weighs that.</summary>
    InfluenceOutputs? Influences() => null;
}
