using System.Globalization;

namespace ForecastService.Core.Scoring;

/// <summary>
/// The loss of a quantile: a shortfall costs <paramref name="Tau"/> for each unit, and a surplus the rest of 1. It is subadditive,
/// so for every error <c>e</c>, <c>ρ(e − c) − ρ(e) ≤ ρ(−c)</c>.
/// </summary>
internal sealed record PinballLoss(double Tau) : Loss
{
    public override string Name => string.Create(CultureInfo.InvariantCulture, $"quantile:{Tau}");

    public override string Label => "pinball loss";

    public override double? Level => Tau;

    public override int Degree => 1;

    public override double Of(double error) => Slope(error) * error;

    public override double Slope(double error) => error > 0 ? Tau : Tau - 1;

    public override double Hold(double correction, double tolerance) => Of(-correction);

    public override double Total(in ErrorSums sums) => sums.Pinball;

    public override double Mean(Errors errors) => errors.Pinball ?? 0;

    /// <summary>
    /// A stochastic Newton step from the present fit, for a density that thins toward the tails. Reweighting, which suits the median,
    /// would tie a tail's quantile to where it first lay.
    /// </summary>
    public override (double Weight, double Shift) AsSquares(double miss, double smallestMiss, double step) =>
        Tau == 0.5 ? Mae.AsSquares(miss, smallestMiss, step) : (1, step * Slope(miss) / Math.Pow(Tau * (1 - Tau), 0.75) - miss);
}
