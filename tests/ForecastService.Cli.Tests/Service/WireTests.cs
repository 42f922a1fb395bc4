using System.Net.Http.Json;
using System.Reflection;
using ForecastService.Api.Hosting;
using ForecastService.Client;
using Google.Protobuf.Reflection;

namespace ForecastService.Cli.Tests.Service;

/// <summary>
/// REST, gRPC and the client have the same operations and fields, but for those that wire-differences.txt lists.
/// </summary>
public class WireTests : CommandTest
{
    /// <summary>What REST has in a route, gRPC and the client have beside the body.</summary>
    private static readonly string[] InRoute = ["model", "stream", "id", "version", "reasons", "cancellation"];

    /// <summary>The client's methods that are not named after their operation.</summary>
    private static readonly Dictionary<string, string> ClientNames =
        new() { ["UploadVersion"] = "Upload", ["SetLiveVersion"] = "SetLive", ["IssueForecast"] = "Issue" };

    [Fact]
    public async Task The_protocols_differ_only_where_that_is_written_down()
    {
        JsonNode document = await DocumentAsync(await ServeAsync());
        string list = Path.Combine(Repository.Root, "tests/ForecastService.Cli.Tests/Service/wire-differences.txt");
        string[] known = [.. File.ReadLines(list).Where(line => line is not ("" or ['#', ..]))];
        Dictionary<string, JsonNode> operations = Operations(document).ToDictionary(each => each.Id, each => each.Operation);

        string[] found =
        [
            .. operations.SelectMany(each => Differences(each.Key, each.Value, document["components"]["schemas"])).Distinct(),
            .. V1.Forecasting.Descriptor.Methods.Select(call => call.Name)
                .Except(operations.Keys)
                .Select(name => $"gRPC adds {name}"),
        ];

        Assert.True(found.ToHashSet().SetEquals(known), string.Join('\n',
            [.. found.Except(known).Select(line => $"New: {line}"), .. known.Except(found).Select(line => $"Gone: {line}")]));
    }

    [Fact]
    public async Task Rest_reads_every_field_that_its_document_gives()
    {
        ForecastHost host = await ServeAsync(await TrainAsync(Waves()));
        JsonNode document = await DocumentAsync(host);
        await Http.PutAsJsonAsync($"{host.Urls[0]}/v1/streams/plant", new { model = "plant" }, Token);

        foreach (var (_, method, path, operation) in Operations(document)
            .Where(each => JsonOf(each.Operation["requestBody"]) is not null))
        {
            // No field takes this, so each that is read is refused for its kind.
            string[] fields = [.. WireShape.Of(JsonOf(operation["requestBody"]), document["components"]["schemas"]).Fields.Keys];
            var body = fields.ToDictionary(name => name, name => name == "requests" ? "none" : (object)new[] { false });
            string url = host.Urls[0] + path.Replace("{name}", "plant").Replace("{id}", "plant");
            using var request = new HttpRequestMessage(HttpMethod.Parse(method), url) { Content = JsonContent.Create(body) };
            string refusal = await (await Http.SendAsync(request, Token)).Content.ReadAsStringAsync(Token);

            Assert.All(fields, name => Assert.Matches($"'{name}' is (an array|the text)", refusal));
        }
    }

    [Fact]
    public async Task Grpc_fills_every_field_of_a_forecast()
    {
        using var grpc = new ForecastGrpcClient(new Uri((await ServeAsync(await TrainAsync(Waves()))).GrpcUrls[0]));
        V1.Window window = (await grpc.GetModelAsync(new() { Model = "plant" }, Token)).Example;
        // A gap brings a warning.
        window.Series["a"].Values_[5] = double.NaN;

        V1.ForecastReply reply = await grpc.ForecastAsync(new() { Model = "plant", Window = window }, Token);

        Assert.Equal(
            V1.ForecastReply.Descriptor.Fields.InFieldNumberOrder().Select(field => field.JsonName).TakeWhile(name => name != "quantiles"),
            JsonNode.Parse(reply.ToString()).AsObject().Select(field => field.Key));
    }

    private static Task<JsonNode> DocumentAsync(ForecastHost host) =>
        Http.GetFromJsonAsync<JsonNode>($"{host.Urls[0]}/swagger/v1/swagger.json", Token);

    private static IEnumerable<(string Id, string Method, string Path, JsonNode Operation)> Operations(JsonNode document) =>
        from path in document["paths"].AsObject()
        from method in path.Value.AsObject()
        select ((string)method.Value["operationId"], method.Key, path.Key, method.Value);

    private static JsonNode JsonOf(JsonNode body) => body?["content"]?["application/json"]?["schema"];

    private static IEnumerable<string> Differences(string id, JsonNode operation, JsonNode schemas)
    {
        WireShape Rest(JsonNode body) => JsonOf(body) is { } schema ? WireShape.Of(schema, schemas) : new("", "none");
        WireShape request = Rest(operation["requestBody"]);
        WireShape reply = Rest(operation["responses"]["200"] ?? operation["responses"]["201"]);
        MethodDescriptor call = V1.Forecasting.Descriptor.FindMethodByName(id);
        MethodInfo method = typeof(ForecastClient).GetMethods()
            .Where(each => each.Name == $"{ClientNames.GetValueOrDefault(id, id)}Async").MaxBy(each => each.GetParameters().Length);

        IEnumerable<string> Compare(string protocol, WireShape theirRequest, WireShape theirReply) =>
            request.Differences(BodyOf(theirRequest, request), protocol).Concat(reply.Differences(theirReply, protocol));
        IEnumerable<string> grpc = call is null
            ? [$"gRPC lacks {id}"]
            : Compare("gRPC", WireShape.Of(call.InputType), WireShape.Of(call.OutputType));
        IEnumerable<string> client = method is null
            ? [$"The client lacks {id}"]
            : Compare("The client", WireShape.Of(method.GetParameters()), ReplyOf(method, reply));
        return grpc.Concat(client);
    }

    private static WireShape BodyOf(WireShape request, WireShape rest)
    {
        var fields = request.Fields.Where(field => !InRoute.Contains(field.Key)).ToDictionary();
        if (fields.Values.ToArray() is [{ Kind: "object" } whole])
            return whole;
        return request with
        {
            Fields = request.Fields.Where(field => fields.ContainsKey(field.Key) || Has(field.Key)).ToDictionary(),
        };

        bool Has(string name) => rest.Fields?.ContainsKey(name) == true;
    }

    /// <summary>Where a reply is one list, the client returns that.</summary>
    private static WireShape ReplyOf(MethodInfo method, WireShape rest)
    {
        WireShape shape = WireShape.Of(method.ReturnType.GenericTypeArguments.FirstOrDefault(typeof(void)));
        return shape.Kind == "list of object" ? shape with { Fields = new() { [rest.Fields.Keys.First()] = shape } } : shape;
    }
}
