using Apache.Arrow;
using Apache.Arrow.Ipc;

namespace ForecastService.Data.Formats;

/// <summary>Parquet knows no zones, durations or periods. pandas, Polars and R keep them in a schema of Arrow's beside its own.</summary>
internal static class ArrowSchema
{
    /// <summary>The columns by name; none if the file has no such schema.</summary>
    public static Dictionary<string, Field> Fields(Parquet.Meta.FileMetaData file)
    {
        if (file.KeyValueMetadata?.Find(entry => entry.Key == "ARROW:schema")?.Value is not { } encoded)
            return [];
        try
        {
            using var arrow = new ArrowStreamReader(Convert.FromBase64String(encoded));
            return arrow.Schema.FieldsList.DistinctBy(field => field.Name).ToDictionary(field => field.Name);
        }
        catch (Exception exception) when (exception is InvalidDataException or NotSupportedException or NotImplementedException)
        {
            // A type newer than the library hides the zones, but the times are still right in UTC.
            return [];
        }
    }
}
