using ForecastService.Core.TimeSeries;
using ForecastService.Data;

namespace ForecastService.Cli.Tests.Models;

/// <summary>The headline figures that are quick to measure. benchmarks/ has them all.</summary>
public class PublicFigureTests : CommandTest
{
    private static readonly string[] Ett = ["--split", "8640,2880,2880", "--horizon", "96"];
    private static readonly string[] Demand = ["--actual", "demand (MW)", "--forecast", "forecast demand (MW)", "--horizon", "24", "--anchor", "2015-07-01T09:00"];

    [Theory]
    [InlineData("ETTh1", 0.5122)]
    [InlineData("ETTh2", 0.3905)]
    public async Task Seasonal_naive_scores_what_numpy_does_and_correction_gains_a_fifth(string name, double mse)
    {
        JsonNode test = await TestScoreAsync($"benchmarks/{name}.csv", [.. Ett, "--baseline", "seasonal-naive", "--context", "336", "--without", "encoder,mlp"]);

        Assert.Equal((2785, mse), (test.At("windows"), Math.Round(test.At("baseline.mse"), 4)));
        Assert.InRange(test.At("gain"), 0.2, 0.5);
    }

    [Fact]
    public async Task DLinear_on_ETTh1_gains_when_the_corrector_sees_a_longer_history_than_it_does()
    {
        JsonNode test = await TestScoreAsync("benchmarks/ETTh1.csv", [.. Ett, "--baseline", "dlinear", "--lookback", "96"]);

        Assert.InRange(test.At("baseline.mse"), 0.37, 0.4);
        Assert.InRange(test.At("corrected.mse"), 0.35, 0.376);
    }

    [Fact]
    public async Task A_random_walk_is_left_alone() => Assert.InRange(
        (await TestScoreAsync("benchmarks/exchange_rate.txt.gz", ["--split", "0.7,0.1,0.2", "--horizon", "96", "--baseline", "naive", "--context", "96"])).At("gain"), -0.005, 0.05);

    /// <summary>From the operator's own midnight. Without the anchor BPAT gains 27%, on windows that no day-ahead forecast has.</summary>
    [Theory]
    [InlineData("CISO", 0.15, 0.55)]
    [InlineData("BPAT", 0.09, 0.11)]
    public async Task A_grid_operators_own_forecast_gains_frozen_and_in_a_stream(string grid, double frozen, double live)
    {
        Assert.InRange((await TestScoreAsync($"outside/eia930_{grid}.csv", Demand)).At("gain"), frozen, 0.8);
        Assert.InRange((await RunAsync(["replay", PublicData.Find($"outside/eia930_{grid}.csv"), .. Demand, "--json"])).Json.At("gain"), live, 0.8);
    }

    [Fact]
    public async Task Sunshine_gains_though_two_thirds_of_its_forecasts_are_for_the_night() =>
        Assert.InRange(
            (await RunAsync(
                "replay", PublicData.Find("outside/dmi_temperature_radiation.csv.gz"), "--actual", "I_actual", "--forecast", "I_forecast", "--json"))
                .Json.At("gain"),
            0.23,
            0.4);

    [Fact]
    public async Task The_search_alone_takes_back_nine_tenths_of_known_damage_to_a_real_forecast()
    {
        Series real = SeriesReader.Read([PublicData.Find("outside/epf_DE.csv")], new ReadOptions()).Series;
        double[] Column(string name) => real.Values[real.Names.ToList().IndexOf(name)];
        double[] damaged = [.. Column("DNN Ensemble").Chunk(24).SelectMany(day => day.Select((value, h) => day.Average() + 0.7 * (value - day.Average()) + 4 + 0.3 * h))];
        string file = Folder.Write("damaged.csv", (real with { Names = ["price", "sound", "damaged"], Values = [Column("Real price"), Column("DNN Ensemble"), damaged] }).ToCsv());
        async Task<JsonNode> ScoreAsync(string forecast) => (await RunAsync("train", file, "--actual", "price", "--forecast", forecast, "--horizon", "24",
            "--anchor", "2016-01-04T00:00", "--without", "second-opinion,recent-errors,ridge,mlp", "--out", Folder.PathOf("m"), "--json")).Json["test"];

        var (sound, mended) = (await ScoreAsync("sound"), await ScoreAsync("damaged"));

        double share = (mended.At("baseline.mse") - mended.At("corrected.mse")) / (mended.At("baseline.mse") - sound.At("baseline.mse"));
        TestContext.Current.TestOutputHelper.WriteLine($"Taken back: {share:P1}");
        Assert.InRange(share, 0.9, 1.2);
    }

    [Theory]
    [InlineData("air_passengers.csv", "")]
    [InlineData("madrid_transport_daily.csv", "")]
    [InlineData("m5_daily_long.csv", "")]
    [InlineData("tourism_quarterly_long.csv", "--id Region --id State --id Purpose")]
    public async Task Short_business_series_train_and_predict_with_only_a_horizon(string name, string ids)
    {
        string file = PublicData.Find($"business/{name}"), model = await TrainAsync(file, "short", ["--horizon", "4", .. ids.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        JsonObject forecast = (await RunAsync("predict", model, file, "--json")).Json["forecast"].AsObject();

        Assert.All(forecast, variable => Assert.Equal(4, variable.Value.Numbers().Count(double.IsFinite)));
    }

    private async Task<JsonNode> TestScoreAsync(string file, string[] options) =>
        (await RunAsync(["train", PublicData.Find(file), .. options, "--out", Folder.PathOf("m"), "--json"])).Json["test"];
}
