using System.Net.Http.Json;
using System.Text;
using ForecastService.Core.Forecasts;

namespace ForecastService.Api.Tests.Harness;

/// <summary>Calls a service as a user would, over a real socket.</summary>
internal sealed record RestClient(string Url, string Key = null)
{
    private static readonly HttpClient Http = new(new DocumentCheck());

    public Task<Reply> GetAsync(string path) => SendAsync("GET", path, null);

    public Task<Reply> PostAsync(string path, object body) => SendAsync("POST", path, body);

    public Task<Reply> PutAsync(string path, object body) => SendAsync("PUT", path, body);

    public Task<Reply> ForecastAsync(object body = null, string query = "") =>
        PostAsync($"/v1/models/plant/forecast{query}", body ?? Plant.Window());

    /// <summary>A client with a new key.</summary>
    public async Task<RestClient> WithRolesAsync(params string[] roles) =>
        this with { Key = (string)(await PostAsync("/v1/keys", new { name = "test", roles })).Json["key"] };

    /// <summary>The audit records that match a query, oldest first.</summary>
    public async Task<List<JsonNode>> AuditAsync(string query = "")
    {
        List<JsonNode> records = [];
        for (string cursor = ""; cursor is not null;)
        {
            JsonNode page = (await GetAsync($"/v1/audit?order=oldest&limit=500&cursor={cursor}&{query}")).Json;
            records.AddRange(page["records"].AsArray());
            cursor = (string)page["next"];
        }

        return records;
    }

    /// <param name="body">A string is JSON as it stands, and bytes are a file.</param>
    public async Task<Reply> SendAsync(string method, string path, object body, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(new HttpMethod(method), Url + path);
        request.Content = body switch
        {
            null => null,
            HttpContent content => content,
            string text => new StringContent(text, Encoding.UTF8, "application/json"),
            byte[] bytes => new ByteArrayContent(bytes),
            ForecastRequest window => JsonContent.Create(window.ToJson()),
            _ => JsonContent.Create(body),
        };
        request.Headers.Authorization = Key is null ? null : new("Bearer", Key);
        foreach (var (name, value) in headers)
            request.Headers.TryAddWithoutValidation(name, value);

        using HttpResponseMessage response = await Http.SendAsync(request, Token);
        string reply = await response.Content.ReadAsStringAsync(Token);
        return new Reply((int)response.StatusCode, reply, response.Content.Headers.ContentType, response.Headers)
        {
            Bytes = await response.Content.ReadAsByteArrayAsync(Token),
        };
    }
}
