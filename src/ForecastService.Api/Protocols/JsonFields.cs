using System.Text.Json;
using System.Text.Unicode;
using ForecastService.Api.Hosting;
using ForecastService.Storage.Memory;

namespace ForecastService.Api.Protocols;

/// <summary>
/// Reads the fields of a JSON object and collects every fault, where the serializer would stop at the first.
/// </summary>
internal sealed partial class JsonFields : ISettingFields
{
    private const long LargeDocument = 4 << 20;

    private static readonly JsonDocumentOptions Strict = new() { AllowDuplicateProperties = false, MaxDepth = 16 };

    private readonly JsonElement value;
    private readonly string path;
    private readonly List<string> asked = [];

    /// <param name="path">The field that holds this object; empty for a whole request.</param>
    public JsonFields(JsonElement value, string path, List<Fault> faults)
    {
        this.value = value;
        this.path = path;
        Faults = faults;
        if (!IsObject)
            Faults.Add(Mismatch(path.Length == 0 ? "body" : path, value, "an object"));
    }

    public List<Fault> Faults { get; }

    private bool IsObject => value.ValueKind == JsonValueKind.Object;

    /// <exception cref="InputException">The bytes are no JSON object.</exception>
    public static T Parse<T>(ReadOnlyMemory<byte> bytes, Func<JsonFields, T> read)
    {
        if (!Utf8.IsValid(bytes.Span))
            throw Malformed("it is not UTF-8");
        long needed = RequestMemory.ForDocument(bytes.Span);
        using MemoryBudget.Account? document = needed > 0 ? MemoryBudget.Borrow(needed) : null;

        // A document leaves its arrays in the shared pool's store for its thread, so a large one gets a thread that then ends.
        return needed < LargeDocument
            ? ParseHere(bytes, read)
            : Task.Factory.StartNew(() => ParseHere(bytes, read), default, TaskCreationOptions.LongRunning, TaskScheduler.Default)
                .GetAwaiter().GetResult();
    }

    private static T ParseHere<T>(ReadOnlyMemory<byte> bytes, Func<JsonFields, T> read)
    {
        try
        {
            using var document = JsonDocument.Parse(bytes.Span.StartsWith("\uFEFF"u8) ? bytes[3..] : bytes, Strict);
            var fields = new JsonFields(document.RootElement, "", []);
            InputException.ThrowIfAny(fields.Faults);
            return read(fields);
        }
        catch (JsonException fault)
        {
            throw Malformed(bytes.IsEmpty ? "it is empty"
                : fault.LineNumber is { } line
                    ? $"it breaks off or goes wrong at line {line + 1}, byte {fault.BytePositionInLine + 1}"
                : fault.Message.TrimEnd('.'));
        }
        catch (InvalidOperationException fault)
            when (fault.Source?.StartsWith("System.Text.Json", StringComparison.Ordinal) == true)
        {
            throw Malformed("a string in it holds half of a surrogate pair");
        }
    }

    public static Fault Mismatch(string field, JsonElement found, string wanted) =>
        new(field, $"'{field}' is {Describe(found)}.", $"Make it {wanted}.");

    public static string Describe(JsonElement found) => found.ValueKind switch
    {
        JsonValueKind.Object => "an object",
        JsonValueKind.Array => "an array",
        JsonValueKind.String => $"the text {Shorten(found.GetRawText())}",
        _ => Shorten(found.GetRawText()),
    };

    public string PathOf(string name) => path.Length == 0 ? name : $"{path}.{name}";

    public void Refuse(string name, string problem, string remedy) => Faults.Add(new Fault(PathOf(name), problem, remedy));

    public JsonElement? Any(string name)
    {
        if (!asked.Contains(name))
            asked.Add(name);
        return IsObject && value.TryGetProperty(name, out JsonElement found) && found.ValueKind != JsonValueKind.Null
            ? found
            : null;
    }

    public JsonFields Require(string name, string remedy)
    {
        if (Any(name) is null && IsObject)
            Refuse(name, $"'{PathOf(name)}' is missing.", remedy);
        return this;
    }

