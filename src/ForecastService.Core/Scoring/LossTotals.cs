namespace ForecastService.Core.Scoring;

/// <summary>Running sums of one forecast's errors.</summary>
/// <param name="Relative">Of errors over their actuals, where those are not zero.</param>
/// <param name="Symmetric">Of errors over the mean size of actual and forecast; 0 where both are zero.</param>
/// <param name="Pinball">Of the loss of each of its quantiles; 0 unless it is judged as one or more.</param>
public readonly record struct ErrorSums(double Squared, double Absolute, double Relative, double Symmetric, double Pinball)
{
    /// <summary>An actual near zero would otherwise make the sum infinite.</summary>
    private const double LargestRelative = 1e12;

    /// <summary>Sums in which only one loss is known, and which answer to any with it.</summary>
    public static ErrorSums OfLoss(double total) => new(total, total, 0, 0, total);

    public ErrorSums Plus(double actual, double forecast, double pinball)
    {
        double error = Math.Abs(actual - forecast), size = Math.Abs(actual);
        return new(
            Squared + error * error,
            Absolute + error,
            Relative + (size == 0 ? 0 : Math.Min(error / size, LargestRelative)),
            Symmetric + (error == 0 ? 0 : 2 * error / (size + Math.Abs(forecast))),
            Pinball + pinball);
    }

    public ErrorSums Plus(in ErrorSums other, double scale) =>
        new(Squared + other.Squared / scale / scale, Absolute + other.Absolute / scale,
            Relative + other.Relative, Symmetric + other.Symmetric, Pinball + other.Pinball / scale);
}

/// <summary>
/// Which way forecasts lean, and what the corrections risked. It has its own count and size, as a stream that an earlier release
/// began has these sums only since the upgrade.
/// </summary>
/// <param name="Worse">How many values had a higher loss once corrected.</param>
/// <param name="Size">The sum of the actuals' sizes.</param>
/// <param name="Before">The sum of the baseline less the actual, and <paramref name="After"/> that of the corrected forecast.</param>
/// <param name="Largest">The correction of the largest size.</param>
public readonly record struct BiasSums(long Count, long Worse, double Size, double Before, double After, double Largest)
{
    public BiasSums Plus(in BiasSums other, double scale = 1) => new(
        Count + other.Count, Worse + other.Worse, Size + other.Size / scale, Before + other.Before / scale, After + other.After / scale,
        Math.MaxMagnitude(Largest, other.Largest / scale));
}

/// <summary>Running sums of the baseline's and the corrected forecast's errors. The order of the fields is a stored format.</summary>
/// <param name="NonZero">How many actuals were not zero.</param>
/// <param name="Size">The sum of the actuals' sizes.</param>
public record struct LossTotals(long Count, long Changed, long NonZero, double Size, ErrorSums Before, ErrorSums After, BiasSums Bias)
{
    /// <summary>JSON has no infinity, so harm to a baseline without any loss is reported as this ratio.</summary>
    private const double LargestRatio = 1e12;

    public readonly double Baseline(Loss loss) => loss.Total(Before);

    public readonly double Corrected(Loss loss) => loss.Total(After);

    public readonly double Ratio(Loss loss) =>
        Corrected(loss) == Baseline(loss) ? 1 : Math.Min(Corrected(loss) / Baseline(loss), LargestRatio);

    public void Add(double actual, double baseline, double corrected, Loss loss) =>
        Add(actual, baseline, corrected, loss, loss.Of(actual - baseline), loss.Of(actual - corrected));

    /// <summary>For a set of quantiles, the forecasts are the middle one's, and the losses are summed over all.</summary>
    public void Add(double actual, double baseline, double corrected, Loss loss, double baselineLoss, double correctedLoss)
    {
        bool isPinball = loss is PinballLoss;
        Count++;
        Changed += corrected != baseline || correctedLoss != baselineLoss ? 1 : 0;
        NonZero += actual != 0 ? 1 : 0;
        Size += Math.Abs(actual);
        Before = Before.Plus(actual, baseline, isPinball ? baselineLoss : 0);
        After = After.Plus(actual, corrected, isPinball ? correctedLoss : 0);
        Bias = Bias.Plus(new BiasSums(
            1, correctedLoss > baselineLoss ? 1 : 0, Math.Abs(actual), baseline - actual, corrected - actual, corrected - baseline));
    }

    /// <summary>Adds other totals, whose errors are first divided by <paramref name="scale"/>.</summary>
    public void Add(in LossTotals other, double scale = 1)
    {
        Count += other.Count;
        Changed += other.Changed;
        NonZero += other.NonZero;
        Size += other.Size / scale;
        Before = Before.Plus(other.Before, scale);
        After = After.Plus(other.After, scale);
        Bias = Bias.Plus(other.Bias, scale);
    }

    public readonly Errors Mean(ErrorSums sums)
    {
        double rmse = Math.Sqrt(sums.Squared / Count), nrmse = rmse * Count / Size;
        double? mape = NonZero > 0 ? sums.Relative / NonZero : null;
        return new Errors(sums.Squared / Count, sums.Absolute / Count, rmse, double.IsFinite(nrmse) ? nrmse : null, mape, sums.Symmetric / Count)
        {
            Pinball = Before.Pinball + After.Pinball > 0 ? sums.Pinball / Count : null,
        };
    }
}
