using ForecastService.Core.Forecasts;
using ForecastService.Core.Streams;

namespace ForecastService.Testing;

/// <summary>
/// A monthly stream of products <c>p0</c>, <c>p1</c> and so on. Each cycle brings last month's sales and a plan for three months.
/// </summary>
/// <param name="sold">By product and month.</param>
/// <param name="plan">The same. NaN leaves the product out of a cycle that starts then.</param>
public sealed class Planner(StreamSettings settings, Func<int, int, double> sold, Func<int, int, double> plan)
{
    private readonly Dictionary<(int, int), double> sales = [];

    public ForecastStream Stream { get; init; } = new(settings);

    public int Products { get; init; } = settings.Variables.Count(name => name[0] == 'p');

    /// <summary>The first month of the next cycle.</summary>
    public int Month { get; private set; }

    public static StreamSettings Settings(int products) =>
        new() { Variables = [.. Enumerable.Range(0, products).Select(p => $"p{p}")], Horizon = 3, Frequency = "P1M" };

    public double Sold(int product, int month) =>
        sales.TryGetValue((product, month), out double known) ? known : sales[(product, month)] = sold(product, month);

    public ForecastRequest Request()
    {
        int month = Month++;
        Dictionary<string, double[]> Table(Func<int, double[]> values) =>
            Enumerable.Range(0, Products).Where(p => !double.IsNaN(plan(p, month))).ToDictionary(p => $"p{p}", values);
        return new ForecastRequest
        {
            Series = Table(p => [Sold(p, month - 1)]),
            End = MadePlans.Month(month - 1),
            Baseline = Table(p => Made.Column(3, h => plan(p, month + h))),
        };
    }

    public StreamUpdate[] Run(int cycles, Func<ForecastRequest, ForecastRequest> change = null) =>
        [.. Enumerable.Range(0, cycles).Select(_ => Stream.Issue((change ?? (request => request))(Request())))];

    /// <summary>The share of the summed loss that some cycles' corrections removed.</summary>
    public static double Gain(IEnumerable<StreamUpdate> updates)
    {
        Settlement[] values = [.. updates.SelectMany(update => update.Settlements).Where(value => value.Kind == SettlementKind.Settled)];
        return 1 - values.Sum(value => value.Loss) / values.Sum(value => value.BaselineLoss);
    }
}
