using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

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
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { RefuseNullItems } },
    };

    /// <summary>Nullable annotations are respected for properties, but not for the items of a list.</summary>
    private static void RefuseNullItems(JsonTypeInfo info)
    {
        if (info.Type.IsGenericType && info.Type.GetGenericTypeDefinition() == typeof(IReadOnlyList<>))
        {
            info.OnDeserialized = list =>
            {
                if (list is IEnumerable<object?> items && items.Contains(null))
                    throw new JsonException("A list holds null.");
            };
        }
    }
}
