using System.Numerics.Tensors;
using ForecastService.Core.Streams.State;

namespace ForecastService.Core.Learning;

/// <summary>
/// A ridge regression for each step of a horizon, which learns one sample at a time. Forecasts are few, so a step borrows its
/// neighbours' samples, and far along a long horizon steps form groups. A feature that is NaN is absent from that sample.
/// </summary>
public sealed class StepRidge
{
    /// <summary>What a neighbour's sample counts for, for each group that lies between.</summary>
    private const float UsualSharing = 0.4f;

    private const int LongestUngrouped = 48;

    private readonly int features, triangle;
    private readonly int[] groupOf;

    public StepRidge(int horizon, int features)
        : this(new Stored.Ridge { Steps = { Groups(horizon) } }, features)
    {
    }

    internal StepRidge(Stored.Ridge state, int features)
    {
        State = state;
        this.features = features;
        triangle = features * (features + 1) / 2;
        groupOf = [.. state.Steps.SelectMany((steps, group) => Enumerable.Repeat(group, steps))];
        state.Gram.Sized(state.Steps.Count * triangle);
        foreach (var perFeature in new[] { state.Cross, state.Samples, state.Coefficients })
            perFeature.Sized(state.Steps.Count * features);
    }

    internal Stored.Ridge State { get; }

    public ReadOnlySpan<float> Coefficients(int step) => Part(State.Coefficients, groupOf[step]);

    /// <summary>A feature's root mean square at a step; NaN until it is known from so many samples.</summary>
    public double Spread(int step, int feature, int fewestSamples)
    {
        float samples = State.Samples[groupOf[step] * features + feature];
        return samples < fewestSamples ? double.NaN : Math.Sqrt(Gram(groupOf[step])[At(feature, feature)] / samples);
    }

    public double Predict(int step, ReadOnlySpan<float> x)
    {
        ReadOnlySpan<float> coefficients = Coefficients(step);
        double prediction = 0;
        for (int i = 0; i < features; i++)
            prediction += float.IsNaN(x[i]) ? 0 : coefficients[i] * x[i];
        return prediction;
    }

    /// <param name="weight">What the sample counts for; -1 takes back one that was learnt.</param>
    public void Learn(int step, ReadOnlySpan<float> x, double target, float weight = 1)
    {
        int group = groupOf[step];
        Span<float> known = stackalloc float[features], gram = Gram(group);
        Span<float> cross = Part(State.Cross, group), samples = Part(State.Samples, group);
        for (int i = 0; i < features; i++)
        {
            if (float.IsNaN(x[i]))
                continue;
            known[i] = x[i];
            samples[i] += weight;
            cross[i] += weight * x[i] * (float)target;
            Span<float> row = gram.Slice(At(i, 0), i + 1);
            TensorPrimitives.MultiplyAdd(known[..(i + 1)], weight * x[i], row, row);
        }
    }

    /// <summary>Solves for new coefficients.</summary>
    /// <param name="penalty">What is added to each feature's energy, as a share of it.</param>
    /// <param name="priorSamples">As many samples of no effect are added, for each step of a group.</param>
    /// <param name="reach">If given, a step borrows from those within about this share of its distance ahead.</param>
    /// <param name="priors">If given, each feature has its own number of such samples, and the effect that they show.</param>
    public void Fit(double penalty, double priorSamples, double? reach = null, ReadOnlySpan<(double Samples, double Mean)> priors = default)
    {
        float[] sharing = [.. State.Steps.Select((steps, group) =>
            reach is null ? UsualSharing : (float)Math.Exp(-steps / (reach.Value * (Array.IndexOf(groupOf, group) + steps))))];
        float[] gram = Shared(State.Gram.AsSpan(), sharing);
        float[] cross = Shared(State.Cross.AsSpan(), sharing);
        float[] samples = Shared(State.Samples.AsSpan(), sharing);
        var (matrix, solution) = (new double[triangle], new double[features]);
        for (int group = 0; group < State.Steps.Count; group++)
        {
            TensorPrimitives.ConvertTruncating<float, double>(gram.AsSpan(group * triangle, triangle), matrix);
            TensorPrimitives.ConvertTruncating<float, double>(cross.AsSpan(group * features, features), solution);
            for (int i = 0; i < features; i++)
            {
                double energy = Math.Max(0, matrix[At(i, i)]), mean = energy / Math.Max(1, samples[group * features + i]);
                var (count, effect) = priors.IsEmpty ? (priorSamples, 0) : priors[i];
                double prior = (mean + 1e-6) * (count * State.Steps[group] + 1e-3);
                matrix[At(i, i)] = (1 + penalty) * energy + prior;
                solution[i] += prior * effect;
            }

            // Samples that were taken back can leave rounding that is no regression at all; it then proposes nothing.
            if (!Cholesky.TrySolve(matrix, solution))
                Array.Clear(solution);

            TensorPrimitives.ConvertTruncating<double, float>(solution, Part(State.Coefficients, group));
        }
    }

