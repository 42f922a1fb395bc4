using CsCheck;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;

namespace ForecastService.Core.Tests.Streams;

public class AdversaryTests
{
    private const int Horizon = 4, Rounds = 220, Lure = 60;

    private static readonly Gen<Game> Games = Gen.Select(
        Gen.Int, Gen.OneOf(Loss.Mse, Loss.Mae, Loss.Quantile(0.1), Loss.Quantile(0.8)), Gen.Double[0.01, 0.3], Gen.Int[1, Horizon], (seed, loss, tolerance, stride) => new Game(seed, loss, tolerance, stride));

    [Fact]
    public void No_choice_of_actuals_takes_a_variable_past_its_ceiling() => Games.Sample(game =>
    {
        var (worst, corrected) = Play(game, game.Tolerance);

        Assert.InRange(worst, 0, (1 + game.Tolerance) * (1 + 1e-9));
        Assert.True(corrected > 0, "The stream never corrected, so nothing was put to the test.");
    }, seed: "0N0XIzNsQ0O2", iter: 100, threads: 1);

    [Fact]
    public void The_same_opponent_breaks_the_ceiling_once_the_budget_cannot_bind()
    {
        var game = new Game(Seed: 1, Loss.Mse, Tolerance: 0.01, Stride: 1);

        Assert.True(Play(game, tolerance: 100).Worst > 1 + game.Tolerance);
    }

    /// <summary>
    /// The baseline is always 0. The opponent lures the stream with a steady bias, and then, having seen
    /// the open corrections, picks each actual that hurts most against the game's ceiling. Some come late, twice, revised or never.
    /// </summary>
    /// <returns>The highest ratio of the two losses at any moment, kept apart from the stream's own ledger.</returns>
    private static (double Worst, int Corrected) Play(Game game, double tolerance)
    {
        var random = new Random(game.Seed);
        var stream = new ForecastStream(new StreamSettings { Variables = ["a"], Horizon = Horizon, Frequency = "step", Tolerance = tolerance, Loss = game.Loss });
        Dictionary<long, List<double>> served = [];
        List<long> waiting = [];
        var (baseline, loss, worst, corrected) = (0.0, 0.0, 0.0, 0);
        void Report(long at, double actual) => stream.Report(new Dictionary<string, double[]> { ["a"] = [actual] }, $"{at}");

        for (long start = 0; start < Rounds * game.Stride; start += game.Stride)
        {
            var request = new ForecastRequest { Series = new Dictionary<string, double[]>(), Start = $"{start}", Baseline = new Dictionary<string, double[]> { ["a"] = new double[Horizon] } };
            foreach (var (h, value) in stream.Issue(request).Forecast.Values[0].Index())
            {
                (served[start + h] = served.GetValueOrDefault(start + h, [])).Add(value);
                corrected += value == 0 ? 0 : 1;
            }
            waiting.AddRange(Enumerable.Range(0, game.Stride).Select(h => start + h).Where(_ => random.Next(20) > 0));
            foreach (long at in waiting.Where(at => at < start - 8 || random.Next(4) > 0).OrderBy(_ => random.Next()).ToArray())
            {
                double correction = served[at].Average();
                double actual = start < Lure * game.Stride || correction == 0 ? (start % 90 < 45 || start < Lure * game.Stride ? 1 : -1) * (1 + 0.3 * random.Gauss())
                    : game.Loss == Loss.Mse ? -correction / Math.Sqrt(game.Tolerance) : -1e-3 * correction;
                Report(at, actual);
                if (random.Next(5) == 0)
                    Report(at, random.Next(2) == 0 ? actual : actual + 1);
                waiting.Remove(at);
                (baseline, loss) = (baseline + served[at].Count * game.Loss.Of(actual), loss + served[at].Sum(value => game.Loss.Of(actual - value)));
                worst = Math.Max(worst, loss / baseline);
                Assert.Equal(1, stream.Variables[0].Loss / loss, 1e-9);
            }
        }
        return (worst, corrected);
    }

    private sealed record Game(int Seed, Loss Loss, double Tolerance, int Stride);
}
