namespace ForecastService.Core.Models;

/// <summary>A forecast before the firewall has seen it.</summary>
/// <param name="Row">The row of its first step.</param>
/// <param name="Baseline">[target][step], in the user's units, exactly as it will be served.</param>
/// <param name="Proposals">[proposer][target, step], in standard deviations.</param>
public sealed record Draft(int Row, double[][] Baseline, float[][] Proposals);
