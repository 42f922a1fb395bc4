using ForecastService.Core.Adjustments;

namespace ForecastService.Core.Feedback;

/// <summary>What a remark can be about. It holds names and sizes, and never a value of the series.</summary>
public sealed record Topic(IReadOnlyList<string> Variables, int Horizon, string Frequency);

/// <param name="Adjustment">Null if the remark was not understood.</param>
/// <param name="Note">What was not understood, as a sentence; empty if all was.</param>
public sealed record Interpretation(Adjustment? Adjustment, string Note);

/// <summary>Turns a remark about a forecast into an adjustment.</summary>
public interface IInterpreter
{
    Task<Interpretation> InterpretAsync(string remark, Topic topic, CancellationToken cancellation);
}
