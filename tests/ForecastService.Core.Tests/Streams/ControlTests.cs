using ForecastService.Core.Correction;
using ForecastService.Core.Faults;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;

namespace ForecastService.Core.Tests.Streams;

/// <summary>Caps, locks, pauses and reasons, on two products that are planned at 130 and sell 100.</summary>
public class ControlTests
{
    private readonly Planner planner = New();

    public ControlTests() => planner.Run(20);

    [Fact]
    public void A_cap_and_a_lock_limit_corrections_and_the_parts_of_each_change_add_up()
    {
        planner.Stream.Change(
            new StreamChange { Cap = new Dictionary<string, CorrectionCap> { ["*"] = new(5, IsShare: true), ["p1"] = new(2, IsShare: false) } });

        Forecast forecast =
            planner.Run(1, request => request with { Locked = new Dictionary<string, double[]> { ["p0"] = [0, 1, 0] } })[0].Forecast;

        Assert.Equal([[123.5, 130, 123.5], [128, 128, 128]], forecast.Values);
        Assert.All(forecast.Reasons.Index(), own =>
            Assert.Equal(forecast.Values[own.Index].Select(value => value - 130),
                Made.Column(3, h => own.Item.Parts.Sum(part => part.Change[h])), (a, b) => Math.Abs(a - b) < 1e-9));
        Assert.Contains(forecast.Reasons[0].Parts, part => part.Part == Part.Lock);
    }

    [Fact]
    public void A_paused_stream_shows_what_it_would_have_served_and_gained()
    {
        Planner running = New();
        running.Run(20);
        planner.Stream.Change(new StreamChange { Paused = true });

        Forecast paused = planner.Run(6)[^1].Forecast;

        Assert.Equal(paused.Baseline, paused.Values);
        Assert.Equal(running.Run(6)[^1].Forecast.Values, paused.Shadow);
        Assert.InRange(planner.Stream.Shadow.Gain, 0.7, 1);
    }

    [Fact]
    public void A_tolerance_can_only_be_lowered_and_gives_up_what_the_higher_one_earned()
    {
        VariableStatus before = planner.Stream.Variables[0];

        Assert.Equal(
            "tolerance", Assert.Throws<InputException>(() => planner.Stream.Change(new StreamChange { Tolerance = 0.1 })).Faults[0].Field);
        planner.Stream.Change(new StreamChange { Tolerance = 0.01 });

        Assert.Equal(before.Balance - 0.04 * before.BaselineLoss, planner.Stream.Variables[0].Balance, 1e-6);
        Assert.Equal(1.01 * before.BaselineLoss, planner.Stream.Variables[0].Ceiling, 1e-6);
    }

    [Fact]
    public void Limits_and_rivals_can_be_changed_while_forecasts_are_open()
    {
        planner.Stream.Change(new StreamChange { Min = new Dictionary<string, double> { ["p0"] = 120 }, Rivals = ["vendor"] });
        ForecastRequest WithRival(ForecastRequest request) =>
            request with { Rivals = new Dictionary<string, IReadOnlyDictionary<string, double[]>> { ["vendor"] = request.Baseline } };
        planner.Run(3, WithRival);
        planner.Stream.Change(new StreamChange { Rivals = ["other", "vendor"] });

        Forecast forecast = planner.Run(3, WithRival)[^1].Forecast;

        Assert.Equal([120, 120, 120], forecast.Values[0]);
        Assert.Equal(("vendor", 3), planner.Stream.Variables[0].Rivals.Select(rival => (rival.Name, rival.Values)).Single());
    }

    private static Planner New()
    {
        var random = new Random(1);
        return new Planner(Planner.Settings(2) with { Loss = Loss.Mae }, (_, _) => 100 + 3 * random.Gauss(), (_, _) => 130);
    }
}
