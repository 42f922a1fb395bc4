using ForecastService.Core.Learning;

namespace ForecastService.Core.Tests.Learning;

public class StepRidgeTests
{
    private readonly StepRidge ridge = new(horizon: 3, features: 2);

    public StepRidgeTests()
    {
        var random = new Random(1);
        for (int i = 0; i < 400; i++)
        {
            float[] x = [(float)random.Gauss(), i % 10 == 0 ? float.NaN : (float)random.Gauss()];
            ridge.Learn(step: 0, x, 2 * x[0] - (float.IsNaN(x[1]) ? 0 : x[1]));
        }
    }

    [Fact]
    public void It_finds_the_coefficients_through_gaps_and_lends_them_to_steps_without_samples()
    {
        ridge.Fit(penalty: 0, priorSamples: 0);

        Assert.All([0, 2], step => Assert.Equal([2, -1], ridge.Coefficients(step).ToArray(), (a, b) => Math.Abs(a - b) < 1e-3));
        Assert.Equal(6, ridge.Predict(0, [3, float.NaN]), 1e-2);
    }

    [Fact]
    public void A_prior_counts_as_so_many_samples_of_its_own_effect()
    {
        ridge.Fit(penalty: 0, priorSamples: 0, priors: [(400, 1), (0, 0)]);

        Assert.Equal(1.5, ridge.Coefficients(0)[0], 0.02);
    }

    [Fact]
    public void A_sample_can_be_taken_back()
    {
        ridge.Learn(0, [5, 5], 500);
        ridge.Learn(0, [5, 5], 500, weight: -1);
        ridge.Fit(penalty: 0, priorSamples: 0);

        Assert.Equal(2, ridge.Coefficients(0)[0], 1e-3);
    }

    [Fact]
    public void What_has_faded_gives_way_to_new_samples()
    {
        ridge.Fade(1e-4);
        ridge.Learn(0, [10, 0], -10);
        ridge.Fit(penalty: 0, priorSamples: 0);

        Assert.Equal(-1, ridge.Coefficients(0)[0], 0.01);
    }
}
