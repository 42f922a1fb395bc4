using System.Runtime.InteropServices;
using System.Text.Json;
using ForecastService.Api.Hosting;
using ForecastService.Storage.Memory;
using ForecastService.V2;
using Google.Protobuf;
using Tensor = ForecastService.V2.ModelInferRequest.Types.InferInputTensor;

namespace ForecastService.Api.Protocols.OpenInference;

/// <summary>The REST form of an inference request and its response.</summary>
internal static class InferenceJson
{
    /// <summary>Triton's clients send tensors by default as bytes after the JSON, whose length this header gives.</summary>
    public const string JsonLengthHeader = "Inference-Header-Content-Length";

    public static ModelInferRequest Read(ReadOnlyMemory<byte> body, string? jsonLength)
    {
        int length = (int)QueryFields.Read(header => header.Whole(JsonLengthHeader, jsonLength, 0, body.Length) ?? body.Length);
        ReadOnlyMemory<byte> binary = body[length..];
        RequestMemory.ClaimForJson(body.Span[..length]);
        MemoryBudget.Claim(5L * binary.Length);
        return JsonFields.Parse(body[..length], fields =>
        {
            var request = new ModelInferRequest { Id = fields.Text("id") ?? "", Parameters = { Parameters(fields) } };
            foreach (JsonFields input in Objects(fields.Require("inputs", "Add the input tensors."), "inputs"))
                AddInput(request, input, ref binary);
            foreach (JsonFields output in Objects(fields, "outputs"))
                request.Outputs.Add(new ModelInferRequest.Types.InferRequestedOutputTensor { Name = output.Text("name") ?? "" });
            InputException.ThrowIfAny(fields.Faults);
            return request;
        });
    }

    public static object Write(ModelInferResponse response) => new
    {
        model_name = response.ModelName,
        model_version = response.ModelVersion,
        id = response.Id,
        parameters = response.Parameters.ToDictionary(parameter => parameter.Key, parameter => parameter.Value.StringParam),
        outputs = response.Outputs.Select(tensor => new
        {
            tensor.Name,
            tensor.Datatype,
            tensor.Shape,
            data = tensor.Datatype == "BYTES"
                ? tensor.Contents.BytesContents.Select(text => text.ToStringUtf8())
                : (object)tensor.Contents.Fp64Contents,
        }),
    };

    private static void AddInput(ModelInferRequest request, JsonFields input, ref ReadOnlyMemory<byte> binary)
    {
        JsonElement? shape = input.Field("shape", "an array of whole numbers", found =>
            found.ValueKind == JsonValueKind.Array
                && found.EnumerateArray().All(size => size.ValueKind == JsonValueKind.Number && size.TryGetInt64(out _)));
        var tensor = new Tensor
        {
            Name = input.Text("name") ?? "",
            Datatype = input.Text("datatype") ?? "",
            Shape = { shape?.EnumerateArray().Select(size => size.GetInt64()) ?? [] },
        };
        request.Inputs.Add(tensor);

        if (Parameters(input).GetValueOrDefault("binary_data_size") is not { } size)
        {
            // JSON numbers have no width, so none is lost by reading them all as doubles. As raw contents, they mix with binary inputs.
            tensor.Datatype = tensor.Datatype is "FP32" or "INT64" or "INT32" ? "FP64" : tensor.Datatype;
            request.RawInputContents.Add(ByteString.CopyFrom(MemoryMarshal.AsBytes(Data(input).AsSpan())));
        }
        else if (int.TryParse(size.StringParam, out int bytes) && bytes >= 0 && bytes <= binary.Length)
        {
            request.RawInputContents.Add(ByteString.CopyFrom(binary.Span[..bytes]));
            binary = binary[bytes..];
        }
        else
        {
            input.Refuse(
                "parameters",
                $"The body does not hold the binary data of '{tensor.Name}'.",
                $"Check binary_data_size and {JsonLengthHeader}.");
        }
    }

    /// <summary>Flat, or nested by rows.</summary>
    private static double[] Data(JsonFields input)
    {
        if (input.Require("data", "Add the tensor's values.").Array("data") is not { } data)
            return [];
        string field = input.PathOf("data");
        if (!data.EnumerateArray().All(row => row.ValueKind == JsonValueKind.Array))
            return input.Numbers(data, field);
        if (data.EnumerateArray().DistinctBy(row => row.GetArrayLength()).Count() > 1)
            input.Refuse("data", $"The rows of '{field}' differ in length.", "Make them alike, with null for a gap.");
        return [.. data.EnumerateArray().SelectMany(row => input.Numbers(row, field))];
    }

    private static IEnumerable<JsonFields> Objects(JsonFields fields, string name) =>
        fields.Array(name)?.EnumerateArray().Take(16).Select((item, i) => new JsonFields(item, $"{name}[{i}]", fields.Faults))
            ?? [];

    private static Dictionary<string, InferParameter> Parameters(JsonFields fields) =>
        fields.Field("parameters", "an object", found => found.ValueKind == JsonValueKind.Object)?.EnumerateObject()
            .Where(parameter => parameter.Value.ValueKind != JsonValueKind.Null)
            .ToDictionary(
                parameter => parameter.Name,
                parameter => new InferParameter { StringParam = parameter.Value.ToString().Trim('[', ']') }) ?? [];
}
