using ForecastService.Core.Faults;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;
using ForecastService.Core.Streams.State;
using NodaTime;

namespace ForecastService.Core.Tests.Streams;

public class ForecastStreamTests
{
    private readonly ForecastStream stream = new(BiasedForecaster.Settings);

    [Fact]
    public void When_the_bias_flips_the_bound_holds_the_firewall_closes_and_the_gain_comes_back()
    {
        List<StreamUpdate> updates = [];
        // With a delay the flip does harm before the learner can see it.
        var stream = new ForecastStream(BiasedForecaster.Settings with { Delay = 6 });
        Replay replay = BiasedForecaster.Replay(600, flipAt: 300);
        foreach (StreamUpdate update in (replay with { Delay = 6, Windows = [.. replay.Windows.Skip(1)] }).Run(stream, null))
        {
            updates.Add(update);
            Assert.All(stream.Variables, variable => Assert.True(variable.Loss <= 1.05 * variable.BaselineLoss));
        }

        Assert.Contains(updates[300..310].SelectMany(update => update.Events), change => !change.IsOpen);
        Assert.All([updates[200..300], updates[500..]], period => Assert.InRange(Gain(period), 0.8, 1));
    }

    [Fact]
    public void Without_actuals_it_releases_its_holds_serves_the_baseline_and_says_why()
    {
        ForecastRequest[] requests = [.. BiasedForecaster.Replay(100).Requests()];
        Array.ForEach(requests[..60], request => stream.Issue(request));
        Assert.All(stream.Variables, variable => Assert.True(variable.Held > 0));

        Forecast last = requests[60..].Select(request => stream.Issue(request with { Series = new Dictionary<string, double[]>() }).Forecast).ToList()[^1];

        Assert.Equal(last.Baseline, last.Values);
        Assert.All(stream.Variables, variable => Assert.Equal((0, true), (variable.Held, variable.Reason.StartsWith("Actuals have stopped", StringComparison.Ordinal))));
    }

    [Fact]
    public void A_forecast_of_what_is_already_known_is_refused_and_changes_nothing()
    {
        ForecastRequest[] requests = [.. BiasedForecaster.Replay(5).Requests()];
        stream.Issue(requests[3]);
        byte[][] Stored() => [.. new StreamArchive(stream).Save(Guid.Empty).Written.Select(row => row.Bytes)];
        byte[][] before = Stored();

        Assert.Throws<ConflictException>(() => stream.Issue(requests[2]));
        Assert.Equal(before, Stored());
    }

    [Fact]
    public void A_local_day_of_23_or_25_hours_is_taken_and_its_corrections_follow_the_clock()
    {
        var stream = new ForecastStream(new StreamSettings { Variables = ["a"], Horizon = 24, Frequency = "PT1H", TimeZone = "Europe/Berlin", Loss = Loss.Mae });
        var (zone, random) = (DateTimeZoneProviders.Tzdb["Europe/Berlin"], new Random(1));
        double[] actuals = [];
        for (var day = new LocalDate(2024, 2, 1); day < new LocalDate(2024, 10, 29); day = day.PlusDays(1))
        {
            ZonedDateTime start = day.AtStartOfDayInZone(zone);
            int[] hours = [.. Enumerable.Range(0, 25).Select(h => start.PlusHours(h)).Where(time => time.Date == day).Select(time => time.Hour)];
            var request = new ForecastRequest
            {
                Series = Site.Table(actuals),
                End = start.PlusHours(-1).ToDateTimeOffset().ToString("yyyy-MM-ddTHH:mm:sszzz", null),
                Baseline = Site.Table(hours.Select(_ => 200.0)),
            };
            double[] served = stream.Issue(request).Forecast.Values[0];
            actuals = [.. hours.Select(hour => (hour is 8 or 9 ? 230 : 200) + 10 * random.Gauss())];
            if (hours.Length != 24)
                Assert.Equal([8, 9], hours.Where((_, h) => served[h] > 215));
        }

        Assert.Contains("1 to 24", Assert.Throws<InputException>(() =>
            stream.Issue(new ForecastRequest { Series = Site.Table([]), Start = "2024-10-29T00:00", Baseline = Site.Table(new double[25]) })).Faults[0].Remedy);
    }

    [Fact]
    public void Intervals_come_to_cover_their_level()
    {
        _ = BiasedForecaster.Replay(500).Run(stream, null).Count();

        Assert.InRange(stream.Score.Coverage["80"], 0.76, 0.86);
    }

    private static double Gain(List<StreamUpdate> period)
    {
        Settlement[] values = [.. period.SelectMany(update => update.Settlements)];
        return 1 - values.Sum(value => Math.Pow(value.Actual - value.Served, 2)) / values.Sum(value => Math.Pow(value.Actual - value.Baseline, 2));
    }
}