    /// <summary>Lets what has been learnt count for a share of what it did.</summary>
    public void Fade(double retention)
    {
        foreach (var sums in new[] { State.Gram, State.Cross, State.Samples })
            TensorPrimitives.Multiply(sums.AsSpan(), (float)retention, sums.AsSpan());
    }

    /// <summary>The squared error of its coefficients on another ridge's samples, less a constant.</summary>
    public double LossOn(StepRidge other)
    {
        double loss = 0;
        for (int group = 0; group < State.Steps.Count; group++)
        {
            ReadOnlySpan<float> c = Part(State.Coefficients, group), gram = other.Gram(group), cross = Part(other.State.Cross, group);
            for (int i = 0; i < features; i++)
                loss += c[i] * (2.0 * TensorPrimitives.Dot(gram.Slice(At(i, 0), i), c[..i]) + gram[At(i, i)] * c[i] - 2.0 * cross[i]);
        }

        return loss;
    }

    /// <summary>What it has learnt, for other features and today's groups. A new feature was absent from every sample so far.</summary>
    /// <param name="places">For each of the other features, its index here, or -1.</param>
    internal StepRidge Rearranged(int[] places)
    {
        var next = new StepRidge(groupOf.Length, places.Length);
        foreach (var (from, to) in groupOf.Zip(next.groupOf))
        {
            float share = 1f / State.Steps[from];
            foreach (var (i, was) in places.Index().Where(place => place.Item >= 0))
            {
                next.Part(next.State.Cross, to)[i] += share * Part(State.Cross, from)[was];
                next.Part(next.State.Samples, to)[i] += share * Part(State.Samples, from)[was];
                next.Part(next.State.Coefficients, to)[i] = Part(State.Coefficients, from)[was];
                for (int j = 0; j <= i; j++)
                    next.Gram(to)[At(i, j)] += places[j] < 0
                        ? 0
                        : share * Gram(from)[At(Math.Max(was, places[j]), Math.Min(was, places[j]))];
            }
        }

        return next;
    }

    internal static IEnumerable<int> Groups(int horizon)
    {
        for (int step = 0, size; step < horizon; step += size)
            yield return size = horizon <= LongestUngrouped ? 1 : Math.Min(horizon - step, 1 + step / 6);
    }

    private static int At(int row, int column) => row * (row + 1) / 2 + column;

    private Span<float> Gram(int group) => State.Gram.AsSpan().Slice(group * triangle, triangle);

    private Span<float> Part(Google.Protobuf.Collections.RepeatedField<float> perFeature, int group) =>
        perFeature.AsSpan().Slice(group * features, features);

    /// <summary>Each group's sums with its neighbours', in one pass each way.</summary>
    /// <param name="sharing">What passes between each group and the next.</param>
    private static float[] Shared(ReadOnlySpan<float> sums, float[] sharing)
    {
        int width = sums.Length / sharing.Length;
        float[] shared = sums.ToArray(), later = new float[width];
        for (int group = 1, at = width; group < sharing.Length; group++, at += width)
        {
            Span<float> own = shared.AsSpan(at, width);
            TensorPrimitives.MultiplyAdd(shared.AsSpan(at - width, width), sharing[group - 1], own, own);
        }
        for (int group = sharing.Length - 2, at = group * width; group >= 0; group--, at -= width)
        {
            TensorPrimitives.AddMultiply(later, sums.Slice(at + width, width), sharing[group], later);
            TensorPrimitives.Add(shared.AsSpan(at, width), later, shared.AsSpan(at, width));
        }
        return shared;
    }
}
