using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;

namespace ForecastService.Core.Streams;

/// <summary>
/// Saves or restores state as little-endian bytes. Each class lists its fields once, in a <c>Sync</c> method that does
/// either, so the two directions cannot drift apart. The order of those fields is a stored format.
/// </summary>
internal sealed class Archive
{
    public const int CurrentFormat = 1;

    private readonly ArrayBufferWriter<byte>? written;
    private ReadOnlyMemory<byte> unread;

    private Archive(ArrayBufferWriter<byte>? written, ReadOnlyMemory<byte> unread)
    {
        (this.written, this.unread) = (written, unread);
        int format = CurrentFormat;
        Sync(ref format);
        if (format != CurrentFormat)
            throw new InvalidDataException($"The stream's state has format {format}; this version reads format {CurrentFormat}. Upgrade ForecastService.");
    }

    public static byte[] Save(Action<Archive> sync)
    {
        var bytes = new ArrayBufferWriter<byte>(1 << 14);
        sync(new Archive(bytes, default));
        return bytes.WrittenSpan.ToArray();
    }

    public static void Restore(byte[] bytes, Action<Archive> sync)
    {
        var archive = new Archive(null, bytes);
        sync(archive);
        if (!archive.unread.IsEmpty)
            throw new InvalidDataException("The stream's state is longer than its settings allow.");
    }

    public void Sync<T>(ref T value)
        where T : unmanaged => Sync(new Span<T>(ref value));

    /// <summary>Values whose number the reader already knows.</summary>
    public void Sync<T>(Span<T> values)
        where T : unmanaged
    {
        Span<byte> bytes = MemoryMarshal.AsBytes(values);
        if (written is not null)
        {
            written.Write(bytes);
            return;
        }

        if (unread.Length < bytes.Length)
            throw new InvalidDataException("The stream's state is cut short.");
        unread.Span[..bytes.Length].CopyTo(bytes);
        unread = unread[bytes.Length..];
    }

    /// <summary>Values whose number is stored with them.</summary>
    public T[] Counted<T>(T[] values)
        where T : unmanaged
    {
        int count = values.Length;
        Sync(ref count);
        values = written is null ? new T[count] : values;
        Sync(values.AsSpan());
        return values;
    }

    public string Text(string text) => Encoding.UTF8.GetString(Counted(Encoding.UTF8.GetBytes(text)));
}
