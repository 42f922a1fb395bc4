using ForecastService.Core.Adjustments;
using ForecastService.Core.Faults;

namespace ForecastService.Core.Feedback;

/// <summary>A remark that the firewall accepted, and what it came to for each variable.</summary>
public sealed record Remark(string Id, string Text, IReadOnlyList<Adjustment> Adjustments);

/// <summary>The feedback that a model or a stream has had.</summary>
/// <param name="Attempts">How many remarks have been tested. Each makes the next test stricter.</param>
public sealed record Remarks(IReadOnlyList<Remark> Accepted, int Attempts)
{
    public const int MostCharacters = 500, Most = 20;

    public static Remarks None { get; } = new([], 0);

    public IEnumerable<Adjustment> Adjustments() => Accepted.SelectMany(remark => remark.Adjustments);

    /// <summary>The feedback after one more remark has been tested.</summary>
    /// <exception cref="ConflictException">There is no room for another.</exception>
    public Remarks After(string id, string text, Verdict verdict) =>
        !verdict.Accepted ? this with { Attempts = Attempts + 1 }
        : Accepted.Count < Most ? new([.. Accepted, new Remark(id, text, verdict.Applied)], Attempts + 1)
        : throw new ConflictException("text", $"{Most} remarks are in force already.", "Withdraw one, or train again.");

    /// <summary>The remark as an adjustment that fits the topic, or the reason why it is none.</summary>
    /// <exception cref="InputException">The text is empty or too long.</exception>
    public static async Task<Interpretation> ReadAsync(IInterpreter interpreter, string text, Topic topic, CancellationToken cancellation)
    {
        if (string.IsNullOrWhiteSpace(text) || text.Length > MostCharacters)
            throw new InputException("text", $"The remark has {text.Trim().Length} characters.", $"Write 1 to {MostCharacters}, such as 'peaks are 10% too low on weekends'.");
        Interpretation read = await interpreter.InterpretAsync(text, topic, cancellation);
        return read.Adjustment?.Flaw(topic.Variables, topic.Horizon, hasClock: topic.Frequency != "step") is { } flaw
            ? new Interpretation(null, $"The remark cannot be used: {flaw}.")
            : read;
    }
}
