using ForecastService.Data.Sources;

namespace ForecastService.Data;

/// <summary>Files that continue one another. They can be read more than once, even where they came on standard input.</summary>
public sealed record InputFiles
{
    private readonly Lazy<Source[]> sources;

    private InputFiles(Func<Source[]> open, string name, ReadLimits limits)
    {
        sources = new(open);
        Name = name;
        Limits = limits;
    }

    /// <summary>The files of actuals, where those are not beside the forecasts.</summary>
    public InputFiles? Actuals { get; init; }

    internal string Name { get; }

    internal ReadLimits Limits { get; private init; }

    internal Source[] Sources => sources.Value;

    /// <summary><c>-</c> is standard input, and a folder stands for the files in it.</summary>
    public static InputFiles OfPaths(IReadOnlyList<string> paths) =>
        new(() => Paths.Open(paths, ReadLimits.Files), "file", ReadLimits.Files);

    /// <summary>A stream that is read to its end, synchronously, and left open.</summary>
    public static InputFiles OfStream(Stream content, string name) =>
        new(() => [Source.Buffer(content, name, ReadLimits.Bodies)], name, ReadLimits.Bodies);

    /// <param name="files">A name may begin with the folders of a partition, such as <c>shop=north/</c>.</param>
    public static InputFiles OfBytes(IReadOnlyList<(string Name, byte[] Bytes)> files) => new(
        () => [.. files.Select(file => new Source(file.Name, file.Bytes.Length, () => new MemoryStream(file.Bytes, false))
        {
            Partitions = Partition.In(file.Name),
        })],
        files[0].Name,
        ReadLimits.Bodies);

    /// <summary>The same files, to be read within other limits.</summary>
    public InputFiles Within(ReadLimits limits) => this with { Limits = limits, Actuals = Actuals?.Within(limits) };

    /// <summary>Each file's name and bytes, as <see cref="OfBytes"/> takes them.</summary>
    public IEnumerable<(string Name, byte[] Bytes)> Contents() =>
        Sources.Select(source => (
            string.Concat(source.Partitions.Select(partition => $"{partition}/")) + Path.GetFileName(source.Name),
            source.Head((int)source.Length)));

    internal Reading Begin(ReadOptions options) => new(Name, options, Limits);
}
