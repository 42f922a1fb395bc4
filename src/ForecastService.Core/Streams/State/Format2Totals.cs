using ForecastService.Core.Scoring;

namespace ForecastService.Core.Streams.State;

/// <summary>A cell's totals as formats 1 and 2 laid them out in memory.</summary>
internal readonly record struct Format2Totals(long Count, long Changed, long NonZero, double Size, Format2Sums Before, Format2Sums After)
{
    public static Format2Totals Of(LossTotals t) => new(t.Count, t.Changed, t.NonZero, t.Size, Format2Sums.Of(t.Before), Format2Sums.Of(t.After));

    public LossTotals Upgraded() => new(Count, Changed, NonZero, Size, Before.Upgraded(), After.Upgraded(), default);
}

internal readonly record struct Format2Sums(double Squared, double Absolute, double Relative, double Symmetric)
{
    public static Format2Sums Of(ErrorSums s) => new(s.Squared, s.Absolute, s.Relative, s.Symmetric);

    public ErrorSums Upgraded() => new(Squared, Absolute, Relative, Symmetric, 0);
}
