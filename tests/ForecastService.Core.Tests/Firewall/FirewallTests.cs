using ForecastService.Core.Calendars;
using ForecastService.Core.Correction;
using ForecastService.Core.Feedback;
using ForecastService.Core.Firewall;
using ForecastService.Core.Models;
using ForecastService.Core.Scoring;
using ForecastService.Core.Windows;

namespace ForecastService.Core.Tests.Firewall;

public class FirewallTests
{
    private const int Horizon = 8;

    [Fact]
    public void A_proposer_of_pure_noise_stays_shut_out_in_nineteen_of_twenty_seeds()
    {
        int closed = Enumerable.Range(0, 20).Count(seed => Calibrate(Evidence(seed, random => (random.Gauss(), random.Gauss()))).ClosedBecause is not null);

        Assert.InRange(closed, 19, 20);
    }

    [Theory]
    [InlineData("mse")]
    [InlineData("mae")]
    public void A_proposal_of_twice_the_bias_gets_half_the_weight(string loss)
    {
        Calibration calibration = Calibrate(Evidence(1, random => (1 + 0.1 * random.Gauss(), 2)), Loss.Parse(loss));

        Assert.All(calibration.Thresholds.Weights[0], weight => Assert.Equal(0.5, weight, 0.03));
    }

    [Fact]
    public void A_proposal_of_the_wrong_sign_is_not_turned_round() =>
        Assert.NotNull(Calibrate(Evidence(1, random => (1 + random.Gauss(), -1))).ClosedBecause);

    [Fact]
    public void A_gain_under_one_percent_is_not_worth_opening_for() =>
        Assert.Contains("1%", Calibrate(Evidence(1, random => (0.07 + random.Gauss(), 0.07), windows: 20_000)).ClosedBecause);

    [Fact]
    public void Among_hundreds_of_variables_those_that_pass_by_luck_are_scaled_back()
    {
        // Errors and proposals are unrelated, and each keeps its value for a whole block, as on a short validation period.
        const int Targets = 300;
        var random = new Random(1);
        float[] Draw(double size) => [.. Made.Column(Targets, _ => size * random.Gauss()).Select(value => (float)value)];
        Observation[] evidence = [.. Enumerable.Range(0, 12).Select(row => new Observation(row, Draw(1), [Draw(1)]))];
        var calibrator = new Calibrator(["p"], ClipGates.Limits(1, [.. Enumerable.Repeat(10f, Targets)], 1), Targets, 1, Loss.Mse);

        float[] weights = (calibrator with { FixedMix = [1] }).Calibrate(evidence).Thresholds.Weights[0];

        // A weight w on such a proposal raises the expected loss by w².
        Assert.Contains(weights, weight => weight > 0);
        Assert.InRange(weights.Count(weight => weight * weight > 0.05), 0, 3);
    }

    [Fact]
    public void Too_little_evidence_closes_it_with_the_reason() =>
        Assert.Contains("too short", Calibrate(Evidence(1, _ => (1, 1), windows: 5)).ClosedBecause);

    [Fact]
    public void A_closed_cell_or_a_proposal_that_is_not_finite_gives_the_baseline_exactly()
    {
        var spec = new ModelSpec
        {
            Variables = [new Variable("a", 0, 10, false, false)],
            Targets = 1,
            Grid = new StepGrid(),
            Horizon = 3,
            Context = 1,
            Lookback = 0,
            Season = 1,
            Baseline = BaselineKinds.Outside,
            Loss = Loss.Mse,
        };
        var thresholds = new Thresholds(["p"], [[0, 1, 0.5f]], [[9, 9, 2]]);

        var draft = new Draft(0, [[1 / 3.0, 1 / 7.0, 100]], [[5, float.NaN, 50]]);
        var model = ModelProposals.Of(new Timeline(spec, Made.Hourly([0])), draft, target: 0, start: 0, thresholds, FeedbackHistory.None);
        double[] forecast = Trace.Frozen(draft.Baseline[0], model, default).Values;

        Assert.Equal([1 / 3.0, 1 / 7.0, 100 + 10 * 0.5 * 2], forecast);
    }

    [Fact]
    public void The_delta_is_kept_only_where_its_sign_was_mostly_right_and_is_clipped_at_a_quantile()
    {
        Observation[] tail = [.. Enumerable.Range(1, 100).Select(i => new Observation(i, [i, i], [[1, i <= 40 ? 1 : -1]]))];
        float[] clips = [1000, 1000];

        ClipGates.GateDirection(clips, tail, delta: 0, floor: null);
        ClipGates.ClipDelta(clips, tail, floor: null);

        Assert.Equal(80, clips[0], 1.0);
        Assert.Equal(0, clips[1]);
    }

    private static Observation[] Evidence(int seed, Func<Random, (double Error, double Proposal)> draw, int windows = 600)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, windows).Select(row =>
        {
            var cells = Enumerable.Range(0, 2 * Horizon).Select(_ => draw(random)).ToArray();
            return new Observation(row, [.. cells.Select(cell => (float)cell.Error)], [[.. cells.Select(cell => (float)cell.Proposal)]]);
        })];
    }

    private static Calibration Calibrate(Observation[] evidence, Loss loss = null) =>
        new Calibrator(["p"], ClipGates.Limits(1, [10, 10], Horizon), Targets: 2, Horizon, loss ?? Loss.Mse).Calibrate(evidence);
}
