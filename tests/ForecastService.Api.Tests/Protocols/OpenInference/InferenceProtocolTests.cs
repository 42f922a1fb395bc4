using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using ForecastService.Api.Hosting;
using ForecastService.Core.Forecasts;
using ForecastService.V2;
using Google.Protobuf;
using Tensor = ForecastService.V2.ModelInferRequest.Types.InferInputTensor;

namespace ForecastService.Api.Tests.Protocols.OpenInference;

public class InferenceProtocolTests : ServiceTest
{
    private static readonly ForecastRequest Window = Plant.Window();
    private static readonly double[] Flat = [.. Window.Series.Values.SelectMany(values => values)];
    private static readonly int[] Shape = [2, Plant.History];

    [Theory]
    [InlineData("flat")]
    [InlineData("nested")]
    [InlineData("binary")]
    public async Task Rest_inference_gives_the_bundles_own_numbers(string form)
    {
        RestClient rest = (await ServePlantAsync()).Rest;
        object input = form == "binary"
            ? new { name = "series", datatype = "FP64", shape = Shape, parameters = new { binary_data_size = Flat.Length * 8 } }
            : new
            {
                name = "series",
                datatype = "FP64",
                shape = Shape,
                data = form == "flat" ? Flat : (object)Window.Series.Values,
            };
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(
            new { id = "42", parameters = new { end = Window.End, level = 90 }, inputs = new[] { input } });

        JsonNode reply = (await (form == "binary"
            ? rest.SendAsync(
                "POST",
                "/v2/models/plant/infer",
                (byte[])[.. json, .. Bytes(Flat)],
                ("Inference-Header-Content-Length", $"{json.Length}"))
            : rest.PostAsync("/v2/models/plant/versions/1/infer", json))).Json;

        Forecast expected = Plant.First.Expected(Window);
        Assert.Equal(("42", "plant", "1"), ((string)reply["id"], (string)reply["model_name"], (string)reply["model_version"]));
        Assert.Equal(["forecast", "baseline", "lower", "upper", "times"], reply["outputs"].Each("name"));
        Assert.Equal(expected.Values.SelectMany(values => values), reply["outputs"][0]["data"].Numbers());
        Assert.Equal(expected.Intervals[0].Lower.SelectMany(values => values), reply["outputs"][2]["data"].Numbers());
        Assert.Equal([1, 2, Plant.Horizon], reply["outputs"][2]["shape"].Numbers());
        Assert.Equal(200, (await rest.GetAsync($"/v1/audit/{reply["parameters"]["audit_id"]}")).Status);
    }

    [Fact]
    public async Task Grpc_inference_answers_raw_contents_in_kind_and_with_only_what_was_asked()
    {
        var client = new GRPCInferenceService.GRPCInferenceServiceClient(
            (await StartAsync(new NamedBundle("plant", Plant.Outside.ToBytes(), "plant"))).Channel);
        ForecastRequest window = Plant.OutsideWindow(150);
        var request =
            new ModelInferRequest { ModelName = "plant", Parameters = { ["end"] = new() { StringParam = window.End } } };
        request.Outputs.Add([new() { Name = "times" }, new() { Name = "forecast" }]);
        foreach (var (name, table) in new[]
        {
            ("series", window.Series),
            ("baseline", window.Baseline),
            ("pastBaseline", window.PastBaseline),
        })
        {
            var contents = new InferTensorContents { Fp64Contents = { table.Values.SelectMany(values => values) } };
            request.Inputs.Add(
                new Tensor { Name = name, Datatype = "FP64", Shape = { 2, table["load"].Length }, Contents = contents });
        }

        ModelInferResponse typed = await client.ModelInferAsync(request, cancellationToken: Token);
        request.RawInputContents.Add(
            request.Inputs.Select(input => ByteString.CopyFrom(Bytes([.. input.Contents.Fp64Contents]))));
        request.Inputs.ToList().ForEach(input => input.Contents = null);
        ModelInferResponse raw = await client.ModelInferAsync(request, cancellationToken: Token);

        double[] expected = [.. Plant.Outside.Expected(window).Values.SelectMany(values => values)];
        Assert.Equal(expected, typed.Outputs[1].Contents.Fp64Contents);
        Assert.Equal(Bytes(expected), raw.RawOutputContents[1].ToByteArray());
        Assert.Equal([19, 0, 0, 0, .. Encoding.UTF8.GetBytes(window.Start)], raw.RawOutputContents[0].ToByteArray()[..23]);
        Assert.Equal([null, null], raw.Outputs.Select(output => output.Contents));
    }

    [Fact]
    public async Task Binary_and_json_inputs_may_be_mixed()
    {
        RestClient rest = (await StartAsync(new NamedBundle("plant", Plant.Outside.ToBytes(), "plant"))).Rest;
        ForecastRequest window = Plant.OutsideWindow(150);
        double[] baseline = [.. window.Baseline.Values.SelectMany(values => values)];
        static object Plain(string name, IReadOnlyDictionary<string, double[]> table) =>
            new { name, datatype = "FP32", shape = new[] { 2, table["load"].Length }, data = table.Values };
        object binary = new
        {
            name = "baseline",
            datatype = "FP64",
            shape = new[] { 2, baseline.Length / 2 },
            parameters = new { binary_data_size = baseline.Length * 8 },
        };
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(new
        {
            parameters = new { end = window.End },
            inputs = new[] { Plain("series", window.Series), binary, Plain("pastBaseline", window.PastBaseline) },
        });

        Reply reply = await rest.SendAsync(
            "POST", "/v2/models/plant/infer", (byte[])[.. json, .. Bytes(baseline)], ("Inference-Header-Content-Length", $"{json.Length}"));

        Assert.Equal(Plant.Outside.Expected(window).Values.SelectMany(values => values), reply.Json["outputs"][0]["data"].Numbers());
    }

