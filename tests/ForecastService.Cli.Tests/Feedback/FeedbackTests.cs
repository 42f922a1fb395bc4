using System.Net.Http.Json;
using ForecastService.Api.Hosting;

namespace ForecastService.Cli.Tests.Feedback;

public class FeedbackTests : CommandTest
{
    [Fact]
    public async Task A_true_remark_lowers_the_test_error_and_its_opposite_and_nonsense_write_nothing()
    {
        var (file, model) = await TrainOnWeekendsAsync();
        string better = Folder.PathOf("better.forecast");
        async Task<JsonNode> SayAsync(string remark) => (await RunAsync("feedback", model, file, remark, "--out", better, "--json")).Json;

        JsonNode opposite = await SayAsync(Weekends.Feedback.Replace("low", "high")), nonsense = await SayAsync("purple monkey dishwasher");
        Assert.Equal((false, false, null), ((bool)opposite["accepted"], (bool)nonsense["accepted"], nonsense["adjustment"]));
        Assert.False(File.Exists(better));

        JsonNode truth = await SayAsync(Weekends.Feedback);
        Assert.Equal((true, 2, "peaks"), ((bool)truth["accepted"], (int)truth["attempt"], (string)truth["adjustment"]["transform"]));
        double Error(Outcome backtest) => backtest.Json.At("corrected.mse");
        Assert.InRange(Error(await RunAsync("backtest", better, file, "--json")) / Error(await RunAsync("backtest", model, file, "--json")), 0, 0.7);
        Assert.Equal(3, (int)(await RunAsync("feedback", better, file, "load is too high", "--json")).Json["attempt"]);
    }

    [Fact]
    public async Task The_verdict_never_rests_on_the_test_period()
    {
        var (file, model) = await TrainOnWeekendsAsync();
        string trimmed = Folder.Write("trimmed.csv", string.Join('\n', File.ReadLines(file).Take(1 + 24 * 240)));
        async Task<string> VerdictAsync(string rows)
        {
            File.Delete($"{model}.attempts");
            return (await RunAsync("feedback", model, rows, Weekends.Feedback, "--json")).Text;
        }

        Assert.Equal(await VerdictAsync(trimmed), await VerdictAsync(file));
    }

    [Fact]
    public async Task A_stream_serves_an_accepted_remark_across_a_restart_audits_it_and_can_withdraw_it()
    {
        ForecastHost first = await ServeAsync();
        await Weekends.PlayAsync(first, days: 42);
        JsonNode verdict = await PostAsync($"{first.Urls[0]}/v1/streams/site/feedback", JsonContent.Create(new { text = Weekends.Feedback }));
        Assert.True((bool)verdict["accepted"], (string)verdict["reason"]);

        ForecastHost second = await ServeAsync();
        string site = $"{second.Urls[0]}/v1/streams/site";
        async Task<double> WeekendLossAsync()
        {
            JsonArray days = (await Http.GetFromJsonAsync<JsonNode>($"{site}/figures", Token))["figures"].AsArray();
            return days.TakeLast(2).Sum(day => day.At("loss"));
        }
        double before = await WeekendLossAsync();
        await Weekends.PlayAsync(second, days: 49, from: 42);

        // A remark gets only what the learners still leave.
        Assert.InRange(await WeekendLossAsync() / before, 0, 0.85);
        Assert.Equal(204, (int)(await Http.DeleteAsync($"{site}/feedback/{verdict["id"]}", Token)).StatusCode);
        Assert.Equal(404, (int)(await Http.DeleteAsync($"{site}/feedback/{verdict["id"]}", Token)).StatusCode);
        Assert.Empty((await Http.GetFromJsonAsync<JsonNode>(site, Token))["feedback"].AsArray());
        JsonNode audit = await Http.GetFromJsonAsync<JsonNode>($"{second.Urls[0]}/v1/audit?kind=feedback&order=oldest", Token);
        Assert.Equal(["accepted", "withdrawn"], audit["records"].AsArray().Select(record => (string)record["detail"]["action"]));
    }

    /// <summary>The other proposers would find the weekends by themselves.</summary>
    private async Task<(string File, string Model)> TrainOnWeekendsAsync()
    {
        string file = Folder.Write("load.csv", Weekends.Series(days: 300).ToCsv());
        return (file, await TrainAsync(file, "plant", [.. Weekends.Columns, "--without", "second-opinion,recent-errors,ridge,mlp"]));
    }
}
