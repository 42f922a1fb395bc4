using ForecastService.Core.Calendars;
using ForecastService.Core.Correction;
using ForecastService.Core.Forecasts;

namespace ForecastService.Core.Tests.Correction;

public class ReasonWordsTests
{
    [Theory]
    [InlineData("PT1H", 336, true, 6, "this hour has run 3% low for 2 weeks")]
    [InlineData("business-day", 20, true, -1, "this day of the week has run 0.5% high for 4 weeks")]
    [InlineData("P1M", 8, false, -20, "the forecast has run 11% high for 8 months")]
    [InlineData("step", 30, false, 500, "the forecast has run 500 low for 30 steps")]
    public void A_learner_names_the_recent_error(string frequency, int steps, bool isByPhase, double error, string words)
    {
        var reasons = new Reasons([(Part.Learner, [error])]) { RecentError = [error], RecentSteps = steps, IsByPhase = isByPhase };

        Assert.Equal(words, Sentence(reasons, frequency));
    }

    [Fact]
    public void A_recent_error_that_points_the_other_way_is_not_given_as_the_cause() => Assert.Equal(
        "its past errors point to a higher value",
        Sentence(new Reasons([(Part.Learner, [4])]) { RecentError = [-4], RecentSteps = 9 }));

    [Theory]
    [InlineData(Part.Gate, -4, "; halved, until it has proved itself further")]
    [InlineData(Part.Cap, -6, "; cut to 25% of that, to keep within the cap")]
    [InlineData(Part.Lock, -8, "; not applied, as the value is locked")]
    [InlineData(Part.Budget, -0.1, "")]
    public void The_largest_proposer_is_the_cause_and_what_held_it_back_follows(Part part, double size, string words) => Assert.Equal(
        $"known inputs or holidays point to a higher value{words}",
        Sentence(new Reasons([(Part.Rivals, [-7]), (Part.Known, [9]), (Part.Learner, [6]), (part, [size])])));

    [Fact]
    public void Without_a_proposal_it_says_what_else_happened()
    {
        Assert.StartsWith("unchanged", Sentence(Reasons.None));
        Assert.Equal("moved to keep within the limits", Sentence(new Reasons([(Part.Limits, [-3])])));
        Assert.Equal("the sum of the corrections of its parts", Sentence(new Reasons([(Part.Totals, [3])])));
    }

    private static string Sentence(Reasons reasons, string frequency = "step") => ReasonWords.Sentence(
        new Forecast(Frequencies.Parse(frequency, ""), 0, ["load"], [[200]], [[200]], [], []) { Reasons = [reasons] }, 0, 0);
}
