using System.Text.RegularExpressions;
using ForecastService.Client;
using Google.Protobuf.Reflection;
using PublicApiGenerator;

namespace ForecastService.Cli.Tests.Releases;

/// <summary>What programs are written against, as lines. A later release may add lines, and must keep these.</summary>
internal static class Surfaces
{
    public static IEnumerable<string> OfProto() =>
        V1.ForecastingReflection.Descriptor.Services.SelectMany(service => service.Methods)
            .Select(call => $"rpc {call.FullName}({(call.IsClientStreaming ? "stream " : "")}{call.InputType.Name}) {(call.IsServerStreaming ? "stream " : "")}{call.OutputType.Name}")
            .Concat(V1.ForecastingReflection.Descriptor.MessageTypes.SelectMany(Fields));

    /// <summary>Each member, after the declaration of its type.</summary>
    public static IEnumerable<string> OfClient()
    {
        string type = "";
        Type[] own = [.. typeof(ForecastClient).Assembly.GetExportedTypes().Where(exported => exported.Namespace == typeof(ForecastClient).Namespace)];
        foreach (string line in own.GeneratePublicApi(new ApiGeneratorOptions { IncludeAssemblyAttributes = false }).Split('\n'))
        {
            if (line.StartsWith("    public", StringComparison.Ordinal))
                type = Regex.Match(line, @"class (\w+)").Groups[1].Value;
            if (line.TrimStart().StartsWith("public", StringComparison.Ordinal))
                yield return $"{type}: {line.Trim()}";
        }
    }

    /// <summary>Each command's options.</summary>
    public static async Task<List<string>> OfCommandAsync()
    {
        async Task<IEnumerable<string>> AfterAsync(string line) =>
            (await CommandTest.RunAsync($"[suggest:{line.Length}]", line)).Text.Split('\n', StringSplitOptions.TrimEntries).Where(word => word is [>= 'a', ..] or ['-', '-', ..]);
        List<string> lines = [];
        foreach (string command in (await AfterAsync("")).Where(word => word[0] != '-'))
            lines.AddRange((await AfterAsync($"{command} ")).Select(word => $"{command} {word}"));
        return lines;
    }

    public static IEnumerable<string> OfSettings() =>
        Leaves(JsonNode.Parse(File.ReadAllText(Path.Combine(Repository.Root, "appsettings.json"))), "").Select(leaf => leaf.Split(" = ")[0]);

    /// <summary>Every fact of an OpenAPI document but its prose. A reference is the same fact when it is wrapped, to say that it may be null, and so is a choice when others are allowed beside it.</summary>
    public static IEnumerable<string> OfOpenApi(string document) =>
        Leaves(JsonNode.Parse(document), "")
            .Where(leaf => !Regex.IsMatch(leaf, "/(description|summary|example|info)[/ ]"))
            .Select(leaf => leaf.Replace("/allOf//$ref", "/$ref").Replace("/anyOf//enum", "/enum"));

    /// <summary>What earlier documents said that the service never held to. It now says what the service has always taken and given.</summary>
    public static bool WasUntrue(string fact) => Regex.IsMatch(fact, string.Join('|',
        "/ForecastBody/required/ = (replace|series)$",
        "/(ForecastBody|ActualsBody)/properties/(end|start|level)/",
        "/ForecastBody/properties/(series|future)/additionalProperties/items/",
        "^/paths//v1/audit/get/responses/200/content/text/csv/",
        "/history/post/parameters/id/(in = query|schema/(type = array|items))"));

    private static IEnumerable<string> Leaves(JsonNode node, string path) => node switch
    {
        JsonObject fields => fields.SelectMany(field => Leaves(field.Value, $"{path}/{field.Key}")),
        JsonArray items => items.SelectMany(item => Leaves(item, $"{path}/{(item as JsonObject)?["name"]}")),
        _ => [$"{path} = {node}"],
    };

    private static IEnumerable<string> Fields(MessageDescriptor message) => message.Fields.InFieldNumberOrder()
        .Select(field => $"{field.FullName} = {field.FieldNumber} {(field.IsRepeated ? "repeated " : "")}{(field.FieldType == FieldType.Message ? field.MessageType.Name : field.FieldType)}")
        .Concat(message.NestedTypes.SelectMany(Fields));
}
