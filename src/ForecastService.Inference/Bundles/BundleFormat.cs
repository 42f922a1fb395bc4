using System.Text.Json;

namespace ForecastService.Inference.Bundles;

/// <summary>The entries of the zip file.</summary>
internal static class BundleFormat
{
    public const string Manifest = "manifest.json";
    public const string Graph = "model.onnx";
    public const string Thresholds = "thresholds.json";
    public const string Prior = "prior.json";
    public const string Intervals = "intervals.json";
    public const string Report = "report.json";

    public static JsonSerializerOptions Json { get; } = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        AllowOutOfOrderMetadataProperties = true,
        NumberHandling = System.Text.Json.Serialization.JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };
}
