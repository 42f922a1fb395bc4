using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace ForecastService.Client;

/// <summary>Sends JSON calls, and turns whatever goes wrong into a <see cref="ForecastServiceException"/>.</summary>
internal sealed class RestChannel(Uri address, ClientOptions options, HttpMessageHandler? handler) : IDisposable
{
    internal static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new GapConverter(), new TimeConverter() },
    };

    private readonly Retries retries = new(options);

    private readonly HttpClient http = new(
        handler ?? new SocketsHttpHandler { PooledConnectionLifetime = TimeSpan.FromMinutes(2) }, disposeHandler: handler is null)
    {
        BaseAddress = new Uri(address.AbsoluteUri.TrimEnd('/') + "/v1/"),
        Timeout = options.Timeout,
    };

    /// <param name="body">Bytes are sent as a file, and anything else as JSON.</param>
    public Task<T> SendAsync<T>(HttpMethod method, string path, object? body, bool isRepeatable, CancellationToken cancellation) =>
        SendAsync<T>(method, path, body, isRepeatable, tableType: null, cancellation);

    /// <param name="tableType">The media type to ask for, where the reply is a <see cref="CorrectedTable"/>.</param>
    public Task<T> SendAsync<T>(
        HttpMethod method, string path, object? body, bool isRepeatable, string? tableType, CancellationToken cancellation) =>
        retries.RunAsync(isRepeatable, async token =>
    {
        using var request = new HttpRequestMessage(method, path);
        request.Content = body switch
        {
            null => null,
            byte[] file => new ByteArrayContent(file),
            IReadOnlyList<HistoryFile> files => Form(files),
            _ => JsonContent.Create(body, options: Json),
        };
        request.Headers.Authorization = options.Key is null ? null : new("Bearer", options.Key);
        if (tableType is not null)
            request.Headers.Accept.ParseAdd(tableType);

        // A refusal then comes before a large file is sent.
        request.Headers.ExpectContinue = body is byte[] or IReadOnlyList<HistoryFile>;
        try
        {
            using HttpResponseMessage response = await http.SendAsync(request, token).ConfigureAwait(false);
            return tableType is not null && response.IsSuccessStatusCode
                ? (T)(object)await ReadTableAsync(response, tableType, token).ConfigureAwait(false)
                : await ReadAsync<T>(response, token).ConfigureAwait(false);
        }
        catch (Exception fault)
            when (fault is HttpRequestException or IOException or TaskCanceledException { InnerException: TimeoutException })
        {
            throw new ForecastServiceException(0, $"The service did not answer: {fault.Message}", [], fault);
        }
    }, cancellation);

    public void Dispose() => http.Dispose();

    private static MultipartFormDataContent Form(IReadOnlyList<HistoryFile> files)
    {
        var form = new MultipartFormDataContent();
        foreach (HistoryFile file in files)
        {
            // A quote or a line break in the name would end the header.
            string name = string.Concat(file.Name.Select(letter => letter is '"' or '\\' || char.IsControl(letter) ? '_' : letter));
            form.Add(new ByteArrayContent(file.Bytes), file.HoldsActuals
                ? "actuals"
                : "file", string.IsNullOrWhiteSpace(name) ? "file" : name);
        }

        return form;
    }

    private static async Task<CorrectedTable> ReadTableAsync(HttpResponseMessage response, string type, CancellationToken cancellation)
    {
        if (!type.Equals(response.Content.Headers.ContentType?.MediaType, StringComparison.OrdinalIgnoreCase))
            throw new ForecastServiceException((int)response.StatusCode, $"The server's answer is not the {type} that was asked for.", []);
        string? Header(string name) => response.Headers.NonValidated.TryGetValues(name, out var values) ? values.ToString() : null;
        return new CorrectedTable(
            await response.Content.ReadAsByteArrayAsync(cancellation).ConfigureAwait(false),
            Header("Forecast-Verdict") ?? "",
            JsonSerializer.Deserialize<string[]>(Header("Forecast-Warnings") ?? "[]")!);
    }

    private static async Task<T> ReadAsync<T>(HttpResponseMessage response, CancellationToken cancellation)
    {
        var (status, type) = ((int)response.StatusCode, response.Content.Headers.ContentType?.MediaType);
        if (status == 204)
            return default!;
        if (response.IsSuccessStatusCode && type == "application/json")
            return (await response.Content.ReadFromJsonAsync<T>(Json, cancellation).ConfigureAwait(false))!;
        ProblemBody? problem = type == "application/problem+json"
            ? await response.Content.ReadFromJsonAsync<ProblemBody>(Json, cancellation).ConfigureAwait(false)
            : null;
        throw new ForecastServiceException(
            status,
            problem?.Detail ?? $"The server answered {status}, and not as a ForecastService would.",
            problem?.Faults ?? [])
        {
            RetryAfter = response.Headers.RetryAfter?.Delta,
        };
    }

    private sealed record ProblemBody(string? Detail, IReadOnlyList<ServiceFault>? Faults);

    /// <summary>A gap is NaN here and null on the wire.</summary>
    private sealed class GapConverter : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsNaN(value))
                writer.WriteNullValue();
            else
                writer.WriteNumberValue(value);
        }
    }

    /// <summary>The times of a series without any are numbers on the wire.</summary>
    private sealed class TimeConverter : JsonConverter<string>
    {
        public override string? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Number
                ? reader.GetInt64().ToString(System.Globalization.CultureInfo.InvariantCulture)
                : reader.GetString();

        public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value);
    }
}
