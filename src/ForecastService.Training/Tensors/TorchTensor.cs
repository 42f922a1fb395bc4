using TorchSharp;

namespace ForecastService.Training.Tensors;

/// <summary>The back end that computes, in TorchSharp. Its results belong to the caller's dispose scope.</summary>
internal sealed class TorchTensor(torch.Tensor value) : Tensor
{
    public torch.Tensor Value { get; } = value;

    public static TorchTensor Scalar(double scalar) => new(torch.tensor((float)scalar));

    public override Tensor Normalise(Tensor gain, Tensor bias) =>
        new TorchTensor(torch.nn.functional.layer_norm(Value, gain.Torch().shape, gain.Torch(), bias.Torch()));

    public override Tensor Attend(Tensor keys, Tensor values, int width) =>
        new TorchTensor(torch.nn.functional.scaled_dot_product_attention(Value, keys.Torch(), values.Torch()));

    public override Tensor Convolve(Tensor kernel, Tensor bias, int groups = 1) => new TorchTensor(
        torch.nn.functional.conv2d(
            Value,
            kernel.Torch(),
            bias.Torch(),
            padding: [.. kernel.Torch().shape[2..].Select(side => side / 2)],
            groups: groups));

    public override Tensor Affine(Tensor weight, Tensor bias) =>
        new TorchTensor(torch.nn.functional.linear(Value, weight.Torch().t(), bias.Torch()));

    public override Tensor Reshape(params long[] shape) => new TorchTensor(Value.reshape(shape));

    public override Tensor Permute(params long[] axes) => new TorchTensor(Value.permute(axes));

    public override Tensor Slice(int axis, int start, int length) => new TorchTensor(Value.narrow(axis, start, length));

    public override Tensor Gather(int axis, long[] indices) =>
        new TorchTensor(Value.index_select(axis, torch.tensor(indices, device: Value.device)));

    public override Tensor Mean(int axis) => new TorchTensor(Value.mean([axis], keepdim: true));

    public override Tensor Max(int axis) => new TorchTensor(Value.amax([axis], keepdim: true));

    public override Tensor Sum(int axis) => new TorchTensor(Value.sum(axis, keepdim: true));

    public override Tensor RunningSum(int axis) => new TorchTensor(Value.cumsum(axis));

    public override Tensor Largest(int count) => new TorchTensor(Value.topk(count).values);

    protected override Tensor Apply(Unary operation) => new TorchTensor(operation switch
    {
        Unary.Abs => Value.abs(),
        Unary.Sqrt => Value.sqrt(),
        Unary.Exp => Value.exp(),
        Unary.Log => Value.log(),
        Unary.Relu => Value.relu(),
        Unary.Gelu => Value.gelu(),
        Unary.Tanh => Value.tanh(),
        Unary.Sigmoid => Value.sigmoid(),
        Unary.Floor => Value.floor(),
        Unary.Softmax => Value.softmax(-1),
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    });

    protected override Tensor Apply(Binary operation, Tensor left, Tensor right)
    {
        torch.Tensor a = left.Torch(), b = right.Torch();
        return new TorchTensor(operation switch
        {
            Binary.Add => a + b,
            Binary.Sub => a - b,
            Binary.Mul => a * b,
            Binary.Div => a / b,
            Binary.Min => torch.minimum(a, b),
            Binary.Max => torch.maximum(a, b),
            Binary.MatMul => a.matmul(b),
            _ => throw new ArgumentOutOfRangeException(nameof(operation)),
        });
    }

    protected override Tensor Join(int axis, Tensor[] parts) =>
        new TorchTensor(torch.cat([.. parts.Select(part => part.Torch())], axis));
}

internal static class TorchConversions
{
    /// <summary>The value of a tensor that was computed, not recorded.</summary>
    public static torch.Tensor Torch(this Tensor tensor) => ((TorchTensor)tensor).Value;

    public static Tensor Wrap(this torch.Tensor tensor) => new TorchTensor(tensor);

    public static float[] ToFloats(this torch.Tensor tensor)
    {
        using var scope = torch.NewDisposeScope();
        return tensor.numel() == 0 ? [] : tensor.detach().to(torch.float32, torch.CPU).contiguous().data<float>().ToArray();
    }
}
