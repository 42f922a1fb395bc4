namespace ForecastService.Core.Streams.Ledgers;

/// <summary>Neumaier's compensated sum: a huge term that is later taken back leaves the small ones as they were.</summary>
internal static class ExactSums
{
    public static double Total(this Stored.Sum sum) => sum.Rounded + sum.Rest;

    public static void Add(this Stored.Sum sum, double term)
    {
        double next = sum.Rounded + term;
        sum.Rest += Math.Abs(sum.Rounded) >= Math.Abs(term) ? sum.Rounded - next + term : term - next + sum.Rounded;
        sum.Rounded = next;
    }
}
