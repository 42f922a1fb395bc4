using System.Net.Http.Json;
using System.Text.RegularExpressions;
using ForecastService.Api.Hosting;

namespace ForecastService.Cli.Tests.Service;

// Hosts in one process share their meters by name, so one that stops would take this one's gauges with it.
[CollectionDefinition(nameof(PeerTests), DisableParallelization = true)]
public sealed class PeerTestsRunAlone;

/// <summary>Other people's programs against ours.</summary>
[Collection(nameof(PeerTests))]
public class PeerTests : CommandTest
{
    private static readonly string Scripts = Path.Combine(Repository.Root, "tests/ForecastService.Cli.Tests/Service");

    [Fact]
    public async Task A_python_client_from_the_proto_gets_the_numbers_of_rest()
    {
        Assert.SkipUnless(
            Directory.Exists("/usr/lib/python3/dist-packages/grpc_tools"), "Debian's python3-grpc-tools is not installed.");
        var (host, _, reply) = await ForecastAsync(await TrainAsync(Waves()));

        Outcome peer = await Programs.RunAsync(
            "/usr/bin/python3",
            [
                $"{Scripts}/grpc_peer.py",
                $"{Repository.Root}/protos/forecast/v1",
                Folder.Root,
                new Uri(host.GrpcUrls[0]).Authority,
            ]);

        Assert.All(["a", "b"], name => Assert.Equal(reply[name].Numbers(), peer.Json[name].Numbers()));
    }

    [Fact]
    public async Task Tritons_clients_get_them_over_http_and_grpc()
    {
        string python = $"{Repository.Root}/artifacts/tools/bin/python3";
        Assert.SkipUnless(File.Exists(python), "Run '.ci/install' for tritonclient.");
        string model = await TrainAsync(Waves(), "plant", [.. Quick, "--baseline", "naive", "--known", "b"]);
        ForecastHost host = await ServeAsync(model, ("Auth:AdminKey", AdminKey));
        using var http = new HttpClient { DefaultRequestHeaders = { Authorization = new("Bearer", AdminKey) } };
        JsonNode example = (await http.GetFromJsonAsync<JsonNode>($"{host.Urls[0]}/v1/models/plant", Token))["example"];
        HttpResponseMessage answer = await http.PostAsJsonAsync($"{host.Urls[0]}/v1/models/plant/forecast", example, Token);
        JsonNode reply = await answer.Content.ReadFromJsonAsync<JsonNode>(Token);

        Outcome peer = await Programs.RunAsync(
            python,
            [$"{Scripts}/triton_peer.py", new Uri(host.Urls[0]).Authority, new Uri(host.GrpcUrls[0]).Authority, AdminKey, example.ToJsonString()]);

        Assert.Equal(4, peer.Json.AsArray().Count);
        Assert.All(peer.Json.AsArray(), way =>
        {
            Assert.Equal("[true,true,false]", way["ready"].ToJsonString());
            Assert.Equal(reply["forecast"]["a"].Numbers(), way["forecast"].Numbers());
            Assert.Equal(reply["times"].ToJsonString(), way["times"].ToJsonString());
        });
    }

    [Fact]
    public async Task The_exported_file_gives_them_in_onnxruntime_node()
    {
        Assert.SkipUnless(
            Directory.Exists($"{Repository.Root}/node_modules/onnxruntime-node"), "Run 'npm install' for onnxruntime-node.");
        string model = await TrainAsync(Waves(), "plant", "--horizon", "6", "--context", "48", "--baseline", "naive");
        string exported = Folder.PathOf("plant.onnx");
        var (_, request, reply) = await ForecastAsync(model);
        _ = (await RunAsync("export", model, "--out", exported)).Text;

        Outcome peer =
            await Programs.RunAsync(Programs.Find("node"), [$"{Scripts}/onnx_peer.js", exported, request.ToJsonString()]);

        Assert.Equal([.. reply["a"].Numbers(), .. reply["b"].Numbers()], peer.Json.Numbers(), (a, b) => Math.Abs(a - b) < 1e-3);
    }

