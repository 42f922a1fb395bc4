namespace ForecastService.Core.Streams.Ledgers;

/// <summary>One forecast in a <see cref="Ledger"/>, which alone changes it. Forecasts are [row, step].</summary>
/// <param name="Tolerance">The α at which its holds were taken; null for history that the totals leave out.</param>
/// <param name="Credits">By step: <see cref="Open"/>, <see cref="Closed"/>, or once settled, what it added to the balance.</param>
internal sealed record Entry(long Start, double[] Baseline, double[] Served, double? Tolerance, double[] Credits)
{
    public const double Open = -1;

    /// <summary>It has expired, was replaced, or had no baseline.</summary>
    public const double Closed = -2;

    public int Length => Credits.Length;

    public bool IsOpen(int step) => Credits[step] == Open;

    public bool IsSettled(int step) => Credits[step] >= 0;

    public Entry Copy() => this with { Credits = [.. Credits] };
}
