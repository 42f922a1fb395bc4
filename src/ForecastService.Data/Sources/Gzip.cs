using System.Buffers.Binary;
using System.IO.Compression;

namespace ForecastService.Data.Sources;

internal static class Gzip
{
    private static ReadOnlySpan<byte> Marker => "the end of the members"u8;

    public static Source Unpack(Source packed, ReadLimits limits) => DamagedFile.Guard(packed.Name, "gzip", () =>
    {
        Stream Open() => new GZipStream(packed.Open(), CompressionMode.Decompress);

        using Stream content = Open();
        long length = Source.Drain(content, packed.Name, limits);
        return IsWhole(packed, length, limits)
            ? packed with { Length = length, Open = Open }
            : throw DamagedFile.Fault(packed.Name, "gzip", "it ends too soon");
    });

    // GZipStream stops without complaint where a download broke off. A whole file ends with its length; or, if it was
    // joined from several, it lets one more member be read after it.
    private static bool IsWhole(Source packed, long length, ReadLimits limits)
    {
        using Stream file = packed.Seekable(limits).Open();
        Span<byte> trailer = stackalloc byte[4];
        file.Seek(-trailer.Length, SeekOrigin.End);
        file.ReadExactly(trailer);
        if (BinaryPrimitives.ReadUInt32LittleEndian(trailer) == length && length > 0)
            return true;

        using var extended = new MemoryStream();
        file.Position = 0;
        file.CopyTo(extended);
        using (var member = new GZipStream(extended, CompressionLevel.Fastest, leaveOpen: true))
            member.Write(Marker);
        extended.Position = 0;

        byte[] last = [];
        using var content = new GZipStream(extended, CompressionMode.Decompress);
        Source.Drain(content, packed.Name, limits, block => last = [.. last.TakeLast(Marker.Length), .. block]);
        return last.AsSpan().EndsWith(Marker);
    }
}
