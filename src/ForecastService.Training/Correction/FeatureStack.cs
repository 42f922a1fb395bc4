using ForecastService.Training.Tensors;

namespace ForecastService.Training.Correction;

/// <summary>CRC's augmented state: the scaled window features, then the encoder's state.</summary>
internal sealed record FeatureStack(
    WindowFeatures Raw, Standardiser Own, Standardiser Joint, CausalEncoder? Encoder, Standardiser? State)
{
    /// <summary>
    /// A scaled window whose features lie so many deviations outside their training range, on average, is unlike any that was learnt
    /// from. Trust in it fades from half of that, or a habit of steady times would undo a new level.
    /// </summary>
    private const double Strange = 0.3;

    /// <returns>[batch, target, feature]; and [batch, target, 1] from 0 to 1, or null where every window is trusted.</returns>
    public (Tensor Features, Tensor? Trust) Forward(Inputs inputs, Tensor baseline)
    {
        var (own, joint) = Raw.Forward(inputs, baseline);
        Tensor? trust = inputs.Spec.ScalesByWindow ? (2 - inputs.TargetsOf(Own.Excess(own).Mean(2)) * (2 / Strange)).Clamp(0, 1) : null;
        own = Own.Forward(own);
        Tensor[] parts = [inputs.TargetsOf(own), Joint.Forward(joint)];
        return (Tensor.Concat(2, Encoder is null || State is null ? parts : [.. parts, State.Forward(Encoder.Forward(own))]), trust);
    }
}
