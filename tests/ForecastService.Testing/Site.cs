using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;
using ForecastService.Core.Streams.State;
using Xunit;

namespace ForecastService.Testing;

/// <summary>
/// A stream of one hourly variable, with a forecast every horizon that brings the actuals since the last. It keeps its own totals, and
/// checks the bound at every call.
/// </summary>
public sealed class Site
{
    private readonly Random random;
    private readonly KeptStream kept;
    private readonly Dictionary<int, (double True, double Measured)> actuals = [];
    private StreamArchive archive;
    private double baselineLoss, loss;

    public Site(int seed, Loss loss, int horizon, int delay = 0)
    {
        (random, Row) = (new Random(seed), delay);
        kept = new KeptStream(new StreamSettings { Variables = ["a"], Horizon = horizon, Frequency = "PT1H", Delay = delay, Loss = loss });
        archive = kept.Open();
    }

    public ForecastStream Stream => archive.Stream;

    /// <summary>The row at which the next forecast starts.</summary>
    public int Row { get; set; }

    /// <summary>By row, what is forecast. The actual is that, the bias and the noise, and both are then multiplied by the unit.</summary>
    public Func<int, double> Plan { get; set; } = row => 1000 + 200 * double.SinPi(row / 12.0);

    public double Bias { get; set; } = 50;

    public double Noise { get; set; } = 10;

    public double Unit { get; set; } = 1;

    /// <summary>Gives what is reported in place of a row's actual.</summary>
    public Func<int, double, double> Meter { get; set; } = (_, actual) => actual;

    /// <summary>May send other requests first, and gives the one to send.</summary>
    public Func<ForecastRequest, ForecastRequest> Before { get; set; } = request => request;

    public List<string> Warnings { get; } = [];

    public static Dictionary<string, double[]> Table(IEnumerable<double> values) => new() { ["a"] = [.. values] };

    public static string Time(int row) => Made.Hours.Format(Made.Start + row);

    /// <returns>The mean correction of each forecast, over the unit.</returns>
    public double[] Run(int forecasts) => [.. Enumerable.Range(0, forecasts).Select(_ => Next())];

    public Forecast Send(ForecastRequest request)
    {
        Forecast forecast = Check(Stream.Issue(request)).Forecast;
        Assert.All(forecast.Values[0], value => Assert.True(double.IsFinite(value)));
        return forecast;
    }

    /// <summary>Sends the true actuals of some rows.</summary>
    public void Revise(int from, int to)
    {
        for (int row = from; row < to; row++)
            actuals[row] = (actuals[row].True, actuals[row].True);
        Check(Stream.Report(Table(Enumerable.Range(from, to - from).Select(row => actuals[row].True)), Time(to - 1)));
    }

    public void Restart()
    {
        kept.Save(archive);
        archive = kept.Open();
    }

    private double Next()
    {
        var (horizon, known) = (Stream.Settings.Horizon, Row - Stream.Settings.Delay);
        for (int row = Row; row < Row + horizon; row++)
        {
            double actual = Unit * (Plan(row) + Bias + Noise * random.Gauss());
            actuals[row] = (actual, Meter(row, actual));
        }

        Forecast forecast = Send(Before(new ForecastRequest
        {
            Series = Table(Enumerable.Range(known - horizon, horizon).Select(row => actuals.GetValueOrDefault(row, (0, double.NaN)).Measured)),
            End = Time(known - 1),
            Baseline = Table(Enumerable.Range(Row, horizon).Select(row => Unit * Plan(row))),
            Levels = [90],
        }));
        Row += horizon;
        return (forecast.Values[0].Average() - forecast.Baseline[0].Average()) / Unit;
    }

    private StreamUpdate Check(StreamUpdate update)
    {
        Warnings.AddRange(update.Warnings);
        foreach (Settlement value in update.Settlements.Where(value => value.Kind == SettlementKind.Settled))
        {
            baselineLoss += Stream.Settings.Loss.Of(value.Actual - value.Baseline);
            loss += Stream.Settings.Loss.Of(value.Actual - value.Served);
        }

        Assert.InRange(loss, 0, 1.05 * baselineLoss * (1 + 1e-9));
        return update;
    }
}
