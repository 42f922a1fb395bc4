using ForecastService.Core.Firewall;
using ForecastService.Core.Scoring;

namespace ForecastService.Core.Tests.Firewall;

public class LiveGateTests
{
    private readonly LiveGate gate = new(new Stored.Gate(), horizon: 1, GateRules.Usual);
    private readonly Random random = new(1);

    public LiveGateTests() => gate.Watch(start: 10);

    [Fact]
    public void It_stays_shut_until_it_has_evidence_and_then_lets_through_the_share_that_gains_most()
    {
        Play(blocks: 2, bias: 5, change: 10);
        Assert.Equal((0, false), (gate.Weight(0), gate.HasEvidence));

        Play(blocks: 30, bias: 5, change: 10);
        Assert.Equal(0.5, gate.Weight(0), 0.051);
    }

    [Fact]
    public void A_proposal_that_gains_nothing_stays_out()
    {
        Play(blocks: 60, bias: 0, change: 3);

        Assert.Equal((0, true), (gate.Weight(0), gate.HasEvidence));
    }

    [Fact]
    public void Recent_harm_shuts_it_at_once_whatever_its_record_and_it_reopens()
    {
        Play(blocks: 100, bias: 5, change: 5);

        Play(blocks: 2, bias: -5, change: 5);
        Assert.Equal((0, true), (gate.Weight(0), gate.IsTripped));

        Play(blocks: 4, bias: 5, change: 5);
        Assert.True(gate.Weight(0) > 0.8);
    }

    [Fact]
    public void What_is_taken_back_or_was_proposed_before_it_began_is_no_evidence()
    {
        for (int block = 0; block < 20; block++)
        {
            gate.Observe(start: 9, step: 0, Loss.Mse, error: 5, change: 5);
            gate.Observe(start: 10, step: 0, Loss.Mse, error: 5, change: 5);
            gate.Observe(start: 10, step: 0, Loss.Mse, error: 5, change: 5, sign: -1);
            gate.CloseBlock();
        }

        Assert.False(gate.HasEvidence);
    }

    private void Play(int blocks, double bias, double change)
    {
        for (int value = 1; value <= 10 * blocks; value++)
        {
            gate.Observe(start: 10, step: 0, Loss.Mse, bias + random.Gauss(), change);
            if (value % 10 == 0)
                gate.CloseBlock();
        }
    }
}
