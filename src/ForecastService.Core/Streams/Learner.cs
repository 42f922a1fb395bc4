namespace ForecastService.Core.Streams;

/// <summary>
/// One variable's recent-errors proposer, learnt online. It works in units of the recent size of the errors, so it needs
/// no training period, and a calm year teaches as much as a wild one. Nearby steps share a regression.
/// </summary>
internal sealed class Learner
{
    public const int Weekdays = 7;

    /// <summary>What was learnt fades over about 365 blocks, and the size of the errors over about 30.</summary>
    private const double Retention = 1 - 1.0 / 365, SizeRetention = 0.97;

    /// <summary>Errors count up to this many times their recent size; beyond that they are spikes.</summary>
    private const double SpikeFactor = 4;

    /// <summary>Before their range is known, features stop at this many error sizes.</summary>
    private const double LargestFeature = 1e3;

    private readonly int features;
    private readonly int[] groupOf;
    private readonly OnlineRidge[] ridges;
    private (double Squares, double Count) seen;
    private double size;

    public Learner(int horizon, int features)
    {
        this.features = features;
        groupOf = new int[horizon];
        for (int step = 0, group = 0; step < horizon; group++)
        {
            for (int end = Math.Min(horizon, step + 1 + step / 6); step < end; step++)
                groupOf[step] = group;
        }

        ridges = [.. Enumerable.Range(0, groupOf[^1] + 1).Select(_ => new OnlineRidge(features, Weekdays))];
    }

    /// <summary>The recent root mean square of the errors; 0 until one has been seen.</summary>
    public double Size => size;

    public double Clip(double error) => size > 0 ? Math.Clamp(error, -SpikeFactor * size, SpikeFactor * size) : error;

    /// <summary>The proposal for one step, in the variable's units. The features are rescaled in place to what <see cref="Learn"/> takes.</summary>
    public double Propose(int step, Span<double> x)
    {
        foreach (ref double value in x[..(features - Weekdays)])
            value = size > 0 && double.IsFinite(value) ? Math.Clamp(value / size, -LargestFeature, LargestFeature) : 0;
        return Clip(size * ridges[groupOf[step]].Predict(x));
    }

    public void Measure(double error) => seen = (seen.Squares + Clip(error) * Clip(error), seen.Count + 1);

    /// <param name="sizeThen"><see cref="Size"/> when the features were made.</param>
    public void Learn(int step, ReadOnlySpan<float> x, double error, double sizeThen) => ridges[groupOf[step]].Learn(x, Target(error, sizeThen));

    public void Revise(int step, ReadOnlySpan<float> x, double was, double now, double sizeThen) =>
        ridges[groupOf[step]].Revise(x, Target(now, sizeThen) - Target(was, sizeThen));

    /// <param name="overlap">How many of the forecasts that it learns from cover each time.</param>
    public void CloseBlock(double overlap)
    {
        size = seen.Count > 0 ? Math.Sqrt(seen.Squares / seen.Count) : 0;
        seen = (SizeRetention * seen.Squares, SizeRetention * seen.Count);
        for (int group = 0; group < ridges.Length; group++)
            ridges[group].Refit(Retention, overlap * groupOf.AsSpan().Count(group));
    }

    public void Sync(Archive archive)
    {
        archive.Sync(ref seen.Squares);
        archive.Sync(ref seen.Count);
        archive.Sync(ref size);
        foreach (OnlineRidge ridge in ridges)
            ridge.Sync(archive);
    }

    private static double Target(double error, double size) => Math.Clamp(error / size, -SpikeFactor, SpikeFactor);
}
