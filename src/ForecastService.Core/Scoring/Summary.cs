using System.Text.Json.Serialization;

namespace ForecastService.Core.Scoring;

/// <summary>One measure of the forecasts as they came, and as they were served.</summary>
public sealed record BeforeAfter(double Baseline, double Corrected)
{
    /// <summary>Of a loss: the share of it that the correction removed.</summary>
    public double Gain() => 1 - new LossTotals { Before = ErrorSums.OfLoss(Baseline), After = ErrorSums.OfLoss(Corrected) }.Ratio(Loss.Mae);
}

/// <summary>Corrected forecasts beside their baseline, in their own units. Shares run from 0 to 1.</summary>
public record Comparison
{
    /// <summary>How many values have met their actual.</summary>
    [JsonPropertyOrder(-1)]
    public long Values { get; init; }

    /// <summary>The share of the total error that the correction removed.</summary>
    [JsonPropertyOrder(-1)]
    public double Gain { get; init; }

    /// <summary>The loss, summed over all values.</summary>
    [JsonPropertyOrder(-1)]
    public BeforeAfter Error { get; init; } = new(0, 0);

    /// <summary>The sum of the errors' sizes over that of the actuals'; null if all actuals are zero.</summary>
    [JsonPropertyOrder(-1)]
    public BeforeAfter? Wape { get; init; }

    /// <summary>The sum of the forecasts less the actuals, over that of the actuals' sizes; null if all actuals are zero.</summary>
    [JsonPropertyOrder(-1)]
    public BeforeAfter? Bias { get; init; }

    /// <summary>The share of values whose loss the correction raised.</summary>
    [JsonPropertyOrder(-1)]
    public double WorseShare { get; init; }

    /// <summary>The share of values that the correction changed.</summary>
    [JsonPropertyOrder(-1)]
    public double ChangedShare { get; init; }

    /// <param name="totals">Of at least one value.</param>
    public static T Of<T>(in LossTotals totals, Loss loss)
        where T : Comparison, new() => new()
        {
            Values = totals.Count,
            Gain = 1 - totals.Ratio(loss),
            Error = new(totals.Baseline(loss), totals.Corrected(loss)),
            Wape = Shares(totals.Before.Absolute, totals.After.Absolute, totals.Size),
            Bias = Shares(totals.Bias.Before, totals.Bias.After, totals.Bias.Size),
            WorseShare = (double)totals.Bias.Worse / Math.Max(1, totals.Bias.Count),
            ChangedShare = (double)totals.Changed / totals.Count,
        };

    internal static BeforeAfter? Shares(double before, double after, double whole) =>
        double.IsFinite(before / whole + after / whole) ? new(before / whole, after / whole) : null;
}

/// <summary>The verdict on some variables' forecasts. Anyone can work it out again from the forecasts and their actuals.</summary>
public record Summary : Comparison
{
    /// <summary>One variable dominates if it has so much of the error, and so many times its even share.</summary>
    private const double DominantShare = 0.25, DominantMultiple = 1.5;

    public LargestCorrection LargestCorrection { get; init; } = new(0, null);

    /// <summary>The median of the variables' own gains; null where there is only one.</summary>
    public double? TypicalGain { get; init; }

    /// <summary>The variable that has far more than its share of the baseline's error, if one has.</summary>
    public DominantVariable? Dominant { get; init; }

    /// <param name="variables">Without the totals, which would count their parts' errors again.</param>
    /// <returns>Null if no value has met its actual.</returns>
    public static Summary? Of(IEnumerable<(string Name, LossTotals Totals)> variables, Loss loss) => Of<Summary>(variables, loss);

    /// <inheritdoc cref="Of(IEnumerable{ValueTuple{string, LossTotals}}, Loss)"/>
    public static T? Of<T>(IEnumerable<(string Name, LossTotals Totals)> variables, Loss loss)
        where T : Summary, new()
    {
        LossTotals all = default;
        List<double> gains = [];
        (string? Name, double Size) largest = default, heaviest = default;
        foreach (var (name, totals) in variables.Where(variable => variable.Totals.Count > 0))
        {
            all.Add(totals);
            gains.Add(1 - totals.Ratio(loss));
            largest = Math.Abs(totals.Bias.Largest) > largest.Size ? (name, Math.Abs(totals.Bias.Largest)) : largest;
            heaviest = totals.Baseline(loss) > heaviest.Size ? (name, totals.Baseline(loss)) : heaviest;
        }

        if (gains.Count == 0)
            return null;
        gains.Sort();
        double share = heaviest.Size / all.Baseline(loss);
        return Of<T>(all, loss) with
        {
            LargestCorrection = new(largest.Size, largest.Name),
            TypicalGain = gains.Count > 1 ? (gains[(gains.Count - 1) / 2] + gains[gains.Count / 2]) / 2 : null,
            Dominant = share >= Math.Max(DominantShare, DominantMultiple / gains.Count) ? new(heaviest.Name!, share) : null,
        };
    }
}

/// <param name="Size">Up or down, in its variable's units.</param>
/// <param name="Variable">Null if nothing was corrected.</param>
public sealed record LargestCorrection(double Size, string? Variable);

/// <param name="Share">Of the baseline's total error.</param>
public sealed record DominantVariable(string Name, double Share);
