using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Json;
using ForecastService.Data.Options;

namespace ForecastService.Data.Tests;

/// <summary>Makes small files in memory, and reads them.</summary>
internal static class Files
{
    public const double Gap = double.NaN;

    public static SeriesFile Read(string text, ReadOptions options = null) => Read(Encoding.UTF8.GetBytes(text), options);

    public static SeriesFile Read(byte[] bytes, ReadOptions options = null) =>
        SeriesReader.Read(new MemoryStream(bytes), "test", options ?? new ReadOptions());

    /// <summary>Reads outside forecasts with options as a command line has them, such as <c>--actual y --forecast f</c>.</summary>
    public static OutsideFile ReadLog(string text, string flags)
    {
        var log = LogOptions.Read(new OptionValues(flags.Split(' ').Chunk(2).GroupBy(flag => flag[0][2..], flag => flag[1])
            .ToDictionary(flag => flag.Key, flag => flag.ToArray())));
        return OutsideReader.Read(new MemoryStream(Utf8(text)), "test", log.Reading, log.Pairs);
    }

    public static string LogRefusal(string text, string flags) => Assert.Throws<InputException>(() => ReadLog(text, flags)).Message;

    public static string Refusal(string text, ReadOptions options = null) => Refusal(Encoding.UTF8.GetBytes(text), options);

    public static string Refusal(byte[] bytes, ReadOptions options = null) =>
        Assert.Throws<InputException>(() => Read(bytes, options)).Message;

    /// <summary>The options that a bundle keeps after training on a text.</summary>
    public static ReadOptions After(string text, ReadOptions options = null) =>
        new ReadOptions().Or(JsonSerializer.Deserialize<ReadOptions>(JsonSerializer.Serialize(Read(text, options).Settled)));

    public static string Lines(string header, IEnumerable<string> rows) => $"{header}\n{string.Join('\n', rows)}\n";

    /// <summary>Cells for the numbers from one to another, with commas between them.</summary>
    public static string Cells(int first, int last, Func<int, object> cell = null) =>
        string.Join(',', Enumerable.Range(first, last - first + 1).Select(number => cell?.Invoke(number) ?? number));

    public static double[] Counting(int first, int last) =>
        [.. Enumerable.Range(first, last - first + 1).Select(number => (double)number)];

    /// <summary>A table of these times, whose values are 10, 20, 30 and so on.</summary>
    public static string Timed(params IEnumerable<string> times) =>
        "date,load\n" + string.Concat(times.Select((time, row) => $"\"{time}\",{(row + 1) * 10}\n"));

    public static string Timed(IEnumerable<DateTime> times, string format = "s") =>
        Timed(times.Select(time => time.ToString(format, CultureInfo.InvariantCulture)));

    public static IEnumerable<DateTime> Every(TimeSpan step, string from, int count) =>
        Enumerable.Range(0, count).Select(index => DateTime.Parse(from, CultureInfo.InvariantCulture) + index * step);

    public static string[] TimesOf(this SeriesFile file) => [.. Enumerable.Range(0, file.Series.Rows).Select(file.Series.TimeOf)];

    /// <summary>The times that follow the last row.</summary>
    public static string[] Next(this SeriesFile file, int count) =>
        [.. Enumerable.Range(file.Series.Rows, count).Select(file.Series.TimeOf)];

    public static double[] Column(this SeriesFile file, string name) =>
        file.Series.Values[file.Series.Names.ToList().IndexOf(name)];

    public static void Warns(this SeriesFile file, string words) =>
        Assert.Contains(file.Warnings, warning => warning.Contains(words, StringComparison.Ordinal));

    public static void AssertSame(Series expected, Series actual)
    {
        Assert.Equal((expected.Grid, expected.Start), (actual.Grid, actual.Start));
        Assert.Equal(expected.Names, actual.Names);
        Assert.Equal(expected.Values, actual.Values);
    }

    public static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
            gzip.Write(bytes);
        return packed.ToArray();
    }

    public static byte[] Zip(params (string Name, byte[] Bytes)[] files) => Zip(CompressionLevel.Optimal, files);

    public static byte[] Zip(CompressionLevel level, params (string Name, byte[] Bytes)[] files)
    {
        var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] bytes) in files)
            {
                ZipArchiveEntry entry = zip.CreateEntry(name, level);
                entry.LastWriteTime = new DateTime(2024, 1, 1);
                using Stream content = entry.Open();
                content.Write(bytes);
            }
        }

        return packed.ToArray();
    }

    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);
}