    public string? Text(string name) => Field(name, "a string", found => found.ValueKind == JsonValueKind.String)?.GetString();

    public int? Whole(string name) =>
        Field(name, "a whole number", found => found.ValueKind == JsonValueKind.Number && found.TryGetInt32(out _))?.GetInt32();

    public double? Number(string name) => Field(name, "a number", found => found.ValueKind == JsonValueKind.Number)?.GetDouble();

    public Dictionary<string, double>? NamedNumbers(string name) =>
        Field(name, "an object with a number for each variable", found => IsObjectOf(found, item => item.ValueKind == JsonValueKind.Number))
            ?.EnumerateObject().ToDictionary(item => item.Name, item => item.Value.GetDouble());

    public bool? Truth(string name) =>
        Field(name, "true or false", found => found.ValueKind is JsonValueKind.True or JsonValueKind.False)?.GetBoolean();

    public JsonElement? Array(string name) => Field(name, "an array", found => found.ValueKind == JsonValueKind.Array);

    public string[]? Texts(string name) =>
        Field(name, "an array of strings", found => IsArrayOf(found, JsonValueKind.String)) is { } texts ? TextsOf(texts) : null;

    public double[]? Numbers(string name) =>
        Field(name, "an array of numbers", found => IsArrayOf(found, JsonValueKind.Number)) is { } numbers ? Numbers(numbers, name) : null;

    public Dictionary<string, string>? NamedTexts(string name, string all)
    {
        static bool IsText(JsonElement item) => item.ValueKind is JsonValueKind.String or JsonValueKind.Number;
        return Field(name, "a text or a number, or an object with one for each variable", found => IsText(found) || IsObjectOf(found, IsText)) switch
        {
            null => null,
            { ValueKind: JsonValueKind.Object } named => named.EnumerateObject().ToDictionary(item => item.Name, item => item.Value.ToString()),
            { } one => new() { [all] = one.ToString() },
        };
    }

    public Dictionary<string, IReadOnlyList<string>>? NamedLists(string name) =>
        Field(name, "an object of arrays of names", found => IsObjectOf(found, item => IsArrayOf(item, JsonValueKind.String)))
            ?.EnumerateObject().ToDictionary(item => item.Name, IReadOnlyList<string> (item) => TextsOf(item.Value));

    public JsonElement? Field(string name, string wanted, Func<JsonElement, bool> fits)
    {
        if (Any(name) is not { } found)
            return null;
        if (fits(found))
            return found;
        Faults.Add(Mismatch(PathOf(name), found, wanted));
        return null;
    }

    /// <summary>Reads a whole object, and leaves its faults to the caller.</summary>
    public T ReadAll<T>(Func<JsonFields, T> read)
    {
        T result = read(this);
        RefuseOthers();
        return result;
    }

    /// <summary>Refuses the fields that nobody asked for: a misspelt one would otherwise be ignored in silence.</summary>
    private void RefuseOthers()
    {
        if (!IsObject)
            return;
        string known = Wording.List(asked, most: int.MaxValue);
        foreach (JsonProperty other in value.EnumerateObject().Where(property => !asked.Exists(property.NameEquals)).Take(20))
            Refuse(other.Name, $"'{PathOf(other.Name)}' is not a field of this request.", $"The fields are {known}.");
    }

    private static bool IsArrayOf(JsonElement found, JsonValueKind kind) =>
        found.ValueKind == JsonValueKind.Array && found.EnumerateArray().All(item => item.ValueKind == kind);

    private static bool IsObjectOf(JsonElement found, Func<JsonElement, bool> fits) =>
        found.ValueKind == JsonValueKind.Object && found.EnumerateObject().All(item => fits(item.Value));

    private static string[] TextsOf(JsonElement array) => [.. array.EnumerateArray().Select(item => item.GetString()!)];

    private static string Shorten(string text) => text.Length > 40 ? text[..40] + "…" : text;

    private static InputException Malformed(string reason) =>
        new("body", $"The body is not JSON: {reason}.", "Send one JSON object, with null, not NaN, for a gap.");
}
