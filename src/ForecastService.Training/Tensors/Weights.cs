using TorchSharp;
using TorchSharp.Modules;

namespace ForecastService.Training.Tensors;

/// <summary>
/// The parameters of one network, and its source of randomness. Nothing draws on torch's global generator, so a seed
/// repeats even while other networks train in the same process. Tensors belong to the dispose scope that they were made in.
/// </summary>
internal sealed class Weights(int seed, torch.Device device) : IDisposable
{
    private readonly List<Parameter> parameters = [];
    private readonly torch.Generator generator = new((ulong)(uint)seed);

    public IReadOnlyList<Parameter> Parameters => parameters;

    /// <summary>Whether a training step is under way, so that dropout applies.</summary>
    public bool IsTraining { get; set; }

    public Tensor Uniform(double bound, params long[] shape) => Learn((torch.rand(shape, generator: generator) * 2 - 1) * bound);

    public Tensor Filled(double value, params long[] shape) => Learn(torch.full(shape, value, torch.float32));

    /// <summary>Values that training leaves alone.</summary>
    public Tensor Constant(float[] values, params long[] shape) => torch.tensor(values, shape, device: device).Wrap();

    public Tensor Dropout(Tensor x, double rate) => IsTraining && rate > 0
        ? x * torch.rand(x.Torch().shape, generator: generator).ge_(rate).div_(1 - rate).to(device).Wrap()
        : x;

    public void Dispose() => generator.Dispose();

    private Tensor Learn(torch.Tensor start)
    {
        parameters.Add(torch.nn.Parameter(start.to(device)));
        return parameters[^1].Wrap();
    }
}
