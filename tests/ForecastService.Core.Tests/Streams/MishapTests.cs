using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;

namespace ForecastService.Core.Tests.Streams;

public class MishapTests
{
    [Fact]
    public void Through_any_mixture_of_mishaps_the_bound_holds_replies_are_finite_and_a_steady_bias_is_corrected_again() =>
        Assert.All(Enumerable.Range(0, 60), seed => Assert.True(Mishaps.RecoversFromAMixture(seed)));

    [Fact]
    public void A_fault_of_any_length_and_size_brings_no_absurd_forecast_and_once_revised_is_over_in_ten_horizons() =>
        Assert.All(Enumerable.Range(0, 120), seed =>
        {
            var (horizons, largest) = Mishaps.AfterAFault(seed, isRevised: seed < 84);

            Assert.InRange(horizons, 0, seed < 84 ? 10 : 39);
            Assert.InRange(largest, 0, 150);
        });

    [Fact]
    public void A_revision_takes_back_what_the_first_report_taught_and_earned()
    {
        Site sound = new(1, Loss.Mse, horizon: 6), faulty = new(1, Loss.Mse, horizon: 6);
        double Funds(Site site) => site.Stream.Variables[0].Balance + site.Stream.Variables[0].Held;
        Array.ForEach([sound, faulty], site => site.Run(12));
        faulty.Stream.Report(Site.Table(Enumerable.Range(66, 6).Select(row => faulty.Plan(row) + 200)), Site.Time(71));
        sound.Revise(66, 72);
        Assert.True(Funds(faulty) > 1.2 * Funds(sound));

        faulty.Revise(66, 72);

        Assert.Equal(1, Funds(faulty) / Funds(sound), 1e-9);
        Assert.Equal(sound.Run(30)[^1], faulty.Run(30)[^1], 2.0);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-1000)]
    [InlineData(273)]
    public void Where_a_unit_has_its_zero_changes_no_judgement(double zero)
    {
        var site = new Site(1, Loss.Mse, horizon: 24) { Bias = 2, Noise = 2 };
        site.Plan = row => zero + 4 + 10 * double.SinPi(row / 500.0) + 4 * double.SinPi(row / 12.0) - (row / 24 == 50 ? 12 : 0);

        double[] corrections = site.Run(70);

        Assert.DoesNotContain(site.Warnings, warning => warning.Contains("scale"));
        Assert.InRange(corrections[^10..].Average(), 1.5, 2.5);
    }

    [Fact]
    public void A_stuck_meter_is_named_and_teaches_nothing()
    {
        var site = new Site(1, Loss.Mse, horizon: 24);
        site.Run(40);
        site.Meter = (_, _) => 1117;

        double[] corrections = site.Run(12);

        Assert.Contains(site.Warnings, warning => warning.Contains("stuck"));
        Assert.True(site.Stream.Variables[0].Stuck);
        Assert.All(corrections, correction => Assert.InRange(correction, 40, 60));
        site.Meter = (_, actual) => actual;
        Assert.InRange(site.Run(4)[^1], 35, 60);
        Assert.False(site.Stream.Variables[0].Stuck);
    }

    [Fact]
    public void A_shop_that_is_closed_at_weekends_keeps_its_firewall_open()
    {
        static bool IsClosed(int row) => row / 24 % 7 >= 5;
        var site = new Site(
            1, Loss.Mse, horizon: 24)
        { Plan = row => IsClosed(row) ? 0 : 1000, Meter = (row, actual) => IsClosed(row) ? 0 : actual };
        site.Run(42);

        Assert.All(Enumerable.Range(0, 14), day =>
        {
            Assert.InRange(site.Run(1)[0], day % 7 >= 5 ? 0 : 10, day % 7 >= 5 ? 0 : 70);
            Assert.Equal(FirewallState.Open, site.Stream.Variables[0].Firewall);
        });
    }

    [Fact]
    public void A_negative_actual_that_is_revised_leaves_the_floor_at_zero()
    {
        var site = new Site(1, Loss.Mae, horizon: 6) { Plan = row => row % 6 == 0 && row > 300 ? 5 : 100, Bias = -40, Noise = 1 };
        site.Meter = (row, actual) => row == 200 ? -1 : Math.Max(0, actual);
        site.Run(35);
        site.Revise(200, 201);
        site.Before = request =>
        {
            Assert.All(site.Send(request).Values[0], value => Assert.True(value >= 0));
            return request with { Replace = true };
        };

        Assert.True(site.Run(40)[^1] < -20);
    }

    [Fact]
    public void A_start_that_leaves_the_rhythm_is_pointed_out()
    {
        var site = new Site(1, Loss.Mse, horizon: 24, delay: 24);
        site.Run(12);
        site.Warnings.Clear();
        site.Before = request => request with { End = Site.Time(site.Row - 28), Series = Site.Table(request.Series["a"][..^3]) };

        site.Run(1);

        Assert.Contains("every 24 steps", Assert.Single(site.Warnings));
    }
}
