using System.Collections;
using ForecastService.Api.Forecasts;
using Google.Protobuf;
using Google.Protobuf.Collections;
using Google.Protobuf.Reflection;

namespace ForecastService.Api.Protocols.Rpc;

/// <summary>Reads the fields of a gRPC message. Asking for one that the .proto file lacks is a bug, and throws.</summary>
internal sealed class MessageFields(IMessage message, IReadOnlyList<string>? cleared = null) : ISettingFields, IWindowFields
{
    public List<Fault> Faults { get; } = [];

    public string? Text(string name) => (string?)Value(name);

    public string? Time(string name) => Text(name);

    public string[]? Texts(string name) => Given<RepeatedField<string>>(name)?.ToArray();

    public double[]? Numbers(string name) => Given<RepeatedField<double>>(name)?.ToArray();

    public int? Whole(string name) => (int?)Value(name);

    public double? Number(string name) => (double?)Value(name);

    public Dictionary<string, double>? NamedNumbers(string name) => Given<MapField<string, double>>(name)?.ToDictionary();

    public Dictionary<string, string>? NamedTexts(string name, string all) => Given<MapField<string, string>>(name)?.ToDictionary();

    public Dictionary<string, IReadOnlyList<string>>? NamedLists(string name) =>
        Given<MapField<string, V1.Names>>(name)?.ToDictionary(entry => entry.Key, IReadOnlyList<string> (entry) => [.. entry.Value.Names_]);

    public bool? Truth(string name) => (bool?)Value(name);

    public decimal[] Levels(string name) => [.. ((RepeatedField<double>)Value(name)!).Select(decimal.CreateSaturating)];

    public bool Flag(string name) => (bool)Value(name)!;

    public Dictionary<string, IReadOnlyDictionary<string, double[]>>? Tables(string name, int mostTables, int mostVariables) =>
        Given<MapField<string, V1.Table>>(name)?.ToDictionary(
            entry => entry.Key,
            IReadOnlyDictionary<string, double[]> (entry) => Table(entry.Value.Variables, $"{name}.{entry.Key}", mostVariables) ?? []);

    public Dictionary<string, double[]>? Marks(string name, int mostVariables) => Table(name, mostVariables);

    public Dictionary<string, double[]>? Table(string name, int mostVariables) =>
        Table((MapField<string, V1.Values>)Value(name)!, name, mostVariables);

    private Dictionary<string, double[]>? Table(MapField<string, V1.Values> table, string name, int mostVariables)
    {
        if (table.Count <= mostVariables)
            return table.Count == 0 ? null : table.ToDictionary(pair => pair.Key, pair => pair.Value.Values_.ToArray());
        Faults.Add(ForecastInput.TooManyVariables(name, mostVariables));
        return null;
    }

    /// <summary>An empty list or map is an absent one, unless it is to be cleared.</summary>
    private T? Given<T>(string name)
        where T : class, ICollection => Value(name) is T items && (items.Count > 0 || cleared?.Contains(name) == true) ? items : null;

    private object? Value(string name)
    {
        FieldDescriptor field = message.Field(name);
        object value = field.Accessor.GetValue(message);
        return (field.HasPresence ? field.Accessor.HasValue(message) : value is not "") ? value : null;
    }
}