    [Fact]
    public async Task Prometheus_scrapes_the_service_with_the_shipped_settings_and_finds_what_the_alerts_and_the_dashboard_use()
    {
        string prometheus = Programs.Find("prometheus"), shipped = Path.Combine(Repository.Root, "deploy/prometheus");
        StubServer webhook = Keep(await StubServer.StartAsync((_, _) => Task.CompletedTask));
        ForecastHost host = await ServeAsync(null, ("Auth:AdminKey", AdminKey), ("Database:RefreshSeconds", "0.05"), ("Alerts:Webhook", webhook.Url));
        await Weekends.PlayAsync(host, days: 10);

        // A condition is a metric only while a stream has it.
        using var pause = new HttpRequestMessage(HttpMethod.Patch, $"{host.Urls[0]}/v1/streams/site");
        (pause.Content, pause.Headers.Authorization) = (JsonContent.Create(new { paused = true }), new("Bearer", AdminKey));
        (await Http.SendAsync(pause, Token)).EnsureSuccessStatusCode();
        await Http.GetAsync($"{host.Urls[0]}/health/ready", Token);
        string settings = Folder.Write(
            "prometheus.yml",
            File.ReadAllText($"{shipped}/prometheus.yml").Replace("15s", "1s").Replace("alerts.yml", $"{shipped}/alerts.yml")
                .Replace("/tmp/forecast-key", Folder.Write("key", AdminKey))
                .Replace("forecast:5080", new Uri(host.Urls[0]).Authority));
        using Running server = Programs.Start(
            prometheus,
            [$"--config.file={settings}", $"--storage.tsdb.path={Folder.PathOf("tsdb")}", "--web.listen-address=127.0.0.1:0"]);
        string address = null;
        while (await server.Process.StandardError.ReadLineAsync(Token) is { } line && !line.Contains("ready to receive"))
            address = Regex.Match(line, @"Listening on.*address=(\S+)") is { Success: true } match
                ? match.Groups[1].Value
                : address;

        string[] missing = [.. Regex.Matches(File.ReadAllText($"{shipped}/alerts.yml"), @"\b(forecast|http_server)_\w+")
            .Select(match => match.Value).Distinct()];
        Assert.NotEmpty(missing);
        for (int tries = 0; tries < 120 && missing.Length > 0; tries++)
        {
            await Task.Delay(500, Token);
            JsonNode names = await Http.GetFromJsonAsync<JsonNode>($"http://{address}/api/v1/label/__name__/values", Token);
            missing = [.. missing.Except(names["data"].AsArray().Select(name => (string)name))];
        }
        Assert.Empty(missing);

        // A rate needs two scrapes.
        List<string> blank = [.. JsonNode.Parse(File.ReadAllText($"{shipped}/../grafana/dashboard.json"))["panels"].AsArray()
            .SelectMany(panel => panel["targets"].AsArray()).Select(target => ((string)target["expr"]).Replace("$__rate_interval", "1m"))];
        Assert.NotEmpty(blank);
        for (int tries = 0; tries < 120 && blank.Count > 0; tries++)
        {
            await Task.Delay(500, Token);
            foreach (string query in blank.ToArray())
            {
                JsonNode found = await Http.GetFromJsonAsync<JsonNode>($"http://{address}/api/v1/query?query={Uri.EscapeDataString(query)}", Token);
                if (found["data"]["result"].AsArray().Count > 0)
                    blank.Remove(query);
            }
        }
        Assert.Empty(blank);
    }

    private async Task<(ForecastHost Host, JsonNode Request, JsonNode Forecast)> ForecastAsync(string model)
    {
        ForecastHost host = await ServeAsync(model);
        JsonNode example = (await Http.GetFromJsonAsync<JsonNode>($"{host.Urls[0]}/v1/models/plant", Token))["example"];
        return (
            host,
            example,
            (await PostAsync($"{host.Urls[0]}/v1/models/plant/forecast", JsonContent.Create(example)))["forecast"]);
    }
}
