using MiniExcelLibs;
using Parquet.Serialization;

namespace ForecastService.Data.Tests.Formats;

/// <summary>One small table in each format.</summary>
internal static class Samples
{
    public const string Csv = "time,load,count\n2024-01-01 00:00,1.234,3\n2024-01-01 01:00,,4\n2024-01-01 02:00,2.125,9\n";

    public static readonly Row[] Rows =
    [
        new() { time = new DateTime(2024, 1, 1, 0, 0, 0), load = 1.234, count = 3 },
        new() { time = new DateTime(2024, 1, 1, 1, 0, 0), load = null, count = 4 },
        new() { time = new DateTime(2024, 1, 1, 2, 0, 0), load = 2.125, count = 9 },
    ];

    public static byte[] Workbook(object sheets)
    {
        var file = new MemoryStream();
        file.SaveAs(sheets);
        return file.ToArray();
    }

    public static byte[] Parquet<T>(IEnumerable<T> rows, Dictionary<string, string> metadata = null)
    {
        var file = new MemoryStream();
        ParquetSerializer.SerializeAsync(rows, file, new Parquet.ParquetOptions { RowGroupSize = 2 }, metadata).GetAwaiter().GetResult();
        return file.ToArray();
    }

    public sealed class Row
    {
        public DateTime time { get; set; }

        public double? load { get; set; }

        public int count { get; set; }
    }
}
