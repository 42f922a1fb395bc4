using System.Text.Json;
using ForecastService.Api.Hosting;
using ForecastService.Core.Forecasts;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Models;
using ForecastService.Core.Windows;
using ForecastService.Data;
using ForecastService.Inference.Bundles;
using ForecastService.Storage.Memory;

namespace ForecastService.Api.Forecasts;

/// <summary>
/// A file as the body of a forecast request. It is read as the model's training file was, and forecast from its end.
/// </summary>
internal static class FileBody
{
    private const string Name = "body";

    /// <summary>curl labels whatever it sends as a form unless told otherwise, so the first character decides as well.</summary>
    public static bool Is(HttpRequest request, ReadOnlySpan<byte> body) =>
        (!request.HasJsonContentType() && body.TrimStart(" \t\r\n\uFEFF"u8) is not ([] or [(byte)'{', ..]))
        || IsFromPrometheus(body[..Math.Min(body.Length, 200)]);

    public static ForecastInput Read(ReadOnlyMemory<byte> body, Manifest manifest)
    {
        using MemoryBudget.Account? reading = MemoryBudget.Borrow(0);
        InputFiles content = InputFiles.OfBytes([(Name, body.ToArray())]).Within(RequestMemory.ForFiles(ReadLimits.Bodies, reading));
        ReadOptions options = manifest.Reading?.Deserialize<ReadOptions>() ?? new ReadOptions();
        ModelSpec spec = manifest.Model;
        if (!spec.IsOutside)
        {
            SeriesFile file = SeriesReader.Read(content, options);
            Timeline timeline = spec.Read(file.Series);
            return new ForecastInput(FileRequest.Last(timeline), [])
            {
                Warnings = [.. file.Warnings, .. spec.Unknown(file.Series.Names), .. FutureRows.Warnings(spec, timeline.Series)],
            };
        }

        OutsideFile pairs = OutsideReader.Read(content, options with { HasAnchor = spec.Anchor is not null }, manifest.Columns);
        return new ForecastInput(FileRequest.Last(spec.Read(pairs.Log)), []) { Warnings = pairs.Warnings };
    }

    private static bool IsFromPrometheus(ReadOnlySpan<byte> head) =>
        head.IndexOf("\"resultType\":\""u8) >= 0 || head.IndexOf("\"resultType\": \""u8) >= 0;
}
