using ForecastService.Core.Faults;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Totals;

namespace ForecastService.UseCases.Ahead;

/// <summary>Gives totals a history, as the sums of their parts'.</summary>
internal static class SummedSeries
{
    /// <summary>A part that is up to so many steps behind the others is late. One that is further behind has ended.</summary>
    private const int MostLate = 2;

    /// <summary>The parts in their order, and then the totals. Series without totals stay as they are.</summary>
    /// <param name="warnings">Told where a total lacks values, or differs from the file's own figure for it.</param>
    public static Series Of(Series series, List<string>? warnings = null)
    {
        if (series.Totals is null)
            return series;
        Hierarchy hierarchy = Hierarchy.Of(series.Totals, series.Names, "--parent");
        var own = series.Names.Zip(series.Values).ToDictionary();
        string[] parts = [.. series.Names.Where(name => !hierarchy.IsTotal(name))];
        int last = parts.Max(name => Gaps.EndOfKnown(own[name]));
        double[][] sums = [.. hierarchy.Order.Select(total => Sum(hierarchy.LeavesOf(total).Select(leaf => own[leaf]), series.Rows, last))];
        warnings?.AddRange(Warnings([.. hierarchy.Order.Zip(sums)], own, last));
        return series with { Names = [.. parts, .. hierarchy.Order], Values = [.. parts.Select(name => own[name]), .. sums] };
    }

    public static bool HasEnded(double[] values, int last) => Gaps.EndOfKnown(values) < Math.Max(1, last - MostLate);

    private static double[] Sum(IEnumerable<double[]> parts, int rows, int last)
    {
        double[] sum = Gaps.Empty(rows);
        var lacks = new bool[rows];
        foreach (double[] part in parts)
        {
            for (int row = Gaps.FirstKnown(part), end = HasEnded(part, last) ? Gaps.EndOfKnown(part) : last; row < end; row++)
            {
                lacks[row] |= double.IsNaN(part[row]);
                sum[row] = lacks[row] ? double.NaN : double.IsNaN(sum[row]) ? part[row] : sum[row] + part[row];
            }
        }

        return sum;
    }

    private static IEnumerable<string> Warnings((string Name, double[] Sum)[] totals, Dictionary<string, double[]> own, int last)
    {
        string[] gappy = [.. totals
            .Where(total => !HasEnded(total.Sum, last) && total.Sum.AsSpan(Gaps.FirstKnown(total.Sum)..last).Contains(double.NaN))
            .Select(total => total.Name)];
        if (gappy.Length > 0)
            yield return $"Where a part has a gap, its totals have no value: {Wording.List(gappy)}.";

        static double Difference(double[] given, double[] sum) =>
            given.Zip(sum, (a, b) => Math.Abs(a - b)).Where(double.IsFinite).Sum() / given.Where(double.IsFinite).Sum(Math.Abs);
        var (name, share) = totals.Where(total => own.ContainsKey(total.Name))
            .Select(total => (total.Name, Share: Difference(own[total.Name], total.Sum))).DefaultIfEmpty().MaxBy(total => total.Share);
        if (share > 0.001)
            yield return $"The file's '{name}' differs from the sum of its parts by {Wording.Percent(share)}. The sum is what is forecast.";
    }
}
