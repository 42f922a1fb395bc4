namespace ForecastService.Core.Correction;

/// <summary>The stages that can change a forecast, in the order in which they act. The numbers are stored.</summary>
public enum Part
{
    /// <summary>A trained model's own corrector.</summary>
    Model = 0,

    /// <summary>Other forecasts of the same variable, or the caller's own forecast of its total.</summary>
    Rivals = 1,

    /// <summary>Known inputs and holidays.</summary>
    Known = 2,

    /// <summary>The learner that all of a stream's variables share.</summary>
    Shared = 3,

    /// <summary>The variable's own learner.</summary>
    Learner = 4,

    /// <summary>Accepted remarks, a model's or the stream's.</summary>
    Feedback = 5,

    /// <summary>What the gates took from the proposals, and all of them while a change is suspected.</summary>
    Gate = 6,

    /// <summary>What was withheld because the baseline departs from all that has been learnt from.</summary>
    Plan = 7,

    /// <summary>The floor at zero, stated limits, and putting quantiles in order.</summary>
    Limits = 8,

    Cap = 9,

    Lock = 10,

    Budget = 11,

    /// <summary>What a part gave up so that its totals could afford it. For a total, the sum of its parts' corrections.</summary>
    Totals = 12,

    /// <summary>What was not served because the stream is paused.</summary>
    Pause = 13,
}

/// <summary>Why one variable's forecast differs from its baseline.</summary>
/// <param name="Parts">
/// What each stage that acted added, laid out as [quantile, step] (for a point forecast, [step]). They add up to the forecast less
/// the baseline, to rounding.
/// </param>
public sealed record Reasons(IReadOnlyList<(Part Part, double[] Change)> Parts)
{
    public static Reasons None { get; } = new([]);

    /// <summary>By step, the mean of the actual less the baseline lately; empty where that is not known.</summary>
    public double[] RecentError { get; init; } = [];

    /// <summary>The steps of history over which <see cref="RecentError"/> is taken.</summary>
    public int RecentSteps { get; init; }

    /// <summary>Whether that is taken at the step's own place in each cycle, such as its hour of the day, and not over all times.</summary>
    public bool IsByPhase { get; init; }
}
