using ForecastService.Core.Adjustments;
using ForecastService.Core.Faults;

namespace ForecastService.Core.Feedback;

/// <summary>Feedback that the firewall accepted, and what it came to for each variable.</summary>
public sealed record AcceptedFeedback(string Id, string Text, IReadOnlyList<Adjustment> Adjustments);

/// <summary>The feedback that a model or a stream has had.</summary>
/// <param name="Attempts">How many pieces of feedback have been tested. Each makes the next test stricter.</param>
public sealed record FeedbackHistory(IReadOnlyList<AcceptedFeedback> Accepted, int Attempts)
{
    public const int Most = 20;

    public static FeedbackHistory None { get; } = new([], 0);

    public IEnumerable<Adjustment> Adjustments() => Accepted.SelectMany(feedback => feedback.Adjustments);

    public bool Concerns(string variable) => Accepted.Count > 0 && Adjustments().Any(adjustment => adjustment.Concerns(variable));

    /// <summary>The feedback after one more piece has been tested.</summary>
    /// <exception cref="ConflictException">There is no room for another.</exception>
    public FeedbackHistory After(string id, string text, Verdict verdict) =>
        !verdict.Accepted ? this with { Attempts = Attempts + 1 }
        : Accepted.Count < Most ? new([.. Accepted, new AcceptedFeedback(id, text, verdict.Applied)], Attempts + 1)
        : throw new ConflictException(
            "text", $"{Most} pieces of feedback are in force already.", "Withdraw one, or train again.");
}
