using MathNet.Numerics.LinearAlgebra.Double;

namespace ForecastService.Core.Streams;

/// <summary>A ridge regression that learns one sample at a time and slowly forgets. The last <paramref name="indicators"/> features are 0 or 1.</summary>
internal sealed class OnlineRidge(int features, int indicators)
{
    /// <summary>The penalty is this share of each feature's own energy, plus as many samples as <see cref="PriorSamples"/> of no effect.</summary>
    private const double Penalty = 0.01, PriorSamples = 10;

    /// <summary>A feature stops at this many times its root mean square, once that is known from enough samples.</summary>
    private const double FeatureLimit = 4, FewestSamples = 10;

    private readonly double[] gram = new double[features * (features + 1) / 2]; // the lower triangle, by rows
    private readonly double[] cross = new double[features];
    private readonly double[] coefficients = new double[features];
    private double samples;

    /// <summary>Clamps features in place to the range seen so far, give or take, and returns the prediction.</summary>
    public double Predict(Span<double> x)
    {
        double prediction = 0;
        for (int i = 0; i < features; i++)
        {
            if (i < features - indicators && samples >= FewestSamples && Energy(i) > 0 && x[i] * x[i] * samples > FeatureLimit * FeatureLimit * Energy(i))
                x[i] = Math.CopySign(FeatureLimit * Math.Sqrt(Energy(i) / samples), x[i]);
            prediction += coefficients[i] * x[i];
        }

        return prediction;
    }

    public void Learn(ReadOnlySpan<float> x, double target)
    {
        samples++;
        for (int i = 0, at = 0; i < features; i++)
        {
            for (int j = 0; j <= i; j++)
                gram[at++] += (double)x[i] * x[j];
        }

        Revise(x, target);
    }

    /// <summary>Changes the target of a sample already learnt.</summary>
    public void Revise(ReadOnlySpan<float> x, double change)
    {
        for (int i = 0; i < features; i++)
            cross[i] += x[i] * change;
    }

    /// <summary>Solves for new coefficients, then lets what has been learnt fade.</summary>
    /// <param name="overlap">How many samples repeat each piece of news.</param>
    public void Refit(double retention, double overlap)
    {
        if (samples == 0)
            return;

        var matrix = DenseMatrix.Create(features, features, (i, j) => gram[At(Math.Max(i, j), Math.Min(i, j))]);
        for (int i = 0; i < features; i++)
            matrix[i, i] += (i < features - indicators ? Energy(i) / samples + 1e-6 : 1) * (Penalty * samples + PriorSamples * overlap);
        matrix.Cholesky().Solve(new DenseVector(cross), new DenseVector(coefficients));

        samples *= retention;
        System.Numerics.Tensors.TensorPrimitives.Multiply(gram, retention, gram);
        System.Numerics.Tensors.TensorPrimitives.Multiply(cross, retention, cross);
    }

    public void Sync(Archive archive)
    {
        archive.Sync(gram.AsSpan());
        archive.Sync(cross.AsSpan());
        archive.Sync(coefficients.AsSpan());
        archive.Sync(ref samples);
    }

    private static int At(int row, int column) => row * (row + 1) / 2 + column;

    private double Energy(int feature) => gram[At(feature, feature)];
}
