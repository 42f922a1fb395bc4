namespace ForecastService.Core.Scoring;

/// <summary>Running sums of the baseline's and the corrected forecast's errors.</summary>
public record struct LossTotals(
    long Count, long Changed, double BaselineSquared, double BaselineAbsolute, double CorrectedSquared, double CorrectedAbsolute)
{
    public readonly double Baseline(Loss loss) => loss == Loss.Mse ? BaselineSquared : BaselineAbsolute;

    public readonly double Corrected(Loss loss) => loss == Loss.Mse ? CorrectedSquared : CorrectedAbsolute;

    public void Add(double actual, double baseline, double corrected)
    {
        double before = actual - baseline, after = actual - corrected;
        Count++;
        Changed += corrected != baseline ? 1 : 0;
        BaselineSquared += before * before;
        BaselineAbsolute += Math.Abs(before);
        CorrectedSquared += after * after;
        CorrectedAbsolute += Math.Abs(after);
    }

    /// <summary>Adds other totals, whose errors are first divided by <paramref name="scale"/>.</summary>
    public void Add(in LossTotals other, double scale = 1)
    {
        Count += other.Count;
        Changed += other.Changed;
        BaselineSquared += other.BaselineSquared / scale / scale;
        BaselineAbsolute += other.BaselineAbsolute / scale;
        CorrectedSquared += other.CorrectedSquared / scale / scale;
        CorrectedAbsolute += other.CorrectedAbsolute / scale;
    }
}
