using System.Globalization;
using ForecastService.Core.Faults;

namespace ForecastService.Data.Output;

/// <summary>A kind of file that tables are written in. A path chooses one by its extension, and a request by its media type.</summary>
public sealed class TableFormat
{
    private const int ExcelRows = 1_048_575, ExcelColumns = 16_384;

    /// <summary>What would mislead if CSV were written under it. Any other name, such as <c>.txt</c>, gets CSV.</summary>
    private static readonly string[] OtherFormats = (
        "xls xlsm xlsb xltx ods numbers tsv tab psv tsf json jsonl ndjson xml yaml yml toml html htm md pdf doc docx pptx png jpg svg "
        + "feather arrow ipc orc avro h5 hdf hdf5 nc pkl pickle npy npz mat rds rda rdata dta sav sas7bdat db sqlite duckdb sql "
        + "gz gzip zip bz2 xz zst lz4 br 7z rar tar tgz").Split(' ');

    private readonly Func<Stream, TableWriter> open;

    private TableFormat(string extension, string mediaType, Func<Stream, TableWriter> open) =>
        (Extension, MediaType, this.open) = (extension, mediaType, open);

    public static TableFormat Csv { get; } = new(".csv", "text/csv", stream => new CsvWriter(stream, isZipped: false));

    public static TableFormat ZippedCsv { get; } = new(".csv.gz", "application/gzip", stream => new CsvWriter(stream, isZipped: true));

    public static TableFormat Parquet { get; } =
        new(".parquet", "application/vnd.apache.parquet", stream => new ParquetTableWriter(stream));

    public static TableFormat Excel { get; } =
        new(".xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", stream => new WorkbookWriter(stream));

    public static IReadOnlyList<TableFormat> All { get; } = [Csv, ZippedCsv, Parquet, Excel];

    /// <summary>The extensions, for help and messages.</summary>
    public static string Extensions => ".csv, .csv.gz, .parquet or .xlsx";

    public string Extension { get; }

    public string MediaType { get; }

    /// <exception cref="InputException">The extension names a format that cannot be written.</exception>
    public static TableFormat OfPath(string path, string option)
    {
        bool EndsIn(string extension) => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);
        return All.FirstOrDefault(format => EndsIn(format.Extension))
            ?? (EndsIn(".pq") || EndsIn(".parq") ? Parquet
            : OtherFormats.Any(other => EndsIn($".{other}"))
                ? throw new InputException(option, $"'{path}' names a format that cannot be written.", $"End the name in {Extensions}.")
                : Csv);
    }

    public static TableFormat? OfMediaType(string type) => All.FirstOrDefault(format => format.MediaType == type);

    public TableWriter Open(Stream stream) => open(stream);

    /// <summary>Writes a whole file.</summary>
    public void Write(Stream stream, Action<TableWriter> write)
    {
        using TableWriter table = Open(stream);
        write(table);
        table.Finish();
    }

    /// <summary>To be called before the work that makes the rows, with as many as there will be at least.</summary>
    /// <exception cref="InputException">The format cannot hold them.</exception>
    public void CheckSize(long rows, int columns = 1)
    {
        if (this != Excel || (rows <= ExcelRows && columns <= ExcelColumns))
            return;
        var (count, most, what) = rows > ExcelRows ? (rows, ExcelRows, "rows") : (columns, ExcelColumns, "columns");
        throw new InputException(
            "out",
            string.Create(CultureInfo.InvariantCulture, $"A sheet of Excel holds {most:N0} {what}, and this has at least {count:N0}."),
            $"Write CSV or Parquet, or ask for fewer {what}.");
    }
}
