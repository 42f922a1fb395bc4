using ForecastService.Training.Fitting;
using ForecastService.Training.Tensors;

namespace ForecastService.Training.Classical;

/// <summary>
/// Estimates each window's seasonal pattern, as exponentially weighted means of its distances from a centred moving average.
/// The pattern is additive or multiplicative as the window suggests, and shrinks to nothing where it could be noise.
/// </summary>
internal sealed class Seasons
{
    /// <summary>A residual counts in full up to this many mean residuals, so that an outlier does not become a season.</summary>
    private const double Outlying = 2.5;

    /// <summary>A jump in the level leaves a whole cycle of outliers, which hide one another from a single pass.</summary>
    private const int RobustPasses = 2;

    private readonly int season, cycles;
    private readonly Tensor time, recency;
    private (History Of, SeasonalPattern Pattern)? latest;

    /// <param name="decay">What a cycle counts for against the next: 1 − γ.</param>
    public Seasons(TrainingContext training, int context, int season, double decay)
    {
        this.season = season;
        cycles = context / season;
        time = training.Constant(Length, t => t - Length + 1);
        recency = training.Constant(Length, t => Math.Pow(decay, cycles - 1 - t / season));
    }

    /// <summary>The steps that it reads: whole cycles, at least two.</summary>
    public int Length => cycles * season;

    /// <summary>The members of a mix ask in turn for that of the same windows, which is estimated once.</summary>
    public SeasonalPattern Of(History whole)
    {
        if (!ReferenceEquals(latest?.Of, whole))
            latest = (whole, Estimate(whole.Last(Length)));
        return latest!.Value.Pattern;
    }

    private SeasonalPattern Estimate(History history)
    {
        Tensor trend = Trend(history);
        Tensor distance = ByCycle(history.Values - trend), level = ByCycle(trend - history.Floor).AtLeast(History.Tiny);
        Tensor weight = ByCycle(history.Observed * recency);

        for (int pass = 0; pass < RobustPasses; pass++)
        {
            Tensor rough = (distance - level * Index(distance, level, weight)).Abs();
            Tensor usual = Outlying * Total(weight * rough) / (Total(weight) + History.Tiny) + History.Tiny;
            weight = weight * usual / rough.AtLeast(usual);
        }

        // [series, 1, season]
        Tensor added = Index(distance, 1, weight), share = Index(distance, level, weight);
        Tensor Misfit(Tensor fitted) => Total(weight * (distance - fitted) * (distance - fitted)) + History.Tiny;
        Tensor asAdded = Misfit(added), asShare = Misfit(share * level);
        Tensor lowest = 1 - (0 - share).Max(2);
        Tensor multiplies = (1 + 0.5 * Total(weight) * (asAdded - asShare) / (asAdded + asShare)).Sigmoid()
            * (10 * (lowest - 0.05)).Clamp(0, 1);

        Tensor pattern = multiplies * share * level + (1 - multiplies) * added;
        Tensor belief = Belief(history, weight, Total(weight * pattern * pattern), Misfit(pattern));
        Tensor gain = belief * multiplies * share;
        Tensor offset = belief * (1 - multiplies) * added - gain * history.Floor.Reshape(-1, 1, 1);
        return new SeasonalPattern((1 + gain).Reshape(-1, season), offset.Reshape(-1, season), season);
    }

    private static Tensor Total(Tensor byCycle) => byCycle.Sum(1).Sum(2);

    /// <summary>Each phase's distance as a share of a level, less the mean over the phases.</summary>
    private static Tensor Index(Tensor distance, Tensor level, Tensor weight)
    {
        Tensor index = (weight * distance).Sum(1) / (weight * level).Sum(1).AtLeast(1e-6);
        return index - index.Mean(2);
    }

    private Tensor ByCycle(Tensor values) => values.Reshape(-1, cycles, season);

    /// <summary>
    /// James and Stein's factor: 1 less the share of the pattern that noise alone would give. It asks for more when few values
    /// have a second one in their phase.
    /// </summary>
    private Tensor Belief(History history, Tensor weight, Tensor explained, Tensor unexplained)
    {
        Tensor absorbed = ((weight * weight).Sum(1) / weight.Sum(1).AtLeast(1e-6)).Sum(2);
        Tensor fromNoise = unexplained * absorbed / (Total(weight) - absorbed).AtLeast(History.Tiny);
        Tensor spare = Total(ByCycle(history.Observed)) - season;
        Tensor caution = 1 + season / spare.AtLeast(1);
        return (1 - caution * fromNoise / (explained + History.Tiny)).Relu() * (spare - 1).Clamp(0, 1);
    }

    /// <summary>
    /// The centred moving average. Beyond its ends, a series repeats its first and last cycles along its slope.
    /// </summary>
    private Tensor Trend(History history)
    {
        int pairs = Length - season;
        Tensor paired = history.Started.Slice(1, 0, pairs) * recency.Slice(0, season, pairs);
        Tensor changes = history.Values.Slice(1, season, pairs) - history.Values.Slice(1, 0, pairs);
        Tensor line = time * (paired * changes).Sum(1) / (season * paired.Sum(1).AtLeast(History.Tiny));

        Tensor level = ByCycle(history.Values - line), started = ByCycle(history.Started);
        Tensor first = (level * started * (2 - started.RunningSum(1)).Relu()).Sum(1);
        level = started * level + (1 - started) * first;
        Tensor sums =
            Tensor.Concat(1, first, level, level.Slice(1, cycles - 1, 1)).Reshape(-1, Length + 2 * season).RunningSum(1);
        Tensor Reaching(int ahead) => sums.Slice(1, season + ahead, Length) - sums.Slice(1, ahead, Length);
        return line + (Reaching(season / 2) + Reaching((season - 1) / 2)) / (2 * season);
    }
}

/// <summary>A value is its adjusted value × gain + offset. Both are [series, phase], from the forecast's first step.</summary>
internal sealed record SeasonalPattern(Tensor Gain, Tensor Offset, int Season)
{
    public History Remove(History history)
    {
        long[] phases = Phases(-history.Length, history.Length);
        return history with { Values = (history.Values - Offset.Gather(1, phases)) / Gain.Gather(1, phases) };
    }

    /// <summary>Removes it from the values that follow the window.</summary>
    public Tensor Remove(Tensor future, int horizon) =>
        (future - Offset.Gather(1, Phases(0, horizon))) / Gain.Gather(1, Phases(0, horizon));

    public Tensor Restore(Tensor forecast, int horizon) =>
        forecast * Gain.Gather(1, Phases(0, horizon)) + Offset.Gather(1, Phases(0, horizon));

    private long[] Phases(int from, int count) =>
        [.. Enumerable.Range(from, count).Select(step => (long)(step % Season + Season) % Season)];
}
