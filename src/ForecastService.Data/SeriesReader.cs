using ForecastService.Core.TimeSeries;

namespace ForecastService.Data;

/// <summary>Reads files as series.</summary>
public static class SeriesReader
{
    /// <summary>Reads files that continue one another; <c>-</c> is standard input.</summary>
    public static SeriesFile Read(IReadOnlyList<string> paths, ReadOptions options) => Read(CleanCsv.Read(paths, options), options);

    /// <summary>Reads a stream to its end, synchronously, and leaves it open. Messages call it <paramref name="name"/>.</summary>
    public static SeriesFile Read(Stream content, string name, ReadOptions options) => Read(CleanCsv.Read(content, name, options), options);

    private static SeriesFile Read(Series series, ReadOptions options) => new(series, [], new Dictionary<string, string>(), options);
}
