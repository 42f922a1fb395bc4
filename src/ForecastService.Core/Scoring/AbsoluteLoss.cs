namespace ForecastService.Core.Scoring;

/// <summary>For every error <c>e</c>, <c>|e − c| − |e| ≤ |c|</c>.</summary>
internal sealed record AbsoluteLoss : Loss
{
    public override string Name => "mae";

    public override string Label => "MAE";

    public override double? Level => 0.5;

    public override int Degree => 1;

    public override double Of(double error) => Math.Abs(error);

    public override double Slope(double error) => Math.Sign(error);

    public override double Hold(double correction, double tolerance) => Math.Abs(correction);

    public override double Total(in ErrorSums sums) => sums.Absolute;

    public override double Mean(Errors errors) => errors.Mae;

    public override (double Weight, double Shift) AsSquares(double miss, double smallestMiss, double step) =>
        (smallestMiss / Math.Max(Math.Abs(miss), smallestMiss), 0);
}
