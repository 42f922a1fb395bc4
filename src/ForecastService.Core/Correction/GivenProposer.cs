using ForecastService.Core.Adjustments;

namespace ForecastService.Core.Correction;

/// <summary>A proposer that a stream does not teach: its model, or feedback that has passed its test.</summary>
/// <param name="propose">Gives the forecast in place of the one so far, or null.</param>
internal sealed class GivenProposer(string name, Part part, Func<VariableForecast, double[], double[]?> propose) : IProposer
{
    public static GivenProposer Model { get; } = new("model", Part.Model, (input, _) => input.Model?.Corrected);

    public static GivenProposer ModelFeedback { get; } = new("model feedback", Part.Feedback, (input, before) =>
        input.Model is (var corrected, { } adjusted)
            ? Touched(before, [.. before.Select((value, h) => value + (adjusted[h] - corrected[h]))])
            : null);

    public static GivenProposer Feedback { get; } = new("feedback", Part.Feedback, (input, before) =>
    {
        double[] middle = input.Losses.MiddleOf(before);
        double[] adjusted = input.Feedback.Adjustments().Apply(input.Variable, middle, input.Grid, input.Start);
        return Touched(before, input.Losses.Shifted(before, adjusted));
    });

    public string Name => name;

    public Part Part => part;

    public Proposal? Propose(VariableForecast input, double[] before) =>
        propose(input, before) is { } values ? new Proposal(name, before, values) : null;

    /// <summary>Feedback is judged only on the values that it touches.</summary>
    private static double[] Touched(double[] before, double[] after) => [.. after.Zip(before, (value, was) => value == was ? double.NaN : value)];
}
