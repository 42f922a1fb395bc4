using Apache.Arrow.Types;
using ForecastService.Data.Sources;
using Parquet;
using Parquet.Schema;
using SchemaElement = Parquet.Meta.SchemaElement;

namespace ForecastService.Data.Formats;

/// <summary>The flat columns of a Parquet file, a row group at a time.</summary>
internal static class ParquetFile
{
    private const string Format = "Parquet";

    public static Sheet Open(Source source, Reading reading) => DamagedFile.Guard(source.Name, Format, () =>
    {
        using Stream stream = source.Open();
        (ParquetReader reader, _) = OpenReader(stream);
        long rows = reader.RowGroups.Sum(group => group.RowCount);
        ReadLimits.CheckColumns(reader.Schema.Fields.Count, source.Name);
        reading.Limits.CheckCells((double)rows * reader.Schema.Fields.Count, source.Name);
        reading.Limits.CheckBytes(reader.RowGroups.Sum(group => group.RowGroup.TotalByteSize), source.Name);
        if (reader.Schema.Fields.Except(Flat(reader)).Select(field => field.Name).ToArray() is [_, ..] nested)
            reading.Warn($"Set aside, as lists or structures: {Quoting.List(nested)}.");

        reading.Detect("format", Format);
        return new Sheet(() => new StoredRows(Rows(source), source.Name, Format))
        {
            Lines = rows + 1,
            HasNames = true,
            Zones = Zones(reader),
        };
    });

    private static IEnumerable<StoredCell[]> Rows(Source source)
    {
        using Stream stream = source.Open();
        (ParquetReader reader, Dictionary<SchemaElement, ParquetColumn> meanings) = OpenReader(stream);
        DataField[] fields = Flat(reader);
        yield return [.. fields.Select(field => new StoredCell(field.Name))];

        foreach (ParquetRowGroupReader group in reader.RowGroups)
        {
            Func<int, StoredCell>[] columns = [.. fields.Select(field => meanings[field.SchemaElement!].Read(group, field))];
            for (int row = 0; row < group.RowCount; row++)
                yield return Array.ConvertAll(columns, column => column(row));
        }
    }

    private static Dictionary<string, string> Zones(ParquetReader reader)
    {
        Dictionary<string, string> zones = [];
        foreach (var (name, field) in ArrowSchema.Fields(reader.Metadata!))
        {
            if (field.DataType is TimestampType { Timezone: [_, ..] and not ("UTC" or "Etc/UTC" or "+00:00") } type)
                zones[ColumnNames.Tidy(name)] = type.Timezone;
        }

        return zones;
    }

    private static DataField[] Flat(ParquetReader reader) =>
        [.. reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray)];

    // The library is asynchronous only. The reader owns nothing but the stream, which the caller closes.
    private static (ParquetReader, Dictionary<SchemaElement, ParquetColumn>) OpenReader(Stream stream)
    {
        var options = new ParquetOptions { TreatByteArrayAsString = false };
        ParquetReader reader = ParquetReader.CreateAsync(stream, options).GetAwaiter().GetResult();
        var arrow = ArrowSchema.Fields(reader.Metadata!);
        return (reader, reader.Metadata!.Schema.ToDictionary(
            element => element, element => new ParquetColumn(element, arrow.GetValueOrDefault(element.Name))));
    }
}
