using System.Globalization;
using System.Runtime.InteropServices;
using ForecastService.Api.Forecasts;
using ForecastService.Core.Models;
using ForecastService.V2;
using Google.Protobuf;
using Tensor = ForecastService.V2.ModelInferRequest.Types.InferInputTensor;

namespace ForecastService.Api.Protocols.OpenInference;

/// <summary>Reads a forecast request from tensors, [variable, step] in the model's order, and parameters.</summary>
internal sealed class TensorInput(ModelInferRequest request, ModelSpec spec) : IWindowFields
{
    private readonly List<string> tables = [];

    public List<Fault> Faults { get; } = [];

    public ForecastInput Read()
    {
        if (request.RawInputContents.Count > 0 && request.RawInputContents.Count != request.Inputs.Count)
            throw new InputException(
                "inputs", "Only some of the inputs have raw contents.", "Give raw contents for all or for none.");

        ForecastInput window = ForecastBody.Read(this, spec.Variables.Count);
        Faults.InsertRange(0,
        [
            .. CheckNames("input", request.Inputs.Select(input => input.Name), tables),
            .. CheckNames("output", request.Outputs.Select(output => output.Name), TensorNames.Outputs),
        ]);
        return window;
    }

    public string? Time(string name) => Parameter(name);

    public decimal[] Levels(string name) => LevelText.Parse(Parameter(name), Faults);

    public bool Flag(string name) => Parameter(name) == "true";

    /// <summary>Each of the model's rivals is an input of its own, such as <c>rivals.vendor</c>.</summary>
    public Dictionary<string, IReadOnlyDictionary<string, double[]>>? Tables(string name, int mostTables, int mostVariables) =>
        name != "rivals" ? null : spec.Rivals.ToDictionary(rival => rival, IReadOnlyDictionary<string, double[]> (rival) =>
            Table($"{name}.{rival}", mostVariables) ?? []);

    public Dictionary<string, double[]>? Marks(string name, int mostVariables) => Table(name, mostVariables);

    public Dictionary<string, double[]>? Table(string name, int mostVariables)
    {
        string[] rows = TensorNames.Rows(name, spec);
        if (rows.Length == 0)
            return null;
        tables.Add(name);
        if (request.Inputs.Index().FirstOrDefault(input => input.Item.Name == name) is (var index, { } tensor))
            return ReadTable(tensor, request.RawInputContents.ElementAtOrDefault(index), rows);
        if (name == TensorNames.Series)
            Faults.Add(
                new Fault(name, "There is no input 'series'.", $"Add it, with the shape [{rows.Length}, {spec.Context}]."));
        return null;
    }

    private static IEnumerable<Fault> CheckNames(string kind, IEnumerable<string> given, IReadOnlyList<string> known) =>
        given.CountBy(name => name).Where(name => name.Value > 1 || !known.Contains(name.Key)).Select(name => new Fault(
            $"{kind}s",
            known.Contains(name.Key) ? $"The {kind} '{name.Key}' is there twice." : $"The model has no {kind} '{name.Key}'.",
            $"The {kind}s are {Wording.List(known)}, each at most once."));

    private Dictionary<string, double[]>? ReadTable(Tensor tensor, ByteString? raw, string[] variables)
    {
        int before = Faults.Count;
        double[]? values = Values(tensor, raw);
        int width = tensor.Datatype.EndsWith("64", StringComparison.Ordinal) ? 8 : 4;
        if (values is null)
            Faults.Add(new Fault(
                tensor.Name, $"'{tensor.Name}' has the datatype '{tensor.Datatype}'.", "Use FP64, FP32, INT64 or INT32."));
        if (tensor.Shape is not [var rows, > 0 and <= int.MaxValue and var steps] || rows != variables.Length)
        {
            Faults.Add(new Fault(tensor.Name, $"'{tensor.Name}' has the shape [{string.Join(", ", tensor.Shape.Take(8))}].",
                $"Make it [{variables.Length}, steps], with a row for each of {Wording.List(variables)}."));
        }
        else if (values is not null && (values.Length != rows * steps || raw?.Length % width > 0))
        {
            Faults.Add(new Fault(
                tensor.Name,
                $"'{tensor.Name}' does not hold the {rows * steps} values that its shape says.",
                "Make the two agree."));
        }

        return Faults.Count > before ? null : variables.Zip(values!.Chunk((int)tensor.Shape[1])).ToDictionary();
    }

    private static double[]? Values(Tensor tensor, ByteString? raw)
    {
        InferTensorContents contents = tensor.Contents ?? new InferTensorContents();
        return tensor.Datatype switch
        {
            "FP64" => Items(contents.Fp64Contents),
            "FP32" => Array.ConvertAll(Items(contents.Fp32Contents), value => (double)value),
            "INT64" => Array.ConvertAll(Items(contents.Int64Contents), value => (double)value),
            "INT32" => Array.ConvertAll(Items(contents.IntContents), value => (double)value),
            _ => null,
        };

        T[] Items<T>(IEnumerable<T> typed)
            where T : struct => raw is null ? [.. typed] : MemoryMarshal.Cast<byte, T>(raw.Span).ToArray();
    }

    private string? Parameter(string name) => request.Parameters.GetValueOrDefault(name) switch
    {
        { HasStringParam: true } parameter => parameter.StringParam,
        { HasInt64Param: true } parameter => parameter.Int64Param.ToString(CultureInfo.InvariantCulture),
        { HasUint64Param: true } parameter => parameter.Uint64Param.ToString(CultureInfo.InvariantCulture),
        { HasDoubleParam: true } parameter => parameter.DoubleParam.ToString(CultureInfo.InvariantCulture),
        { HasBoolParam: true } parameter => parameter.BoolParam ? "true" : "false",
        _ => null,
    };
}
