using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using System.Web;
using ForecastService.Api.Hosting;
using Json.Schema;

namespace ForecastService.Testing;

/// <summary>Holds every reply that passes, and every request that succeeds, to the OpenAPI document.</summary>
internal sealed class DocumentCheck() : DelegatingHandler(
    new SocketsHttpHandler { UseProxy = false, Expect100ContinueTimeout = TimeSpan.FromMinutes(1) })
{
    /// <summary>The routes that follow the dashboard, which the document leaves out.</summary>
    private const string Undocumented = "^/v1/(overview.*|replay/columns|.*/picture)$";

    private static readonly Lazy<Task<JsonNode>> Document = new(FetchAsync);
    private static readonly ConcurrentDictionary<JsonNode, JsonSchema> Schemas = [];

    /// <summary>Where a value departs from one of the document's schemas.</summary>
    public static async Task<string[]> FaultsAsync(JsonNode schema, JsonNode value)
    {
        JsonNode document = await Document.Value;
        lock (Schemas)
        {
            JsonSchema strict = Schemas.GetOrAdd(schema, own => JsonSchema.FromText(Standard(
                new JsonObject { ["allOf"] = new JsonArray(own.DeepClone()), ["$defs"] = document["components"]["schemas"].DeepClone() }).ToJsonString()));
            value = Thinned(value);
            return strict.Evaluate(value).IsValid ? [] :
            [
                .. strict.Evaluate(value, new EvaluationOptions { OutputFormat = OutputFormat.List }).Details
                    .OrderBy(detail => detail.EvaluationPath.ToString().Contains("anyOf"))
                    .SelectMany(detail => detail.Errors?.Values.Select(error => $"{detail.InstanceLocation}: {error}") ?? []).DefaultIfEmpty("It does not fit."),
            ];
        }
    }

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        JsonNode document = await Document.Value;
        HttpResponseMessage response = await base.SendAsync(request, cancellationToken);
        string path = request.RequestUri.AbsolutePath.TrimEnd('/'), call = $"{request.Method} {path} ({(int)response.StatusCode})";
        if (!path.StartsWith("/v1/", StringComparison.Ordinal) || Regex.IsMatch(path, Undocumented))
            return response;

        JsonNode operation = document["paths"].AsObject()
            .Where(route => Regex.IsMatch(path, $"^{Regex.Replace(route.Key, "{.*?}", "[^/]+")}$"))
            .Select(route => route.Value[request.Method.Method.ToLowerInvariant()]).FirstOrDefault(found => found is not null);
        Assert.True(operation is not null || !response.IsSuccessStatusCode, $"The document lacks {call}.");
        if (operation is null)
            return response;

        JsonNode reply = operation["responses"][$"{(int)response.StatusCode}"] ?? (response.IsSuccessStatusCode ? null : operation["responses"]["default"]);
        Assert.True(reply is not null, $"The document lacks the status of {call}.");
        await CheckAsync($"The reply to {call}", reply, response.Content);

        // A batch succeeds even if some of its requests are refused.
        if (response.IsSuccessStatusCode
            && !(path.EndsWith("/batch", StringComparison.Ordinal) && (await response.Content.ReadAsStringAsync(cancellationToken)).Contains("\"faults\":")))
        {
            CheckQuery(call, operation, request.RequestUri);
            await CheckAsync($"The request {call}", operation["requestBody"], request.Content);
        }

        return response;
    }

    private static void CheckQuery(string call, JsonNode operation, Uri address)
    {
        static string Bare(string name) => name.Replace("-", "").ToUpperInvariant();
        var query = HttpUtility.ParseQueryString(address.Query);
        foreach (string name in query.AllKeys.Where(name => !string.IsNullOrEmpty(query[name])))
        {
            JsonNode parameter = operation["parameters"]?.AsArray().FirstOrDefault(own => Bare((string)own["name"]) == Bare(name));
            Assert.True(parameter is not null || name == "level", $"The document lacks the parameter '{name}' of {call}.");
            Assert.Matches((string)parameter?["schema"]["type"] switch { "integer" => @"^-?\d+$", "boolean" => "^(?i)(true|false)$", _ => "" }, query[name]);
        }
    }

    private static async Task CheckAsync(string what, JsonNode described, HttpContent content)
    {
        string type = content?.Headers.ContentType?.MediaType;
        if (type is null || described?["content"]?["*/*"] is not null && described["content"][type] is null)
            return;

        JsonNode schema = described?["content"]?[type]?["schema"];
        bool isJson = type.EndsWith("json", StringComparison.Ordinal);
        Assert.True(schema is not null || (!isJson && what.StartsWith("The request", StringComparison.Ordinal)), $"{what} is {type}, which the document lacks.");
        if (!isJson || content.Headers.ContentEncoding.Count > 0)
        {
            Assert.True(isJson || schema?["$ref"] is null, $"{what} is {type}, which the document types as JSON.");
            return;
        }

        // The reply to a Prometheus query is a file, whatever its label, and the document gives a file no schema.
        JsonNode value = JsonNode.Parse(await content.ReadAsStringAsync());
        if (what.StartsWith("The request", StringComparison.Ordinal) && (value as JsonObject)?["data"] is JsonObject data && data.ContainsKey("resultType"))
            return;
        string[] faults = await FaultsAsync(schema, value);
        Assert.True(faults is [], $"{what} departs from the document:\n{string.Join('\n', faults.Take(20))}");
    }

    /// <summary>OpenAPI 3.0 as JSON Schema: 'nullable' adds null to the type beside it, and does nothing else.</summary>
    private static JsonNode Standard(JsonNode node)
    {
        if (node is JsonObject fields)
        {
            if (fields["$ref"] is JsonValue reference)
                fields["$ref"] = reference.ToString().Replace("components/schemas", "$defs");
            if (fields["nullable"] is JsonValue && fields["type"] is JsonValue type)
                fields["type"] = new JsonArray((string)type, "null");
        }

        foreach (JsonNode child in (node as JsonObject)?.Select(field => field.Value) ?? node as JsonArray ?? [])
            Standard(child);
        return node;
    }

    /// <summary>No schema bounds a number or a length, so one item of an array stands for all of its shape.</summary>
    private static JsonNode Thinned(JsonNode node) => node switch
    {
        JsonObject fields => new JsonObject(fields.Select(field => KeyValuePair.Create(field.Key, Thinned(field.Value)))),
        JsonArray items => new JsonArray([.. items.Select(Thinned).DistinctBy(item => item?.ToJsonString())]),
        JsonValue value when value.TryGetValue(out double number) => double.IsInteger(number) ? 1 : 0.5,
        _ => node?.DeepClone(),
    };

    /// <summary>From a service of its own, so that no test's limits or metrics see the call.</summary>
    private static async Task<JsonNode> FetchAsync()
    {
        using var folder = new ScratchFolder();
        Dictionary<string, string> settings = new()
        {
            ["ConnectionStrings:Forecast"] = "",
            ["Shutdown:DrainSeconds"] = "0",
            ["Inference:Device"] = "cpu",
            ["Logging:LogLevel:ForecastService"] = "Error",
        };
        await using ForecastHost host = await ForecastHost.StartAsync(
            new ServeOptions { Urls = "http://127.0.0.1:0", DataFolder = folder.Root, Settings = settings }, CancellationToken.None);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        return JsonNode.Parse(await http.GetStringAsync($"{host.Urls[0]}/swagger/v1/swagger.json"));
    }
}
