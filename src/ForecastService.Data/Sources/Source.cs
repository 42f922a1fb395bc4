using ForecastService.Core.Faults;

namespace ForecastService.Data.Sources;

/// <summary>Bytes that can be read more than once: first to see how they are written, then for their values.</summary>
internal sealed record Source(string Name, long Length, Func<Stream> Open)
{
    /// <summary>The columns that the names of its folders hold.</summary>
    public Partition[] Partitions { get; init; } = [];

    public static Source OfPath(string path, ReadLimits limits)
    {
        if (Directory.Exists(path))
            throw new InputException(path, $"'{path}' is a folder.", "Name a file in it.");
        if (path != "-" && !File.Exists(path))
            throw new InputException(path, $"There is no file '{path}'.", "Check the path.");

        try
        {
            using Stream stream = path == "-" ? Console.OpenStandardInput() : OpenFile(path);
            if (!stream.CanSeek)
                return Buffer(stream, path == "-" ? "standard input" : path, limits);
            limits.CheckBytes(stream.Length, path);
            return new Source(path, stream.Length, () => OpenFile(path));
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                path,
                $"'{path}' cannot be opened: {exception.Message}",
                "Check its permissions, and close programs that lock it.");
        }
    }

    public static Source Buffer(Stream stream, string name, ReadLimits limits, int expectedLength = 0)
    {
        var copy = new MemoryStream(expectedLength);
        Drain(stream, name, limits, copy.Write);
        return new Source(name, copy.Length, () => new MemoryStream(copy.GetBuffer(), 0, (int)copy.Length, writable: false));
    }

    /// <summary>Passes a stream's bytes on until they end or exceed the limit, and counts them.</summary>
    public static long Drain(Stream stream, string name, ReadLimits limits, Action<ReadOnlySpan<byte>>? take = null)
    {
        byte[] block = new byte[1 << 16];
        long length = 0;
        for (int count; (count = stream.Read(block)) > 0;)
        {
            limits.CheckBytes(length += count, name);
            take?.Invoke(block.AsSpan(0, count));
        }

        return length;
    }

    public byte[] Head(int count)
    {
        using Stream stream = Open();
        byte[] head = new byte[count];
        return head[..stream.ReadAtLeast(head, count, throwOnEndOfStream: false)];
    }

    public Source Seekable(ReadLimits limits)
    {
        using Stream stream = Open();
        return stream.CanSeek ? this : Buffer(stream, Name, limits) with { Partitions = Partitions };
    }

    // A spreadsheet that has the file open holds it for writing.
    private static FileStream OpenFile(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
}
