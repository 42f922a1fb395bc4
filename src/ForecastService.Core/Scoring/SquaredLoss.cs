namespace ForecastService.Core.Scoring;

/// <summary>For every error <c>e</c>, <c>(e − c)² − (1 + α)e² ≤ (1 + 1/α)c²</c>.</summary>
internal sealed record SquaredLoss : Loss
{
    public override string Name => "mse";

    public override string Label => "MSE";

    public override double? Level => null;

    public override int Degree => 2;

    public override double Of(double error) => error * error;

    public override double Slope(double error) => 2 * error;

    public override double Hold(double correction, double tolerance) => (1 + 1 / tolerance) * (correction * correction);

    public override double Total(in ErrorSums sums) => sums.Squared;

    public override double Mean(Errors errors) => errors.Mse;

    public override (double Weight, double Shift) AsSquares(double miss, double smallestMiss, double step) => (1, 0);
}
