using System.Runtime.InteropServices;
using ForecastService.Core.Scoring;

namespace ForecastService.Core.Verdicts;

/// <summary>Sums, by lead, the absolute errors of the two naive forecasts, which know only what the forecast beside them knew.</summary>
internal sealed class NaiveTally(int season)
{
    private const string Last = "last", Seasonal = "season";

    private readonly Dictionary<int, Sums> leads = [];

    /// <param name="known">The variable's actuals from the file's first row, as far as they were known.</param>
    /// <param name="row">That of the forecast's first step.</param>
    public void Add(ScoredForecast scored, int v, ReadOnlySpan<double> known, int row, int firstLead)
    {
        int latest = known.Length - 1;
        while (latest >= 0 && double.IsNaN(known[latest]))
            latest--;
        for (int h = 0; latest >= 0 && h < scored.Forecast.Horizon; h++)
        {
            if (!scored.IsScored(v, h))
                continue;
            int earlier = row + h - (row + h - latest + season - 1) / season * season;
            double actual = scored.Actuals[v][h], seasonal = earlier >= 0 && !double.IsNaN(known[earlier]) ? known[earlier] : known[latest];
            CollectionsMarshal.GetValueRefOrAddDefault(leads, firstLead + h, out _) += new Sums(
                Math.Abs(actual),
                Math.Abs(actual - known[latest]),
                Math.Abs(actual - seasonal),
                Math.Abs(actual - scored.Forecast.Baseline[v][h]),
                Math.Abs(actual - scored.Forecast.Values[v][h]));
        }
    }

    public string BetterMethod() => All() is var all && all.Seasonal < all.Last ? Seasonal : Last;

    /// <param name="lead">Null for all.</param>
    public NaiveComparison? Compare(string method, int? lead)
    {
        Sums sums = lead is { } one ? leads.GetValueOrDefault(one) : All();
        double error = method == Last ? sums.Last : sums.Seasonal;
        return Comparison.Shares(error - sums.Baseline, error - sums.Corrected, sums.Size) is { } added
            ? new NaiveComparison(method, error / sums.Size, added)
            : null;
    }

    private Sums All() => leads.Values.Aggregate(default(Sums), (a, b) => a + b);

    private readonly record struct Sums(double Size, double Last, double Seasonal, double Baseline, double Corrected)
    {
        public static Sums operator +(Sums a, Sums b) =>
            new(a.Size + b.Size, a.Last + b.Last, a.Seasonal + b.Seasonal, a.Baseline + b.Baseline, a.Corrected + b.Corrected);
    }
}
