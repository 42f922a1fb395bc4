namespace ForecastService.Core.Firewall;

/// <summary>A calibrated firewall.</summary>
/// <param name="Thresholds">What is served.</param>
/// <param name="Prior">The firewall before its last gate, for streams, which keep that gate live.</param>
/// <param name="ClosedBecause">Why it is closed everywhere, as a clause; null if it is open somewhere.</param>
public sealed record Calibration(Thresholds Thresholds, FirewallPrior Prior, int Blocks, string? ClosedBecause);
