using System.Text.Json.Serialization;

namespace ForecastService.Core.Scoring;

/// <summary>How corrected forecasts fared against their baseline. Errors are on standardised values; shares run from 0 to 1.</summary>
/// <param name="Ndr">The share of cells whose mean loss is no worse than the baseline's.</param>
/// <param name="Active">The share of cells that were corrected.</param>
/// <param name="Gain">The share of the baseline's loss that the correction removed.</param>
/// <param name="Coverage">By interval level, the share of actuals that fell inside.</param>
/// <param name="Variables">Each variable's errors in its own units.</param>
public record Score(
    long Windows,
    Errors Baseline,
    Errors Corrected,
    double Ndr,
    double Active,
    double Gain,
    WorstVariable WorstVariable,
    IReadOnlyDictionary<string, double> Coverage,
    IReadOnlyList<VariableScore> Variables)
{
    /// <summary>The sums behind <see cref="Variables"/>, for a <see cref="Summary"/>. They are not stored.</summary>
    [JsonIgnore]
    public IReadOnlyList<(string Name, LossTotals Totals)> Totals { get; init; } = [];
}

/// <param name="Nrmse">RMSE over the actuals' mean size; null if all are zero.</param>
/// <param name="Mape">A share, over the actuals that are not zero; null if all are.</param>
/// <param name="Smape">A share from 0 to 2.</param>
public sealed record Errors(double Mse, double Mae, double Rmse, double? Nrmse, double? Mape, double Smape)
{
    /// <summary>The mean loss as a quantile, summed over the quantiles of a set. Only where the forecast is judged so.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Pinball { get; init; }
}

/// <summary>The variable with the highest ratio of corrected loss to baseline loss.</summary>
public sealed record WorstVariable(string Name, double Ratio);

public sealed record VariableScore(string Name, long Values, Errors Baseline, Errors Corrected);
