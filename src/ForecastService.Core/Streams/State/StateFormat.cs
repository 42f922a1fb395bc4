using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using Google.Protobuf;
using Google.Protobuf.Collections;

namespace ForecastService.Core.Streams.State;

/// <summary>
/// Stored state is its format's number in four little-endian bytes, then a message of <c>stream_state.proto</c>, packed with Brotli.
/// </summary>
internal static class StateFormat
{
    public const int Current = 3;

    /// <exception cref="NewerStateException" />
    public static int Of(byte[] bytes) =>
        BinaryPrimitives.ReadInt32LittleEndian(bytes) is var format && format <= Current
            ? format
            : throw new NewerStateException($"format {format}");

    public static byte[] Write(IMessage message)
    {
        const int Quality = 0, Window = 20, MostPooled = 1 << 20;
        int length = message.CalculateSize(), room = sizeof(int) + BrotliEncoder.GetMaxCompressedLength(length);
        byte[] buffer = length > MostPooled ? new byte[room + length] : ArrayPool<byte>.Shared.Rent(room + length);
        Span<byte> plain = buffer.AsSpan(room, length);
        message.WriteTo(plain);
        BinaryPrimitives.WriteInt32LittleEndian(buffer, Current);
        if (!BrotliEncoder.TryCompress(plain, buffer.AsSpan(sizeof(int)..room), out int packed, Quality, Window))
            throw new InvalidOperationException("The stream's state could not be packed.");
        byte[] bytes = buffer[..(sizeof(int) + packed)];
        if (length <= MostPooled)
            ArrayPool<byte>.Shared.Return(buffer);
        return bytes;
    }

    public static T Read<T>(byte[] bytes, MessageParser<T> parser)
        where T : IMessage<T>
    {
        if (Of(bytes) != Current)
            throw new InvalidDataException("The stream's state mixes formats.");
        using var plain = new BrotliStream(new MemoryStream(bytes, sizeof(int), bytes.Length - sizeof(int)), CompressionMode.Decompress);
        return parser.ParseFrom(plain);
    }

    public static Span<T> AsSpan<T>(this RepeatedField<T> field)
        where T : unmanaged => UnsafeCollectionOperations.AsSpan(field);

    /// <summary>Fills a field that is still empty.</summary>
    public static void Set<T>(this RepeatedField<T> field, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        UnsafeCollectionOperations.SetCount(field, values.Length);
        values.CopyTo(field.AsSpan());
    }

    /// <summary>A field's values, or others if it has none.</summary>
    public static T[] Or<T>(this RepeatedField<T> field, T[] others)
        where T : unmanaged => field.Count > 0 ? field.AsSpan().ToArray() : others;

    /// <summary>Gives a field that is still empty its length, in zeros.</summary>
    public static RepeatedField<T> Sized<T>(this RepeatedField<T> field, int length)
        where T : unmanaged
    {
        if (field.Count == 0)
            field.AddRange(new T[length]);
        return field.Count == length ? field : throw new InvalidDataException("The stream's state does not fit its settings.");
    }
}

/// <summary>A later release wrote the stream's state. This one must leave it as it is: status 503.</summary>
public sealed class NewerStateException(string what)
    : Exception($"The stream's state has {what}, which a later version of ForecastService wrote.");
