namespace ForecastService.Cli.Tests.Ahead;

public class QuantileTests : AheadTest
{
    /// <summary>The normal distribution's quantiles at 0.8 and 0.95.</summary>
    private const double Z80 = 0.8416, Z95 = 1.645;

    /// <summary>100, with noise of deviation 10.</summary>
    private static string Noise(int days)
    {
        var random = new Random(1);
        return Csv("ds,y", Enumerable.Range(0, days).Select(FormattableString (day) => $"{Shop.First.AddDays(day):O},{100 + 10 * random.Gauss():0.0}"));
    }

    [Fact]
    public async Task A_running_total_has_its_own_quantiles_and_not_the_sum_of_the_steps()
    {
        var (_, rows) = await TableAsync(Noise(700), "--horizon 9 --quantiles 0.8,0.95 --cumulative");

        double Margin(int step, string column) => Number(rows[step][column]) - Number(rows[step]["forecast"]);
        Assert.Equal(900, Number(rows[8]["forecast"]), 25.0);
        Assert.Equal(10 * Z80, Margin(0, "q-80"), 3.0);
        Assert.Equal(10 * Z95, Margin(0, "q-95"), 4.0);
        Assert.Equal(3 * 10 * Z95, Margin(8, "q-95"), 20.0);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("naive")]
    public async Task A_lopsided_loss_moves_the_forecast_to_its_quantile(string baseline)
    {
        string csv = Noise(700), model = Folder.PathOf("q.forecast");

        JsonNode reply = (await AheadAsync(csv, $"--horizon 2 --loss quantile:0.8 --baseline {baseline} --save {model}")).Json;

        double last = Number(csv.Split(',')[^1]), expected = baseline == "naive" ? last + Math.Sqrt(2) * 10 * Z80 : 100 + 10 * Z80;
        Near([expected, expected], reply["baseline"]["y"], 4);
        Assert.Equal(reply["forecast"]["y"].Numbers(), (await RunAsync("predict", model, Folder.PathOf("in.csv"), "--json")).Json["forecast"]["y"].Numbers());
    }

    [Fact]
    public async Task A_model_of_outside_forecasts_learns_the_quantile_of_their_errors()
    {
        string file = Folder.Write("log.csv", string.Join('\n', Noise(1500).Split('\n').Select((line, i) => line + (i == 0 ? ",plan" : ",100"))));
        string[] options = ["--actual", "y", "--forecast", "plan", "--horizon", "1", "--loss", "quantile:0.95", "--without", "encoder,mlp"];

        JsonNode reply = (await RunAsync("predict", await TrainAsync(file, "plan", options), file, "--json")).Json;

        Near([100 + 10 * Z95], reply["forecast"]["y"], 5);
    }

    [Theory]
    [InlineData("--quantiles 80", "between 0 and 1")]
    [InlineData("--cumulative --loss quantile:0.9", "--quantiles 0.9")]
    public async Task What_has_no_quantile_is_refused(string options, string words) =>
        Assert.Contains(words, (await AheadAsync(Noise(20), $"--horizon 2 {options}")).Refusal);
}
