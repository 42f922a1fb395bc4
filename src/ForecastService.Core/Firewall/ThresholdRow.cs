namespace ForecastService.Core.Firewall;

/// <summary>How much of one proposal the firewall lets into one cell: <c>Weight × clamp(proposal, ±Clip)</c>.</summary>
/// <param name="Step">From 1.</param>
/// <param name="Clip">In the variable's standard deviations.</param>
public sealed record ThresholdRow(string Variable, int Step, string Proposer, double Weight, double Clip);
