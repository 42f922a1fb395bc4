namespace ForecastService.Api.Tests.Swagger;

public class SwaggerTests : Site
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
                    .Aggregate(template, (filled, parameter) => filled.Replace($"{{{parameter["name"]}}}", (string)parameter["example"]));
                JsonNode body = operation["requestBody"]?["content"]["application/json"]?["example"];
                if (path.Contains('{') || (body is null && operation["requestBody"] is not null))
                    left.Add((string)operation["operationId"]);
                else
                    Assert.Null((await rest.SendAsync(method.ToUpperInvariant(), path, body)).Json["results"]?[0]["faults"]);
            }
        }

        // These need a file or an id that only the reader has.
        Assert.Equal(["GetAuditRecord", "RevokeKey", "UploadVersion", "WithdrawFeedback"], left.Order());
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

    [Fact]
    public async Task Replies_that_are_written_by_hand_have_the_fields_of_their_schemas()
    {
        RestClient rest = (await ServePlantAsync()).Rest;
        JsonNode schemas = (await rest.GetAsync(Document)).Json["components"]["schemas"];
        static IEnumerable<string> Fields(JsonNode node) => node.AsObject().Select(field => field.Key);

        Assert.Equal(Fields(schemas["ForecastReply"]["properties"]), Fields((await rest.ForecastAsync()).Json));
        Assert.Equal(Fields(schemas["AuditEntry"]["properties"]), Fields((await rest.AuditAsync())[0]));
    }
}
