using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace ForecastService.Testing;

/// <summary>
/// What the server of 0.1.0 (format 1) or 0.2.0 (format 2) stored for a generated stream, and reported before and after more actuals.
/// </summary>
public sealed class ReleasedStream
{
    private readonly JsonNode then;

    public ReleasedStream(int format)
    {
        string path = Path.Combine(Repository.Root, $"tests/ForecastService.Testing/format{format}-stream.json.gz");
        using var file = new GZipStream(File.OpenRead(path), CompressionMode.Decompress);
        then = JsonNode.Parse(file);
    }

    public JsonNode this[string field] => then[field];

    public Dictionary<long, byte[]> Pages => Read<Dictionary<long, byte[]>>("pages") ?? [];

    public Dictionary<string, double[]> Actuals => Read<Dictionary<string, double[]>>("series") ?? new() { ["a"] = Read<double[]>("actuals") };

    public T Read<T>(string field) => then[field].Deserialize<T>(JsonSerializerOptions.Web);
}
