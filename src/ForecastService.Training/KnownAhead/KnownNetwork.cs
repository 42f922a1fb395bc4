using ForecastService.Training.Fitting;
using ForecastService.Training.Tensors;
using TorchSharp;

namespace ForecastService.Training.KnownAhead;

/// <summary>
/// A small network on each step's features, for what a ridge cannot say: that heat matters most in the afternoon, or a holiday
/// only in working hours.
/// </summary>
internal sealed class KnownNetwork
{
    private const int Width = 64;

    /// <summary>Features stop at so many deviations.</summary>
    private const double Farthest = 6;

    private static readonly Schedule Schedule = Schedule.Heavy(learningRate: 0.005, epochs: 8, mostSteps: 250) with
    {
        IsHeavy = false,
        BatchSize = 384,
        WeightDecay = 0.1,
        AveragedSteps = 1,
    };

    private readonly Dense first, second, output;
    private readonly Tensor targets, steps, mask;
    private readonly double unit;

    private KnownNetwork(Weights weights, int targetCount, int horizon, float[] used, double unit)
    {
        first = new(weights, used.Length, Width);
        second = new(weights, Width, Width);
        output = Dense.Silent(weights, Width, 1);
        targets = weights.Filled(0, targetCount, Width);
        steps = weights.Filled(0, horizon, Width);
        mask = weights.Constant(used, used.Length);
        this.unit = unit;
    }

    /// <summary>Learns single values, drawn from any window, target and step, and stops on the tail of the sample.</summary>
    /// <param name="linear">[window, target, step]: the change that a ridge has made already.</param>
    public static KnownNetwork Fit(KnownSample sample, KnownDesign design, KnownChoice choice, torch.Tensor linear)
    {
        var (targets, horizon) = (sample.Spec.Targets, sample.Spec.Horizon);
        torch.Tensor left = design.Scale.To(sample.Actuals.Wrap()).Torch() - design.Start - linear;
        bool[] isKnown = [.. left.ToFloats().Select(float.IsFinite)];
        double unit = left.nan_to_num().abs().sum().ToDouble() / Math.Max(1, isKnown.Count(known => known));
        Weights weights = sample.Training.NewWeights();
        var network = new KnownNetwork(weights, targets, horizon, [.. design.Roles.Select(role => choice.Keeps(role) ? 1f : 0)], unit);

        using var scope = torch.NewDisposeScope();
        int[] ValuesOf(int[] windows) => [.. windows
            .SelectMany(window => Enumerable.Range(Array.BinarySearch(sample.Rows.All, window) * targets * horizon, targets * horizon))
            .Where(value => isKnown[value])];
        torch.Tensor features = design.Values.flatten(0, 2);
        torch.Tensor[] columns = [design.Scale.Unit.Torch().expand(left.shape), design.Start, linear, sample.Actuals - sample.Baseline];
        torch.Tensor facts = torch.stack(columns, 3).flatten(0, 2);
        torch.Tensor Loss(int[] values)
        {
            Tensor own = facts.Rows(values).Wrap();
            Tensor identity = network.targets.Gather(0, [.. values.Select(value => (long)(value / horizon % targets))])
                + network.steps.Gather(0, [.. values.Select(value => (long)(value % horizon))]);
            Tensor change = own.Slice(1, 2, 1) + network.Layers(features.Rows(values).Wrap(), identity);
            TargetScale scale = design.Scale with { Unit = own.Slice(1, 0, 1) };
            Tensor correction = KnownDesign.Correction(scale, own.Slice(1, 1, 1), change, design.Low, design.High);
            return sample.Spec.Loss.Central.Mean(correction.Torch(), own.Slice(1, 3, 1).Torch());
        }

        int[] head = ValuesOf(sample.Rows.Head), tail = ValuesOf(sample.Rows.Tail).Thin(20_000);
        if (head.Length > 0 && tail.Length > 0)
            new Descent(sample.Training, weights, Schedule, "known inputs").Run(head, Loss, () => Losses.Average(tail.Chunk(4096), Loss));
        return network;
    }

    /// <param name="features">[batch, target, step, feature]</param>
    /// <returns>[batch, target, step, 1]</returns>
    public Tensor Forward(Tensor features) => Layers(features, targets.Reshape(-1, 1, Width) + steps);

    private Tensor Layers(Tensor features, Tensor identity) =>
        unit * output.Forward(second.Forward((first.Forward(features.Clamp(-Farthest, Farthest) * mask) + identity).Gelu()).Gelu());
}