    [Fact]
    public async Task Tritons_clients_find_the_order_of_variables_and_learn_that_an_unknown_model_is_not_ready()
    {
        Replica replica = await ServePlantAsync();
        var client = new GRPCInferenceService.GRPCInferenceServiceClient(replica.Channel);

        ModelConfigResponse reply = await client.ModelConfigAsync(new() { Name = "plant" }, cancellationToken: Token);
        JsonNode config = (await replica.Rest.GetAsync("/v2/models/plant/config")).Json;

        Assert.Equal("""["load","temp"]""", reply.Config.Parameters["variables"].StringValue);
        Assert.Equal("""["load","temp"]""", (string)config["parameters"]["variables"]["string_value"]);
        Assert.Equal("""[{"name":"series","data_type":"TYPE_FP64","dims":[2,-1]}]""", config["input"].ToJsonString());
        Assert.True((await client.ModelReadyAsync(new() { Name = "plant" }, cancellationToken: Token)).Ready);
        Assert.False((await client.ModelReadyAsync(new() { Name = "mill" }, cancellationToken: Token)).Ready);
        Assert.False((await client.ModelReadyAsync(new() { Name = "plant", Version = "9" }, cancellationToken: Token)).Ready);
    }

    [Fact]
    public async Task Metadata_probes_and_errors_have_the_protocols_shapes()
    {
        RestClient rest = (await ServePlantAsync()).Rest;

        JsonNode model = (await rest.GetAsync("/v2/models/plant")).Json;
        Reply wrong = await rest.PostAsync(
            "/v2/models/plant/infer", """{"inputs": [{"name": "series", "datatype": "BOOL", "shape": [3, 1], "data": [1]}]}""");

        Assert.Equal("""[{"name":"series","datatype":"FP64","shape":[2,-1]}]""", model["inputs"].ToJsonString());
        Assert.Equal(
            ("""["1"]""", """["load","temp"]"""), (model["versions"].ToJsonString(), (string)model["properties"]["variables"]));
        Assert.Equal(["name", "version", "extensions"], (await rest.GetAsync("/v2")).Json.AsObject().Select(field => field.Key));
        Assert.Equal("""{"name":"plant","ready":true}""", (await rest.GetAsync("/v2/models/plant/versions/1/ready")).Text);
        Assert.Equal(
            (200, 404),
            ((await rest.GetAsync("/v2/health/ready")).Status, (await rest.GetAsync("/v2/models/mill/ready")).Status));
        // KServe's client compares the whole header.
        Assert.Equal((400, "application/json"), (wrong.Status, wrong.Type.ToString()));
        Assert.Matches(
            "datatype 'BOOL'.*shape \\[3, 1\\].*'end'",
            (string)Assert.Single(JsonNode.Parse(wrong.Text).AsObject(), field => field.Key == "error").Value);
    }

    [Theory]
    [InlineData("gzip")]
    [InlineData("deflate")]
    public async Task A_compressed_body_is_read_within_the_limit_on_what_it_unpacks_to(string encoding)
    {
        Settings["Limits:BodyBytes"] = "10000";
        RestClient rest = (await ServePlantAsync()).Rest;
        object input =
            new { name = "series", datatype = "FP64", shape = Shape, parameters = new { binary_data_size = Flat.Length * 8 } };
        byte[] json =
            JsonSerializer.SerializeToUtf8Bytes(new { parameters = new { end = Window.End }, inputs = new[] { input } });
        Task<Reply> InferAsync(byte[] body) => rest.SendAsync(
            "POST", "/v2/models/plant/infer", Encoded(body, encoding), ("Inference-Header-Content-Length", $"{json.Length}"));
        ByteArrayContent window = Encoded(Pack(Encoding.UTF8.GetBytes(Window.ToJson().ToJsonString()), encoding), encoding);
        window.Headers.ContentType = new("application/json");

        JsonNode reply = (await InferAsync(Pack([.. json, .. Bytes(Flat)], encoding))).Json;

        Assert.Equal(Plant.First.Expected(Window).Values.SelectMany(values => values), reply["outputs"][0]["data"].Numbers());
        (await rest.ForecastAsync(window)).Json.AssertIs(Plant.First.Expected(Window));
        Assert.Equal(413, (await InferAsync(Pack(new byte[10_001], encoding))).Status);
        Assert.Contains("Content-Encoding", (await InferAsync(json)).Text);
    }

    private static ByteArrayContent Encoded(byte[] body, string encoding) =>
        new(body) { Headers = { ContentEncoding = { encoding } } };

    /// <summary>HTTP's "deflate" is the zlib format.</summary>
    private static byte[] Pack(byte[] body, string encoding)
    {
        using var packed = new MemoryStream();
        const CompressionMode Mode = CompressionMode.Compress;
        using (Stream packer = encoding == "gzip" ? new GZipStream(packed, Mode) : new ZLibStream(packed, Mode))
            packer.Write(body);
        return packed.ToArray();
    }

    private static byte[] Bytes(double[] values) => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();
}
