using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using ForecastService.Core.Calendars;
using Parquet;
using Parquet.Data;
using Parquet.Meta;
using Parquet.Schema;
using Arrow = Apache.Arrow.Types;

namespace ForecastService.Data.Formats;

/// <summary>
/// The cells of one Parquet column. The library decodes every encoding of the stored integers and bytes, but only some of
/// the dates, decimals and half floats that they stand for, so those meanings are taken from it and applied here.
/// </summary>
internal sealed class ParquetColumn
{
    private readonly Func<long, StoredCell>? ofInteger;
    private readonly Func<ReadOnlyMemory<byte>, StoredCell>? ofBytes;

    /// <summary>An INT96 time does not say by itself whether it is in UTC.</summary>
    private readonly bool hasZone;

    /// <summary>Takes over the meaning of a column, which must happen before the library is asked for its schema.</summary>
    /// <param name="arrow">What Arrow's schema says of it, if the file has one.</param>
    public ParquetColumn(SchemaElement element, Apache.Arrow.Field? arrow)
    {
        hasZone = arrow?.DataType is Arrow.TimestampType { Timezone: [_, ..] };
        if (element.LogicalType?.DECIMAL is not null || element.ConvertedType == ConvertedType.DECIMAL)
        {
            int scale = element.LogicalType?.DECIMAL?.Scale ?? element.Scale ?? 0;
            ofInteger = digits => OfDecimal(digits, scale);
            ofBytes = bytes => OfDecimal(new BigInteger(bytes.Span, isBigEndian: true), scale);
        }
        else if (element.LogicalType?.FLOAT16 is not null)
        {
            ofBytes = bytes => StoredCell.Of((double)BinaryPrimitives.ReadHalfLittleEndian(bytes.Span));
        }
        else if ((ofInteger = PandasPeriods.Of(arrow) ?? Durations(arrow) ?? MeaningOfIntegers(element.LogicalType, element.ConvertedType)) is null)
        {
            return;
        }

        element.LogicalType = null;
        element.ConvertedType = null;
    }

    /// <summary>The cells of a row group, by row.</summary>
    public Func<int, StoredCell> Read(ParquetRowGroupReader group, DataField field)
    {
        if (field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>))
        {
            string?[] texts = new string?[group.RowCount];
            group.ReadAsync(field, texts.AsMemory()).AsTask().GetAwaiter().GetResult();
            return row => StoredCell.Of(texts[row]);
        }

        using RawColumnData data = group.ReadRawColumnDataBaseAsync(field).AsTask().GetAwaiter().GetResult();
        return data switch
        {
            RawColumnData<long> values => Cells(values, field, ofInteger),
            RawColumnData<int> values => Cells(values, field, ofInteger is null ? null : value => ofInteger(value)),
            RawColumnData<ReadOnlyMemory<byte>> values when ofBytes is not null => Cells(values, field, ofBytes),
            RawColumnData<ReadOnlyMemory<byte>> values when IsText(field) => Cells(values, field, OfText),
            RawColumnData<DateTime> values => Cells(values, field, time => StoredCell.OfTime(Millis.Of(time), hasZone)),
            RawColumnData<double> values => Cells(values, field),
            RawColumnData<float> values => Cells(values, field),
            RawColumnData<ulong> values => Cells(values, field),
            RawColumnData<uint> values => Cells(values, field),
            RawColumnData<bool> values => Cells(values, field),
            RawColumnData<Guid> values => Cells(values, field),
            _ => _ => new StoredCell("binary"),
        };
    }

    private static Func<long, StoredCell>? MeaningOfIntegers(LogicalType? type, ConvertedType? older) => (type, older) switch
    {
        ({ TIMESTAMP: { } stamp }, _) => count => StoredCell.OfTime(ToMillis(count, stamp.Unit), stamp.IsAdjustedToUTC),
        (_, ConvertedType.TIMESTAMP_MILLIS) => count => StoredCell.OfTime(count),
        (_, ConvertedType.TIMESTAMP_MICROS) => count => StoredCell.OfTime(Millis.Floor(count, 1000)),
        ({ DATE: not null }, _) or (_, ConvertedType.DATE) => days => StoredCell.OfTime(days * Millis.Day),
        ({ TIME: { } clock }, _) => count => OfClock(ToMillis(count, clock.Unit)),
        (_, ConvertedType.TIME_MILLIS) => OfClock,
        (_, ConvertedType.TIME_MICROS) => count => OfClock(count / 1000),
        ({ INTEGER.BitWidth: 8 or 16 }, _) => value => StoredCell.Of(value),
        (_, ConvertedType.INT_8 or ConvertedType.UINT_8 or ConvertedType.INT_16 or ConvertedType.UINT_16) =>
            value => StoredCell.Of(value),
        _ => null,
    };

    private static Func<long, StoredCell>? Durations(Apache.Arrow.Field? arrow) => (arrow?.DataType as Arrow.DurationType)?.Unit switch
    {
        Arrow.TimeUnit.Second => count => OfDuration(checked(count * Millis.Second)),
        Arrow.TimeUnit.Millisecond => OfDuration,
        Arrow.TimeUnit.Microsecond => count => OfDuration(count / 1000),
        Arrow.TimeUnit.Nanosecond => count => OfDuration(count / 1_000_000),
        _ => null,
    };

    private static long ToMillis(long count, TimeUnit unit) =>
        Millis.Floor(count, unit.NANOS is not null ? 1_000_000 : unit.MICROS is not null ? 1000 : 1);

    private static StoredCell OfClock(long clock) => StoredCell.Of(TimeSpan.FromMilliseconds(clock));

    // As pandas writes it in a CSV file. Without its days, it would pass for a time of day.
    private static StoredCell OfDuration(long span) =>
        new(FormattableString.Invariant($"{Millis.Floor(span, Millis.Day)} days {OfClock(Millis.Mod(span, Millis.Day)).Text}"));

    private static StoredCell OfDecimal(BigInteger digits, int scale) => scale == 0
        ? StoredCell.Of(digits)
        : StoredCell.Of(double.Parse(FormattableString.Invariant($"{digits}e{-scale}"), CultureInfo.InvariantCulture));

    // Older writers do not mark their strings.
    private static bool IsText(DataField field) => field.SchemaElement?.Type == Parquet.Meta.Type.BYTE_ARRAY;

    private static StoredCell OfText(ReadOnlyMemory<byte> bytes) =>
        StoredCell.Of(System.Text.Encoding.UTF8.GetString(bytes.Span));

    private static Func<int, StoredCell> Cells<T>(RawColumnData<T> data, DataField field, Func<T, StoredCell>? write = null)
        where T : struct
    {
        T?[] values = field.IsNullable ? [.. data.NullableValues] : [.. data.Values.ToArray().Select(value => (T?)value)];
        return row => values[row] is T value ? write?.Invoke(value) ?? StoredCell.Of(value) : default;
    }
}
