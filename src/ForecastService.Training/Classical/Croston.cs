using ForecastService.Core.Models;
using ForecastService.Training.Fitting;
using ForecastService.Training.Tensors;

namespace ForecastService.Training.Classical;

/// <summary>
/// Croston's method for intermittent demand, in the form of Teunter, Syntetos and Babai: the smoothed size of a demand times the
/// smoothed chance of one, which falls while there is none.
/// </summary>
internal sealed class Croston(TrainingContext training, ModelSpec spec, double alpha) : IClassical
{
    private readonly Tensor recency =
        training.Constant(spec.Context, t => Math.Pow(1 - alpha, Math.Min(150, spec.Context - 1 - t)));

    public Tensor Forward(History history)
    {
        Tensor demand = history.Values - history.Floor;
        Tensor occurs = history.Observed * (demand / History.Tiny - 1).Clamp(0, 1);

        // A size ages by the demands that came after it, not by the steps.
        Tensor later = occurs.Sum(1) - occurs.RunningSum(1);
        Tensor size = Mean(demand, occurs * (later * Math.Log(1 - alpha)).AtLeast(-20).Exp());
        return (history.Floor + size * Mean(occurs, history.Observed * recency)).Gather(1, new long[spec.Horizon]);
    }

    private static Tensor Mean(Tensor values, Tensor weights) => (weights * values).Sum(1) / weights.Sum(1).AtLeast(1e-9);
}
