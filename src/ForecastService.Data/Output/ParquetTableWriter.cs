using System.Collections;
using System.Globalization;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using ForecastService.Core.Calendars;
using Parquet;
using Parquet.Schema;

namespace ForecastService.Data.Output;

/// <summary>A Parquet file, a row group at a time. A time with an offset is an instant, and its zone is kept as Arrow keeps it.</summary>
internal sealed class ParquetTableWriter(Stream stream) : TableWriter
{
    private const int CellsInGroup = 500_000, FewestRowsInGroup = 1000;

    private ParquetWriter? writer;
    private DataField[] fields = [];
    private IList[] cells = [];

    public override void Finish()
    {
        WriteGroup();
        Release();
    }

    private protected override void WriteHeader(string name)
    {
        (DataField Field, IArrowType Arrow, IList Cells)[] columns = [.. Columns.Select(Describe)];
        fields = [.. columns.Select(column => column.Field)];
        cells = [.. columns.Select(column => column.Cells)];
        var options = new ParquetOptions();
        foreach (OutputColumn column in Columns.Where(column => column.Type == ColumnType.Text))
            options.ColumnEncodingHints[column.Name] = EncodingHint.Dictionary;
        writer = ParquetWriter.CreateAsync(new ParquetSchema(fields), stream, options).GetAwaiter().GetResult();

        var schema = new Apache.Arrow.Schema(columns.Select(each => new Apache.Arrow.Field(each.Field.Name, each.Arrow, true)), null);
        using var message = new MemoryStream();
        using var arrow = new ArrowStreamWriter(message, schema);
        arrow.WriteStart();
        writer.CustomMetadata = new Dictionary<string, string> { ["ARROW:schema"] = Convert.ToBase64String(message.ToArray()) };
    }

    private protected override void WriteText(int column, string? text)
    {
        if (cells[column] is List<DateTime?> times)
            times.Add(text is null ? null : DateTime.SpecifyKind(Millis.ToDateTime(TimeOf(text).Instant), DateTimeKind.Utc));
        else if (cells[column] is List<long?> wholes)
            wholes.Add(text is null ? null : long.Parse(text, CultureInfo.InvariantCulture));
        else if (cells[column] is List<double?> numbers)
            numbers.Add(text is null ? null : double.Parse(text, CultureInfo.InvariantCulture));
        else
            cells[column].Add(text);
    }

    private protected override void WriteNumber(int column, double value, bool isShare)
    {
        if (cells[column] is List<long?> wholes)
            wholes.Add(double.IsNaN(value) ? null : (long)value);
        else
            ((List<double?>)cells[column]).Add(double.IsNaN(value) ? null : value);
    }

    private protected override void WriteRow()
    {
        if (cells[0].Count >= Math.Max(FewestRowsInGroup, CellsInGroup / cells.Length))
            WriteGroup();
    }

    private protected override void Release()
    {
        if (Interlocked.Exchange(ref writer, null) is { } open)
            Wait(open.DisposeAsync());
    }

    private static (DataField, IArrowType, IList) Describe(OutputColumn column) => column.Type switch
    {
        ColumnType.Text => (new DataField<string>(column.Name), StringType.Default, new List<string?>()),
        ColumnType.Number => (new DataField<double?>(column.Name), DoubleType.Default, new List<double?>()),
        ColumnType.Whole => (new DataField<long?>(column.Name), Int64Type.Default, new List<long?>()),
        _ => (
            new DateTimeDataField(
                column.Name, DateTimeFormat.Timestamp, column.Zone is not null, DateTimeTimeUnit.Millis, isNullable: true),
            new TimestampType(TimeUnit.Millisecond, column.Zone),
            new List<DateTime?>()),
    };

    private void WriteGroup()
    {
        if (cells[0].Count == 0)
            return;
        using ParquetRowGroupWriter group = writer!.CreateRowGroup();
        foreach ((DataField field, IList column) in fields.Zip(cells))
        {
            Task Write<T>(List<T?> values) where T : struct => group.WriteAsync(field, new ReadOnlyMemory<T?>([.. values]));
            Task written = column switch
            {
                List<double?> numbers => Write(numbers),
                List<long?> wholes => Write(wholes),
                List<DateTime?> times => Write(times),
                _ => group.WriteAsync(field, (List<string?>)column),
            };
            written.GetAwaiter().GetResult();
            column.Clear();
        }
    }
}
