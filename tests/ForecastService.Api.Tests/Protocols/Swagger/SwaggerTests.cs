namespace ForecastService.Api.Tests.Protocols.Swagger;

public class SwaggerTests : ServiceTest
{
    private const string Document = "/swagger/v1/swagger.json";

    [Fact]
    public async Task Every_example_works_in_the_order_of_the_page()
    {
        Settings["Auth:AdminKey"] = AdminKey;
        RestClient rest = (await ServePlantAsync()).Rest;
        List<string> left = [];

        foreach (var (template, methods) in (await rest.GetAsync(Document)).Json["paths"].AsObject())
        {
            foreach (var (method, operation) in methods.AsObject())
            {
                string path = (operation["parameters"]?.AsArray() ?? []).Where(parameter => parameter["example"] is not null)
                    .Aggregate(
                        template,
                        (filled, parameter) => filled.Replace($"{{{parameter["name"]}}}", (string)parameter["example"]));
                JsonNode body = operation["requestBody"]?["content"]["application/json"]?["example"];
                if (path.Contains('{') || (body is null && operation["requestBody"] is not null))
                    left.Add((string)operation["operationId"]);
                else
                    Assert.Null((await rest.SendAsync(method.ToUpperInvariant(), path, body)).Json["results"]?[0]["faults"]);
            }
        }

        // These need a file or an id that only the reader has.
        Assert.Equal(
            ["Ahead", "DeleteModel", "DeleteStream", "DeleteVersion", "GetAuditRecord", "Replay", "RevokeKey",
                "SendHistory", "UploadVersion", "WithdrawFeedback"], left.Order());
    }

    [Fact]
    public async Task Without_a_key_the_page_opens_but_gives_away_no_model()
    {
        Settings["Auth:AdminKey"] = AdminKey;
        RestClient admin = (await ServePlantAsync()).Rest, stranger = admin with { Key = null };

        Assert.Equal("text/html", (await stranger.GetAsync("/swagger")).ContentType);
        Assert.DoesNotContain("\"temp\"", (await stranger.GetAsync(Document)).Json.ToJsonString());
        Assert.Contains("\"temp\"", (await admin.GetAsync(Document)).Text);
    }

    [Theory]
    [InlineData("ForecastBody", """{"series": {"load": [1, null]}, "end": 7, "level": 90, "locked": {"load": true}}""", true)]
    [InlineData("ForecastBody", """{"series": {"load": [1]}, "end": 7.5}""", false)]
    [InlineData("ForecastBody", """{"series": {"load": [1]}, "level": [null]}""", false)]
    [InlineData("ForecastBody", """{"series": {"load": [1]}, "basline": {}}""", false)]
    [InlineData("StreamBody", """{"cap": 200}""", true)]
    [InlineData("StreamBody", """{"cap": [200]}""", false)]
    [InlineData("ActualsReply", """{"settled": 1, "revised": 0, "expired": 0}""", false)]
    [InlineData("BatchReply", """{"results": [3]}""", false)]
    public async Task The_check_that_every_test_runs_tells_what_fits_the_document(string schema, string value, bool fits) => Assert.Equal(
        fits, await DocumentCheck.FaultsAsync(new JsonObject { ["$ref"] = $"#/components/schemas/{schema}" }, JsonNode.Parse(value)) is []);

    [Fact]
    public async Task No_value_is_untyped_and_no_operation_has_two_parameters_of_one_name()
    {
        JsonNode document = (await (await StartAsync()).Rest.GetAsync(Document)).Json;
        static IEnumerable<JsonNode> Within(JsonNode schema) =>
        [
            schema,
            .. new[] { schema["items"], schema["additionalProperties"] as JsonObject }.OfType<JsonNode>()
                .Concat(schema["properties"]?.AsObject().Select(field => field.Value) ?? []).SelectMany(Within),
        ];

        Assert.Empty(document["components"]["schemas"].AsObject().SelectMany(schema => Within(schema.Value))
            .Where(schema => (schema["type"] ?? schema["$ref"] ?? schema["anyOf"]) is null).Select(schema => schema.GetPath()).ToArray());
        Assert.All(
            document["paths"].AsObject().SelectMany(path => path.Value.AsObject()),
            operation => Assert.Distinct(operation.Value["parameters"]?.Each("name") ?? []));
    }
}
