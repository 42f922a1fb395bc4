using ForecastService.Data.Sources;
using Parquet;
using Parquet.Data;
using Parquet.Schema;

namespace ForecastService.Data.Formats;

/// <summary>The flat columns of a Parquet file, a row group at a time.</summary>
internal static class ParquetFile
{
    private const string Format = "Parquet";

    public static Sheet Open(Source source, Reading reading) => Damage.Guard(source.Name, Format, () =>
    {
        using Stream stream = source.Open();
        ParquetReader reader = OpenReader(stream);
        long rows = reader.RowGroups.Sum(group => group.RowCount);
        ReadLimits.CheckColumns(reader.Schema.Fields.Count, source.Name);
        reading.Limits.CheckCells((double)rows * reader.Schema.Fields.Count, source.Name);
        reading.Limits.CheckBytes(reader.RowGroups.Sum(group => group.RowGroup.TotalByteSize), source.Name);
        if (reader.Schema.Fields.Except(Flat(reader)).Select(field => field.Name).ToArray() is [_, ..] nested)
            reading.Warn($"Set aside, as lists or structures: {Wording.List(nested)}.");

        reading.Detect("format", Format);
        return new Sheet(() => new StoredRows(Rows(source), source.Name, Format)) { Lines = rows + 1, HasNames = true };
    });

    private static IEnumerable<StoredCell[]> Rows(Source source)
    {
        using Stream stream = source.Open();
        ParquetReader reader = OpenReader(stream);
        DataField[] fields = Flat(reader);
        yield return [.. fields.Select(field => new StoredCell(field.Name))];

        foreach (ParquetRowGroupReader group in reader.RowGroups)
        {
            Func<int, StoredCell>[] columns = [.. fields.Select(field => Column(group, field))];
            for (int row = 0; row < group.RowCount; row++)
                yield return Array.ConvertAll(columns, column => column(row));
        }
    }

    private static Func<int, StoredCell> Column(ParquetRowGroupReader group, DataField field)
    {
        if (field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>))
        {
            string?[] texts = new string?[group.RowCount];
            group.ReadAsync(field, texts.AsMemory()).AsTask().GetAwaiter().GetResult();
            return row => StoredCell.Of(texts[row]);
        }

        bool isUtc = field.SchemaElement?.LogicalType?.TIMESTAMP?.IsAdjustedToUTC ?? false;
        using RawColumnData data = group.ReadRawColumnDataBaseAsync(field).AsTask().GetAwaiter().GetResult();
        return data switch
        {
            RawColumnData<DateTime> times => Cells(times, field, time => StoredCell.OfTime(time, isUtc)),
            RawColumnData<DateOnly> values => Cells(values, field),
            RawColumnData<TimeOnly> values => Cells(values, field),
            RawColumnData<TimeSpan> values => Cells(values, field),
            RawColumnData<double> values => Cells(values, field),
            RawColumnData<float> values => Cells(values, field),
            RawColumnData<decimal> values => Cells(values, field),
            RawColumnData<long> values => Cells(values, field),
            RawColumnData<ulong> values => Cells(values, field),
            RawColumnData<int> values => Cells(values, field),
            RawColumnData<uint> values => Cells(values, field),
            RawColumnData<short> values => Cells(values, field),
            RawColumnData<ushort> values => Cells(values, field),
            RawColumnData<sbyte> values => Cells(values, field),
            RawColumnData<byte> values => Cells(values, field),
            RawColumnData<bool> values => Cells(values, field),
            RawColumnData<Guid> values => Cells(values, field),
            _ => _ => new StoredCell("binary"),
        };
    }

    private static Func<int, StoredCell> Cells<T>(RawColumnData<T> data, DataField field, Func<T, StoredCell>? write = null)
        where T : struct
    {
        T?[] values = field.IsNullable ? [.. data.NullableValues] : [.. data.Values.ToArray().Select(value => (T?)value)];
        return row => values[row] is T value ? write?.Invoke(value) ?? StoredCell.Of(value) : default;
    }

    private static DataField[] Flat(ParquetReader reader) => [.. reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray)];

    // The library is asynchronous only. The reader owns nothing but the stream, which the caller closes.
    private static ParquetReader OpenReader(Stream stream) =>
        ParquetReader.CreateAsync(stream, new ParquetOptions { TreatByteArrayAsString = true }).GetAwaiter().GetResult();
}
