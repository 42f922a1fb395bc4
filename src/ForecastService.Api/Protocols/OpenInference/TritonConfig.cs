using ForecastService.V2;
using static ForecastService.V2.ModelConfigResponse.Types;
using Tensor = ForecastService.V2.ModelMetadataResponse.Types.TensorMetadata;

namespace ForecastService.Api.Protocols.OpenInference;

/// <summary>A model's metadata as Triton's configuration, the only place where its gRPC clients can read the properties.</summary>
internal static class TritonConfig
{
    public const string Extension = "model_configuration";

    public static ModelConfigResponse Of(ModelMetadataResponse model) => new()
    {
        Config = new Config
        {
            Name = model.Name,
            Platform = model.Platform,
            Input = { model.Inputs.Select(tensor => new Input { Name = tensor.Name, DataType = TypeOf(tensor), Dims = { tensor.Shape } }) },
            Output = { model.Outputs.Select(tensor => new Output { Name = tensor.Name, DataType = TypeOf(tensor), Dims = { tensor.Shape } }) },
            Parameters = { model.Properties.ToDictionary(each => each.Key, each => new Parameter { StringValue = each.Value }) },
        },
    };

    public static object Json(ModelMetadataResponse model) => new
    {
        model.Name,
        model.Platform,
        max_batch_size = 0,
        input = model.Inputs.Select(Json),
        output = model.Outputs.Select(Json),
        parameters = model.Properties.ToDictionary(each => each.Key, each => new { string_value = each.Value }),
    };

    private static object Json(Tensor tensor) =>
        new { tensor.Name, data_type = TypeOf(tensor) == DataType.TypeString ? "TYPE_STRING" : "TYPE_FP64", dims = tensor.Shape };

    private static DataType TypeOf(Tensor tensor) => tensor.Datatype == "BYTES" ? DataType.TypeString : DataType.TypeFp64;
}
