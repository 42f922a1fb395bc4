using ForecastService.Core.Adjustments;
using ForecastService.Core.Feedback;
using ForecastService.Core.Firewall;
using ForecastService.Core.Models;
using ForecastService.Core.Windows;

namespace ForecastService.Core.Correction;

/// <summary>What a trained model makes of one of its targets.</summary>
/// <param name="Corrected">The baseline with the model's mix of its own proposals.</param>
/// <param name="Adjusted">That after the model's accepted feedback; null if it has none.</param>
public sealed record ModelProposals(double[] Corrected, double[]? Adjusted)
{
    /// <param name="start">The grid position of the first step.</param>
    public static ModelProposals Of(Timeline timeline, Draft draft, int target, long start, Thresholds mix, FeedbackHistory feedback)
    {
        Variable variable = draft.VariablesOf(timeline.Spec)[target];
        double resolution = variable.Resolution();
        double[] baseline = draft.Baseline[target], values = new double[baseline.Length];
        for (int h = 0; h < values.Length; h++)
        {
            double correction = variable.Scale * mix.Correction(draft.Proposals, target * values.Length + h);
            values[h] = correction == 0 ? baseline[h] : variable.Floor(Variable.Round(baseline[h] + correction, resolution), baseline[h]);
        }

        return new ModelProposals(values, feedback.Accepted.Count == 0 ? null : feedback.Adjustments().Apply(
            timeline.Spec.TargetNames()[target],
            timeline.Spec.LimitsOf(variable).Apply(values, baseline),
            timeline.Spec.Grid,
            start,
            timeline.EarlierForecasts(draft.Row, target)));
    }
}
