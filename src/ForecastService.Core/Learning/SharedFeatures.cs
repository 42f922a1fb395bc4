using ForecastService.Core.Streams.Monitoring;
using ForecastService.Core.Streams.Requests;

namespace ForecastService.Core.Learning;

/// <summary>
/// What the shared learner reads of one variable's forecast, in the variable's units. It all follows from the recent values, so a
/// revision mends it at once. NaN is a feature that the history is too short for.
/// </summary>
internal sealed class SharedFeatures
{
    /// <summary>Errors fade at these rates from one forecast to the next.</summary>
    private static readonly double[] Retentions = [0.5, 0.8, 0.93, 0.98];

    /// <summary>The means of the actuals reach back so many forecasts.</summary>
    private static readonly int[] Spans = [1, 3, 12];

    /// <summary>The size of the errors fades at this rate, and the level is divided by so much, to be of about that size.</summary>
    private const double SizeRetention = 0.93, LevelShare = 5;

    private const int PhaseCycles = 14;

    private readonly double[] values;

    /// <param name="usual">The middle row of the baseline.</param>
    /// <param name="earlier">By step, the forecast that was made before for the same time.</param>
    public SharedFeatures(Past past, double[] usual, ReadOnlySpan<double> earlier, ForecastTiming timing, int cycle)
    {
        Mean size = default, level = default;
        Span<Mean> errors = stackalloc Mean[Retentions.Length];
        Span<double> retentions = stackalloc double[Retentions.Length], actuals = stackalloc double[Spans.Length];
        for (int k = 0; k < errors.Length; k++)
            (errors[k], retentions[k]) = (default, timing.Stride == 1 ? Retentions[k] : Math.Pow(Retentions[k], 1.0 / timing.Stride));
        double sizeRetention = Math.Pow(SizeRetention, 1.0 / timing.Stride), latestError = double.NaN, latestBaseline = double.NaN;
        int known = past.First;
        for (int i = past.First; i < past.Length; i++)
        {
            known = double.IsNaN(past.Actuals[i]) ? known : i + 1;
            latestBaseline = double.IsNaN(past.Baselines[i]) ? latestBaseline : past.Baselines[i];
            if (past.Error(i) is var error && double.IsNaN(error))
                continue;
            latestError = error;
            size.Add(Math.Abs(error), sizeRetention);
            level.Add(Math.Abs(past.Baselines[i]), sizeRetention);
            for (int k = 0; k < errors.Length; k++)
                errors[k].Add(error, retentions[k]);
        }

        (MeanError, Forecasts) = (size.Value, size.Weight / timing.Stride);
        Level = level.Weight > 0 ? level.Value : Math.Abs(usual[0]);
        for (int k = 0; k < Spans.Length; k++)
            actuals[k] = MeanOf(past, known - Spans[k] * timing.Stride, known, fewest: 1);
        double season = MeanOf(past, known - cycle, known, cycle / 2), seasonBefore = MeanOf(past, known - 2 * cycle, known - cycle, cycle / 2);

        values = new double[usual.Length * Names.Length];
        RecentError = new double[usual.Length];
        for (int h = 0; h < usual.Length; h++)
        {
            Span<double> x = values.AsSpan(h * Names.Length, Names.Length);
            int back = past.Length + timing.Leads[h];
            back -= ((back - known) / cycle + 1) * cycle;
            Mean phase = default;
            for (int i = back; i >= past.First && i > back - PhaseCycles * cycle; i -= cycle)
                phase.Add(past.Error(i));

            for (int k = 0; k < errors.Length; k++)
                x[k] = errors[k].Value;
            x[4] = latestError;
            for (int k = 0; k < Spans.Length; k++)
                x[5 + k] = actuals[k] - usual[h];
            x[8] = usual[h] - (double.IsNaN(earlier[h]) ? latestBaseline : earlier[h]);
            x[9] = At(past.Actuals, back) - season;
            x[10] = At(past.Actuals, back - cycle) - seasonBefore;
            x[11] = past.Error(back);
            x[12] = phase.Count > 1 ? phase.Value : double.NaN;
            x[13] = usual[h] / LevelShare;
            x[14] = At(past.Actuals, back) - usual[h];
            x[15] = double.NaN;
            RecentError[h] = timing.Stride > 1 && phase.Count > 2 ? phase.Value : errors[2].Value;
            (IsByPhase, RecentSteps) = timing.Stride > 1 && phase.Count > 2
                ? (true, phase.Count * cycle)
                : (false, (int)Math.Round(errors[2].Weight));
        }
    }

    /// <summary>Stored streams find what they have learnt of a feature by its name, so a new meaning takes a new name.</summary>
    public static string[] Names { get; } =
    [
        .. Retentions.Select(retention => FormattableString.Invariant($"errors fading by {retention}")),
        "latest error",
        .. Spans.Select(span => $"actuals of {span} forecasts less forecast"),
        "revision",
        "shape a cycle back",
        "shape 2 cycles back",
        "error a cycle back",
        "errors at this phase",
        "level",
        "actual a cycle back less forecast",
        "share of its total's own forecast",
    ];

    /// <summary>The fading mean size of its errors; NaN if it has had none.</summary>
    public double MeanError { get; }

    /// <summary>How many forecasts' worth of errors that rests on.</summary>
    public double Forecasts { get; }

    /// <summary>The size of its baseline.</summary>
    public double Level { get; }

    /// <summary>What the features are divided by. The learner sets it, from all variables together.</summary>
    public double Unit { get; set; }

    /// <inheritdoc cref="Correction.Reasons.RecentError"/>
    public double[] RecentError { get; }

    public int RecentSteps { get; }

    public bool IsByPhase { get; }

    public ReadOnlySpan<double> this[int step] => values.AsSpan(step * Names.Length, Names.Length);

    /// <summary>Adds the part's share of what the caller's own forecast of its total has over the sum of the parts.</summary>
    public void SetTotalsExcess(int step, double excess) => values[(step + 1) * Names.Length - 1] = excess;

    private static double At(double[] values, int index) => index >= 0 && index < values.Length ? values[index] : double.NaN;

    private static double MeanOf(Past past, int from, int to, int fewest)
    {
        Mean mean = default;
        for (int i = Math.Max(from, past.First); i < to; i++)
            mean.Add(past.Actuals[i]);
        return mean.Count >= fewest ? mean.Value : double.NaN;
    }
}
