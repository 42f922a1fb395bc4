namespace ForecastService.Training.Tensors;

internal enum Binary { Add, Sub, Mul, Div, Min, Max, MatMul }

internal enum Unary { Abs, Sqrt, Exp, Log, Relu, Gelu, Tanh, Sigmoid, Softmax, Floor }

/// <summary>
/// The operations that networks are written in. A <see cref="TorchTensor"/> computes them, and an <see cref="OnnxTensor"/>
/// records them as graph nodes, so whatever trains also exports. Weights are always torch tensors: they enter a graph
/// as constants when they first meet a recorded value. Broadcasting and negative axes are NumPy's.
/// </summary>
internal abstract class Tensor
{
    public static implicit operator Tensor(double scalar) => TorchTensor.Scalar(scalar);

    public static Tensor operator +(Tensor left, Tensor right) => Combine(Binary.Add, left, right);

    public static Tensor operator -(Tensor left, Tensor right) => Combine(Binary.Sub, left, right);

    public static Tensor operator *(Tensor left, Tensor right) => Combine(Binary.Mul, left, right);

    public static Tensor operator /(Tensor left, Tensor right) => Combine(Binary.Div, left, right);

    public static Tensor Concat(int axis, params Tensor[] parts) =>
        parts.Length == 1 ? parts[0] : BackEnd(parts).Join(axis, parts);

    public Tensor MatMul(Tensor right) => Combine(Binary.MatMul, this, right);

    public Tensor AtLeast(Tensor low) => Combine(Binary.Max, this, low);

    public Tensor Clamp(Tensor low, Tensor high) => Combine(Binary.Min, AtLeast(low), high);

    public Tensor Abs() => Apply(Unary.Abs);

    public Tensor Sqrt() => Apply(Unary.Sqrt);

    public Tensor Exp() => Apply(Unary.Exp);

    public Tensor Log() => Apply(Unary.Log);

    public Tensor Relu() => Apply(Unary.Relu);

    public Tensor Gelu() => Apply(Unary.Gelu);

    public Tensor Tanh() => Apply(Unary.Tanh);

    public Tensor Sigmoid() => Apply(Unary.Sigmoid);

    public Tensor Floor() => Apply(Unary.Floor);

    /// <summary>Over the last axis.</summary>
    public Tensor Softmax() => Apply(Unary.Softmax);

    /// <summary>Layer normalisation of the last axis.</summary>
    public abstract Tensor Normalise(Tensor gain, Tensor bias);

    /// <summary>Scaled dot-product attention of these queries, [batch, head, token, width].</summary>
    public abstract Tensor Attend(Tensor keys, Tensor values, int width);

    /// <summary>Convolves [batch, channel, row, column], padded with zeros to keep its size.</summary>
    /// <param name="kernel">[output channel, input channel of its group, row, column], with odd sides.</param>
    public abstract Tensor Convolve(Tensor kernel, Tensor bias, int groups = 1);

    /// <summary>The values times a weight, plus a bias, on the last axis.</summary>
    public virtual Tensor Affine(Tensor weight, Tensor bias) => MatMul(weight) + bias;

    /// <param name="shape">The batch axis, whose length is not known until the graph runs, is given as -1.</param>
    public abstract Tensor Reshape(params long[] shape);

    public abstract Tensor Permute(params long[] axes);

    public abstract Tensor Slice(int axis, int start, int length);

    /// <summary>The entries at the given indices of one axis.</summary>
    public abstract Tensor Gather(int axis, long[] indices);

    /// <summary>The mean over an axis, which stays, with length 1.</summary>
    public abstract Tensor Mean(int axis);

    /// <summary>The maximum over an axis, which stays, with length 1.</summary>
    public abstract Tensor Max(int axis);

    /// <summary>The sum over an axis, which stays, with length 1.</summary>
    public abstract Tensor Sum(int axis);

    /// <summary>The running sum along an axis.</summary>
    public abstract Tensor RunningSum(int axis);

    /// <summary>The largest values of the last axis, in descending order.</summary>
    public abstract Tensor Largest(int count);

    protected abstract Tensor Apply(Unary operation);

    protected abstract Tensor Apply(Binary operation, Tensor left, Tensor right);

    protected abstract Tensor Join(int axis, Tensor[] parts);

    private static Tensor Combine(Binary operation, Tensor left, Tensor right) =>
        BackEnd(left, right).Apply(operation, left, right);

    private static Tensor BackEnd(params ReadOnlySpan<Tensor> operands)
    {
        foreach (Tensor operand in operands)
        {
            if (operand is OnnxTensor)
                return operand;
        }

        return operands[0];
    }
}
