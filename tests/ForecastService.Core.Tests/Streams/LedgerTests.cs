using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;

namespace ForecastService.Core.Tests.Streams;

/// <summary>Random calls to a stream, beside a plain model of its ledgers.</summary>
public class LedgerTests
{
    private const int Horizon = 4, Expiry = 6;

    private readonly Dictionary<(string Name, long Start, long Time), (double Baseline, double Served, double Tolerance)> open = [];
    private readonly Dictionary<string, (double Baseline, double Served)> totals = new() { ["a"] = default, ["b"] = default };
    private readonly HashSet<(string, long)> reported = [];
    private readonly HashSet<SettlementKind> seen = [];
    private ForecastStream stream;
    private long clock;
    private int corrected;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 24)];

    [Theory, MemberData(nameof(Seeds))]
    public void Held_is_the_open_holds_nothing_is_gained_without_a_settlement_and_the_bound_holds(int seed)
    {
        var random = new Random(seed);
        Loss loss = (seed % 3) switch { 0 => Loss.Mse, 1 => Loss.Mae, _ => Loss.Quantile(0.8) };
        stream = new(new StreamSettings
        {
            Variables = ["a", "b"],
            Horizon = Horizon,
            Frequency = "step",
            ExpireAfter = Expiry,
            Loss = loss,
            Tolerance = 0.1
        });
        static double Plan(long time) => 100 + 10 * Math.Sin(time);
        long start = 0;
        for (int call = 0; call < 900; call++)
        {
            double[] funds = [.. stream.Variables.Select(own => own.Balance + own.Held)];
            string[] names = [.. stream.Settings.Live().Variables.Where(name => name == "a" || random.Next(5) > 0)];
            HashSet<string> settled = [];
            int choice = random.Next(100);
            if (choice < 45 || start == 0)
            {
                // The earliest forecast that no actual has reached may be largely expired.
                long? again = choice < 10
                    ? open.Keys.Where(key => key.Name == "a" && key.Start > (stream.LatestActual ?? 0)).Min(key => (long?)key.Start)
                    : null;
                start += again is null ? random.Next(1, Horizon + 1) : 0;
                Issue(again ?? start, names.Where(name => again is null || name == "a"), time => Plan(time) + random.NextDouble(), call < 30);
            }
            else if (choice < 96 && call % 150 < 130)
            {
                for (long time = Math.Max(1, start - random.Next(1, Expiry + 3)); time < start; time++)
                    settled.UnionWith(
                        names.Where(name => random.Next(4) > 0 && Report(name, time, Plan(time) + (call < 600 ? 8 : -8) + random.Gauss())));
            }
            else if (choice >= 96)
            {
                stream.Change(choice switch
                {
                    96 => new() { Paused = !stream.IsPaused && random.Next(3) == 0 },
                    97 => stream.Settings.Retired.Count > 0 ? new() { Add = ["b"] } : new() { Retire = ["b"] },
                    98 => new() { Tolerance = 0.95 * stream.Settings.Tolerance },
                    _ => new() { Paused = false },
                });
            }

            foreach (var (variable, before) in stream.Variables.Zip(funds))
                Check(variable, settled.Contains(variable.Name) ? double.PositiveInfinity : before);
        }

        Assert.Equal(4, seen.Count);
        Assert.True(corrected > 100, "The stream hardly corrected, so little was put to the test.");
    }

    private void Issue(long start, IEnumerable<string> names, Func<long, double> plan, bool isHistory)
    {
        var request = new ForecastRequest
        {
            Series = new Dictionary<string, double[]>(),
            Start = $"{start}",
            Baseline = names.ToDictionary(name => name, _ => Made.Column(Horizon, h => plan(start + h))),
            Replace = true,
        };
        Forecast forecast = Note(stream.Issue(request, serving: isHistory ? Serving.History : Serving.Corrected)).Forecast;
        foreach (var (v, name) in forecast.Variables.Index())
        {
            for (int h = 0; h < Horizon; h++)
                open[(name, start, start + h)] = (forecast.Baseline[v][h], forecast.Values[v][h], stream.Settings.Tolerance);
            corrected += forecast.Values[v].SequenceEqual(forecast.Baseline[v]) ? 0 : 1;
        }

        Advance(start - 1);
    }

    /// <returns>Whether it settled a value.</returns>
    private bool Report(string name, long time, double actual)
    {
        Note(stream.Report(new Dictionary<string, double[]> { [name] = [actual] }, $"{time}"));
        Advance(time);
        var due = open.Where(value => (value.Key.Name, value.Key.Time) == (name, time)).ToList();
        foreach (var (key, (baseline, served, _)) in reported.Add((name, time)) ? due : [])
        {
            open.Remove(key);
            totals[name] = (totals[name].Baseline + stream.Settings.Loss.Of(actual - baseline),
                totals[name].Served + stream.Settings.Loss.Of(actual - served));
        }

        return due.Count > 0;
    }

    private void Advance(long time)
    {
        clock = Math.Max(clock, time);
        foreach (var key in open.Keys.Where(key => key.Time < clock - Expiry).ToArray())
            open.Remove(key);
    }

    private StreamUpdate Note(StreamUpdate update)
    {
        seen.UnionWith(update.Settlements.Select(value => value.Kind));
        return update;
    }

    private void Check(VariableStatus variable, double mostFunds)
    {
        double held = open.Where(value => value.Key.Name == variable.Name)
            .Sum(value => stream.Settings.Loss.Hold(value.Value.Served - value.Value.Baseline, value.Value.Tolerance));
        var (baseline, served) = totals[variable.Name];
        Assert.Equal(held, variable.Held, 1e-6);
        Assert.Equal(baseline, variable.BaselineLoss, 1e-6);
        Assert.Equal(served, variable.Loss, 1e-6);
        Assert.InRange(variable.Balance + variable.Held, 0, Math.Min(mostFunds, variable.Ceiling - served) + 1e-6);
        Assert.InRange(variable.Ceiling, baseline, 1.1 * baseline + 1e-6);
    }
}
