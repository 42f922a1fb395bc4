using System.Text.Json;
using ForecastService.Api.Forecasts;

namespace ForecastService.Api.Protocols;

internal sealed partial class JsonFields : IWindowFields
{
    private const int MostLevelsRead = 100_000;
    private const string TableForm = "an object with an array of values for each variable";

    /// <summary>A series without times counts its steps, so a time may be a number.</summary>
    public string? Time(string name) =>
        Field(name, "an ISO 8601 time", found => found.ValueKind is JsonValueKind.String or JsonValueKind.Number)?.ToString();

    /// <summary>The numbers of an array, with NaN for null. One fault covers all that are neither.</summary>
    public double[] Numbers(JsonElement array, string field)
    {
        var numbers = new double[array.GetArrayLength()];
        int index = 0, bad = 0;
        string first = "";
        foreach (JsonElement item in array.EnumerateArray())
        {
            if (item.ValueKind != JsonValueKind.Number || !item.TryGetDouble(out double number))
            {
                number = double.NaN;
                if (item.ValueKind != JsonValueKind.Null && bad++ == 0)
                    first = $"Value {index + 1} of '{field}' is {Describe(item)}";
            }

            numbers[index++] = number;
        }

        if (bad > 0)
            Faults.Add(new Fault(
                field,
                bad == 1 ? $"{first}." : $"{first}, and {bad - 1} more are not numbers.",
                "Send numbers, with null for a gap."));
        return numbers;
    }

    public decimal[] Levels(string name)
    {
        static JsonElement[] Items(JsonElement level) =>
            level.ValueKind == JsonValueKind.Array ? [.. level.EnumerateArray().Take(MostLevelsRead + 1)] : [level];
        static bool IsLevel(JsonElement item) => item.ValueKind == JsonValueKind.Number && item.TryGetDecimal(out _);

        return Field(name, "an array of percentages, such as [80, 95]", found =>
            Items(found) is { Length: <= MostLevelsRead } all && all.All(IsLevel))
            is { } levels
            ? [.. Items(levels).Select(item => item.GetDecimal())]
            : [];
    }

    public bool Flag(string name) => Truth(name) ?? false;

    public Dictionary<string, IReadOnlyDictionary<string, double[]>>? Tables(string name, int mostTables, int mostVariables)
    {
        if (Field(name, "an object of objects, each like 'baseline'", found => found.ValueKind == JsonValueKind.Object) is not { } all)
            return null;
        if (all.GetPropertyCount() > mostTables)
        {
            Faults.Add(new Fault(name, $"'{name}' has more than {mostTables} entries.", "Send fewer."));
            return null;
        }

        Dictionary<string, IReadOnlyDictionary<string, double[]>> tables = [];
        foreach (JsonProperty entry in all.EnumerateObject().Where(entry => entry.Value.ValueKind != JsonValueKind.Null))
        {
            if (entry.Value.ValueKind != JsonValueKind.Object)
                Faults.Add(Mismatch($"{name}.{entry.Name}", entry.Value, TableForm));
            else if (Table(entry.Value, $"{name}.{entry.Name}", mostVariables) is { } table)
                tables[entry.Name] = table;
        }

        return tables;
    }

    public Dictionary<string, double[]>? Table(string name, int mostVariables) =>
        Field(name, TableForm, found => found.ValueKind == JsonValueKind.Object) is { } table ? Table(table, name, mostVariables) : null;

    public Dictionary<string, double[]>? Marks(string name, int mostVariables)
    {
        static JsonElement[] Items(JsonElement marks) => marks.ValueKind == JsonValueKind.Array ? [.. marks.EnumerateArray()] : [marks];
        static bool AreMarks(JsonElement marks) =>
            Items(marks).All(mark => mark.ValueKind is JsonValueKind.True or JsonValueKind.False or JsonValueKind.Number or JsonValueKind.Null);

        const string Form = "an object that gives a variable true or false, or an array with one for each step";
        if (Field(name, Form, found => IsObjectOf(found, AreMarks)) is not { } table)
            return null;
        if (table.GetPropertyCount() <= mostVariables)
            return table.EnumerateObject().ToDictionary(marks => marks.Name, marks => Items(marks.Value).Select(NumberOf).ToArray());
        Faults.Add(ForecastInput.TooManyVariables(name, mostVariables));
        return null;
    }

    private Dictionary<string, double[]>? Table(JsonElement table, string name, int mostVariables)
    {
        if (table.GetPropertyCount() > mostVariables)
        {
            Faults.Add(ForecastInput.TooManyVariables(name, mostVariables));
            return null;
        }

        Dictionary<string, double[]> values = [];
        foreach (JsonProperty variable in table.EnumerateObject())
        {
            string key = variable.Name, field = $"{name}.{key}";
            if (variable.Value.ValueKind == JsonValueKind.Array && IsKnownInput(name, key))
                AddKnown(values, key, variable.Value, field);
            else if (variable.Value.ValueKind == JsonValueKind.Array)
                values[key] = Numbers(variable.Value, field);
            else
                Faults.Add(Mismatch(field, variable.Value, "an array of numbers, oldest first"));
        }

        return values;
    }
}
