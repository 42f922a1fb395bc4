namespace ForecastService.Api.Tests.Streams;

/// <summary>Verdicts, caps, totals and quantiles, as a caller sees them. Plans run 20% high.</summary>
public class ControlTests : ServiceTest
{
    private readonly Random random = new(1);

    [Fact]
    public async Task The_summary_can_be_recomputed_from_the_replies_and_a_pause_has_a_shadow()
    {
        Replica replica = await StartAsync();
        RestClient rest = replica.Rest;
        await rest.PutStreamAsync("""{"variables": ["a", "b"], "horizon": 1, "frequency": "step", "loss": "mae", "totals": {"all": ["a", "b"]}}""");
        List<(double Actual, double Baseline, double Served)> values = [];
        for (int step = 0; step < 40; step++)
        {
            JsonNode served = (await IssueAsync(rest, step))["forecast"];
            double[] actuals = await SettleAsync(rest, step);
            values.AddRange([(actuals[0], 120, (double)served["a"][0]), (actuals[1], 12, (double)served["b"][0])]);
            Assert.Equal((double)served["a"][0] + (double)served["b"][0], (double)served["all"][0], 1e-6);
        }

        V1.Summary summary = (await replica.Grpc.GetStreamAsync(new() { Id = "site" }, cancellationToken: Token)).Summary;
        double before = values.Sum(own => Math.Abs(own.Baseline - own.Actual)), after = values.Sum(own => Math.Abs(own.Served - own.Actual));
        Assert.Equal(1 - after / before, summary.Gain, 1e-9);
        Assert.True(summary.Gain > 0.3);
        Assert.Equal(after / values.Sum(own => own.Actual), summary.Wape.Corrected, 1e-9);
        Assert.Equal(values.Sum(own => own.Baseline - own.Actual) / values.Sum(own => own.Actual), summary.Bias.Baseline, 1e-9);
        Assert.Equal(values.Max(own => Math.Abs(own.Served - own.Baseline)), summary.LargestCorrection.Size, 1e-9);

        await rest.SendAsync("PATCH", "/v1/streams/site", new { paused = true });
        JsonNode paused = await IssueAsync(rest, 40);
        double[] last = await SettleAsync(rest, 40);
        Assert.Equal(120, (double)paused["forecast"]["a"][0]);
        Assert.Equal(
            Math.Abs((double)paused["shadow"]["a"][0] - last[0]) + Math.Abs((double)paused["shadow"]["b"][0] - last[1]),
            (double)(await rest.StreamAsync())["shadow"]["error"]["corrected"],
            1e-9);
    }

    [Fact]
    public async Task A_cap_and_a_limit_take_effect_at_once_and_are_given_as_the_reason()
    {
        Replica replica = await StartAsync();
        RestClient rest = replica.Rest;
        await rest.PutStreamAsync("""{"variables": ["a", "b"], "horizon": 1, "frequency": "step", "loss": "mae", "totals": {"all": ["a", "b"]}}""");
        for (int step = 0; step < 30; step++)
        {
            await IssueAsync(rest, step);
            await SettleAsync(rest, step);
        }

        JsonNode settings = (await rest.SendAsync(
            "PATCH", "/v1/streams/site", """{"cap": {"a": "5%"}, "min": {"b": 11.5}, "tolerance": 0.04, "rivals": ["x"]}"""))
            .Json["settings"];
        JsonNode capped = await IssueAsync(rest, 30);

        Assert.Equal("0.04 x b", $"{settings["tolerance"]} {settings["rivals"][0]} {settings["totals"]["all"][1]}");
        Assert.Equal([114, 11.5, 125.5], capped["forecast"].Table().Select(row => row[0]), (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal(-6, capped["reasons"]["a"]["by"].Table().Sum(part => part[0]), 1e-9);
        Assert.Contains("cap", (string)capped["reasons"]["a"]["reason"][0]);
        Assert.Equal(
            capped["reasons"].ToJsonString(), (await rest.GetAsync($"/v1/audit/{capped["id"]}?reasons=true")).Json["detail"]["reasons"].ToJsonString());

        await replica.Grpc.PatchStreamAsync(new() { Id = "site", Clear = { "cap" }, Totals = { ["all"] = new() } }, cancellationToken: Token);
        JsonNode free = await IssueAsync(rest, 31);
        Assert.InRange((double)free["forecast"]["a"][0], 95, 113);
        Assert.Null(free["forecast"]["all"]);
        Assert.Equal(["tolerance"], (await rest.SendAsync("PATCH", "/v1/streams/site", new { tolerance = 0.05 })).Refused(400));
    }

    [Fact]
    public async Task A_set_of_quantiles_is_corrected_alike_over_rest_and_grpc()
    {
        Replica replica = await StartAsync();
        const string Settings = """{"variables": ["a"], "horizon": 1, "frequency": "step", "quantiles": [0.1, 0.9]}""";
        await replica.Rest.PutStreamAsync(Settings);
        await replica.Rest.PutAsync("/v1/streams/twin", Settings);
        V1.Table Own(double value) => new() { Variables = { ["a"] = new() { Values_ = { value } } } };
        double[] served = [];

        for (int step = 0; step < 60; step++)
        {
            double actual = 95 + 10 * random.NextDouble();
            JsonNode reply = (await replica.Rest.IssueAsync(
                $$"""{"series": {"a": [{{actual:R}}]}, "end": {{step}}, "quantiles": {"0.1": {"a": [115]}, "0.9": {"a": [125]} } }""")).Json;
            V1.Window window = new() { Series = { Own(actual).Variables }, End = $"{step}", Quantiles = { ["0.1"] = Own(115), ["0.9"] = Own(125) } };
            V1.ForecastReply twin = await replica.Grpc.IssueForecastAsync(new() { Stream = "twin", Window = window }, cancellationToken: Token);
            served = [(double)reply["quantiles"]["0.1"]["forecast"]["a"][0], (double)reply["quantiles"]["0.9"]["forecast"]["a"][0]];

            Assert.Equal(served, twin.Quantiles["0.1"].Forecast["a"].Values_.Concat(twin.Quantiles["0.9"].Forecast["a"].Values_));
            Assert.True(served[0] <= served[1]);
        }

        Assert.InRange(served[0], 85, 103);
        Assert.True((double)(await replica.Rest.StreamAsync())["summary"]["gain"] > 0.3);
    }

    private static async Task<JsonNode> IssueAsync(RestClient rest, int step) => (await rest.PostAsync(
        "/v1/streams/site/forecasts?reasons=true", new { end = step, baseline = new { a = (int[])[120], b = (int[])[12] } })).Json;

    private async Task<double[]> SettleAsync(RestClient rest, int step)
    {
        double[] actuals = [98 + 4 * random.NextDouble(), 9.8 + 0.4 * random.NextDouble()];
        _ = (await rest.PostAsync("/v1/streams/site/actuals", new { series = new { a = actuals[..1], b = actuals[1..] }, end = step + 1 })).Json;
        return actuals;
    }
}
