using System.Reflection;
using System.Text.Json;
using ForecastService.Client;
using Google.Protobuf.Reflection;

namespace ForecastService.Cli.Tests.Service;

/// <summary>A request or a reply as one protocol has it: its fields by their JSON names, or else a kind of value.</summary>
internal sealed record WireShape(string Name, string Kind, Dictionary<string, WireShape> Fields = null)
{
    public static WireShape Of(JsonNode schema, JsonNode schemas)
    {
        if ((schema["allOf"]?[0] ?? schema)["$ref"]?.ToString().Split('/')[^1] is { } name)
            return Of(schemas[name], schemas) with { Name = name };
        if (schema["properties"] is JsonObject fields)
            return Object(fields.Select(field => (field.Key, Of(field.Value, schemas))));
        if (schema["additionalProperties"] is JsonObject values)
            return Of(values, schemas).In("map");
        return schema["items"] is { } items ? Of(items, schemas).In("list") : Value((string)schema["type"] ?? "any");
    }

    public static WireShape Of(MessageDescriptor message) => message.Name switch
    {
        "Values" => Value("number").In("list"),
        "Table" => Of(message.Fields["variables"]),
        "Names" => Value("string").In("list"),
        "Timestamp" => Value("string"),
        _ => Object(message.Fields.InDeclarationOrder().Select(field => (field.JsonName, Of(field)))),
    };

    public static WireShape Of(Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type.Assembly == typeof(ForecastClient).Assembly && !type.IsArray)
            return Object(type.GetProperties()
                .Select(field => (JsonNamingPolicy.CamelCase.ConvertName(field.Name), Of(field.PropertyType))));
        if (type.GenericTypeArguments is [_, var values])
            return Of(values).In("map");
        if ((type.GetElementType() ?? type.GenericTypeArguments.FirstOrDefault()) is { } items)
            return Of(items).In("list");
        return Value(Type.GetTypeCode(type) switch
        {
            TypeCode.Int32 or TypeCode.Int64 => "integer",
            TypeCode.Double or TypeCode.Decimal => "number",
            TypeCode.Boolean => "boolean",
            _ => "string",
        });
    }

    public static WireShape Of(IEnumerable<ParameterInfo> parameters) =>
        Object(parameters.Select(parameter => (parameter.Name, Of(parameter.ParameterType))));

    /// <summary>How another protocol's shape departs from this one.</summary>
    public IEnumerable<string> Differences(WireShape other, string protocol)
    {
        if (Fields is null || other.Fields is null)
            yield break;
        foreach (string name in Fields.Keys.Union(other.Fields.Keys))
        {
            WireShape own = Fields.GetValueOrDefault(name), theirs = other.Fields.GetValueOrDefault(name);
            if (own is null || theirs is null)
                yield return $"{protocol} {(own is null ? "adds" : "lacks")} {Name}.{name}";
            else if (own.Kind != theirs.Kind && !own.Kind.EndsWith("any", StringComparison.Ordinal))
                yield return $"{protocol} has {Name}.{name} as {theirs.Kind}";
            foreach (string deeper in own is null || theirs is null ? [] : own.Differences(theirs, protocol))
                yield return deeper;
        }
    }

    private static WireShape Of(FieldDescriptor field)
    {
        if (field.IsMap)
            return Of(field.MessageType.Fields["value"]).In("map");
        WireShape one = field.FieldType switch
        {
            FieldType.Message => Of(field.MessageType),
            FieldType.Int32 or FieldType.Int64 => Value("integer"),
            FieldType.Double => Value("number"),
            FieldType.Bool => Value("boolean"),
            _ => Value("string"),
        };
        return field.IsRepeated ? one.In("list") : one;
    }

    private static WireShape Object(IEnumerable<(string, WireShape)> fields) => new("", "object", fields.ToDictionary());

    private static WireShape Value(string kind) => new("", kind);

    private WireShape In(string collection) => this with { Kind = $"{collection} of {Kind}" };
}
