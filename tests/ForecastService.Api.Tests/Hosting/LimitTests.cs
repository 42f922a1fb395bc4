using System.IO.Compression;
using System.Text;
using Grpc.Core;

namespace ForecastService.Api.Tests.Hosting;

public class LimitTests : ServiceTest
{
    [Fact]
    public async Task A_body_past_its_limit_is_refused_before_it_is_sent()
    {
        Settings["Limits:BodyBytes"] = "2000";
        Settings["Limits:BundleBytes"] = "1000000";
        Replica replica = await ServePlantAsync();

        Reply forecast = await replica.Rest.SendAsync("POST", "/v1/models/plant/forecast", new byte[2001], HeldBody.Header);
        Reply upload = await replica.Rest.SendAsync("POST", "/v1/models/plant/versions", new byte[1_000_001], HeldBody.Header);

        Assert.Equal(["body", "body"], [.. forecast.Refused(413), .. upload.Refused(413)]);
        Assert.Contains("Limits:BodyBytes", forecast.Text);
        Assert.Contains("Limits:BundleBytes", upload.Text);
        Assert.Equal(
            StatusCode.ResourceExhausted,
            await replica.Calls(null).CallAsync("/forecast.v1.Forecasting/Forecast", new byte[2001]));
        Assert.Equal(201, (await replica.Rest.PostAsync("/v1/models/plant/versions", Plant.Second.ToBytes())).Status);
    }

    [Theory]
    [InlineData("/v1/models/plant/forecast")]
    [InlineData("/v1/replay?actual=load&forecast=temp&horizon=1")]
    public async Task A_packed_file_claims_the_memory_of_what_it_holds(string route)
    {
        Settings["Limits:MemoryBytes"] = "100000000";
        RestClient rest = (await ServePlantAsync()).Rest;
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.SmallestSize))
            gzip.Write(Encoding.UTF8.GetBytes("time,load,temp\n" + string.Concat(Enumerable.Repeat("2024-01-01,1,2\n", 500_000))));

        Assert.Equal(["memory"], (await rest.PostAsync(route, packed.ToArray())).Refused(413));
    }

    [Theory]
    [InlineData("Limits:BatchSize", "3")]
    [InlineData("Limits:BatchCells", "47")]
    public async Task A_batch_past_its_limit_is_refused_whole(string setting, string value)
    {
        Settings[setting] = value;
        RestClient rest = (await ServePlantAsync()).Rest;
        Task<Reply> Batch(int size) =>
            rest.ForecastAsync(new { requests = Enumerable.Repeat(Plant.Window().ToJson(), size) }, "/batch");

        Reply refusal = await Batch(4);

        Assert.Equal(["requests"], refusal.Refused(413));
        Assert.Contains(setting, refusal.Text);
        Assert.Empty(await rest.AuditAsync("kind=forecast"));
        Assert.Equal(3, (await Batch(3)).Json["results"].AsArray().Count);
    }

    [Theory]
    [InlineData("Limits:Variables", "1", "more than 1 variables")]
    [InlineData("Limits:UnpackedBundleBytes", "1024", "unpacks to more than 1024")]
    public async Task A_bundle_past_a_limit_is_refused(string setting, string value, string reason)
    {
        Settings[setting] = value;

        Reply reply = await (await StartAsync()).Rest.PostAsync("/v1/models/plant/versions", Plant.First.ToBytes());

        Assert.Equal(["bundle"], reply.Refused(400));
        Assert.Contains(reason, reply.Text);
    }

    [Fact]
    public async Task A_request_with_too_many_variables_is_refused()
    {
        Settings["Limits:Variables"] = "2";
        JsonObject request = Plant.Window().ToJson();
        request["series"]["wind"] = new JsonArray(1);

        Assert.Equal(["series"], (await (await ServePlantAsync()).Rest.ForecastAsync(request)).Refused(400));
    }

    [Fact]
    public async Task A_key_past_its_rate_is_refused_and_others_are_not()
    {
        Settings["Auth:AdminKey"] = AdminKey;
        Settings["Limits:RequestsPerSecond"] = "2";
        RestClient admin = (await StartAsync()).Rest;
        RestClient eager = await admin.WithRolesAsync("read");
        RestClient calm = await admin.WithRolesAsync("read");

        Reply[] replies = await Task.WhenAll(Enumerable.Range(0, 60).Select(_ => eager.GetAsync("/v1/keys/current")));

        Assert.Contains(replies, reply => reply is { Status: 429, Headers.RetryAfter: not null });
        Assert.Equal(200, (await calm.GetAsync("/v1/keys/current")).Status);
    }

    [Fact]
    public async Task Overload_is_shed_while_probes_and_scrapes_still_answer()
    {
        Settings["Limits:ConcurrentRequests"] = "1";
        RestClient rest = (await ServePlantAsync()).Rest;
        var body = new HeldBody();
        Task<Reply> held = rest.SendAsync("POST", "/v1/models/plant/forecast", body, HeldBody.Header);
        await body.Asked;

        Assert.True(await rest.GetAsync("/v1/models") is { Status: 503, Headers.RetryAfter: not null });
        Assert.Equal((200, 200), ((await rest.GetAsync("/health/ready")).Status, (await rest.GetAsync("/metrics")).Status));
        body.Release();

        Assert.Equal(200, (await held).Status);
        await UntilAsync(async () => (await rest.GetAsync("/v1/models")).Status == 200);
    }
}
