using System.IO.Compression;
using System.Text;

namespace ForecastService.Data.Tests.Formats;

public class FormatTests
{
    private static readonly Series Expected = Read(Samples.Csv).Series;
    private static readonly byte[] Csv = Utf8(Samples.Csv);

    [Fact]
    public void A_workbook_reads_like_text() => AssertSame(Expected, Read(Samples.Workbook(Samples.Rows)).Series);

    [Fact]
    public void The_sheet_with_the_table_is_found_or_can_be_named()
    {
        byte[] workbook = Samples.Workbook(new Dictionary<string, object>
        {
            ["Cover"] = new[] { new { title = "Load", version = 2 } },
            ["Hours"] = Samples.Rows,
            ["Days"] = new[] { new { date = "2024-01-01", total = 5 }, new { date = "2024-01-02", total = 6 } },
        });

        AssertSame(Expected, Read(workbook).Series);
        Read(workbook).Warns("--sheet");
        Assert.Equal([5, 6], Read(workbook, new() { Sheet = "days" }).Column("total"));
        Assert.Contains("'Cover', 'Hours', 'Days'", Refusal(workbook, new() { Sheet = "Weeks" }));
    }

    [Fact]
    public void Parquet_reads_like_text() => AssertSame(Expected, Read(Samples.Parquet(Samples.Rows)).Series);

    [Fact]
    public void Parquet_gives_ids_dates_and_decimals()
    {
        SeriesFile file = Read(Samples.Parquet([new Sale("a", new(2024, 1, 1), 1.5m), new Sale("b", new(2024, 1, 2), 2.25m), new Sale("a", new(2024, 1, 2), 3)]));

        Assert.Equal(["2024-01-01", "2024-01-02"], file.TimesOf());
        Assert.Equal([[1.5, 3], [Gap, 2.25]], file.Series.Values);
    }

    [Theory]
    [InlineData("""[{"time":"@0","load":1.234,"count":3},{"count":4,"time":"@1"},{"time":"@2","load":"2.125","count":9}]""")]
    [InlineData("{\"time\":\"@0\",\"load\":1.234,\"count\":3}\n{\"time\":\"@1\",\"load\":null,\"count\":4}\n{\"time\":\"@2\",\"load\":2.125,\"count\":9}\n")]
    [InlineData("""{"ok":true,"data":[{"time":"@0","load":1.234,"count":3},{"time":"@1","count":4},{"time":"@2","load":2.125,"count":9}]}""")]
    [InlineData("""{"units":{"load":"MW"},"hourly":{"time":["@0","@1","@2"],"load":[1.234,null,2.125],"count":[3,4,9]}}""")]
    [InlineData("""{"load":{"1704067200000":1.234,"1704070800000":null,"1704074400000":2.125},"count":{"1704067200000":3,"1704070800000":4,"1704074400000":9}}""")]
    [InlineData("""{"columns":["load","count"],"index":["@0","@1","@2"],"data":[[1.234,3],[null,4],[2.125,9]]}""")]
    [InlineData("""{"@0":{"load":1.234,"count":3},"@1":{"load":null,"count":4},"@2":{"load":2.125,"count":9}}""")]
    [InlineData("""[["time","load","count"],["@0",1.234,3],["@1",null,4],["@2",2.125,9]]""")]
    public void Json_reads_like_text(string json)
    {
        json = json.Replace("@", "2024-01-01T0").Replace("T00", "T00:00").Replace("T01", "T01:00").Replace("T02", "T02:00");

        AssertSame(Expected, Read(json).Series);
        AssertSame(Expected, Read([.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes(json)]).Series);
        AssertSame(Expected, Read("\uFEFF" + json).Series);
    }

    [Fact]
    public void Archives_are_unpacked_by_content()
    {
        AssertSame(Expected, Read(Gzip(Csv)).Series);
        AssertSame(Expected, Read([.. Gzip(Csv[..30]), .. Gzip(Csv[30..])]).Series);
        AssertSame(Expected, Read(Zip(("README.txt", Utf8("Hello")), ("__MACOSX/._a.csv", [0, 5]), ("data/a.csv", Csv))).Series);
        AssertSame(Expected, Read(Gzip(Samples.Workbook(Samples.Rows))).Series);
        AssertSame(Expected, Read(Zip(("a.parquet", Samples.Parquet(Samples.Rows)))).Series);
    }

    [Fact]
    public void A_gzip_cut_at_any_point_is_refused()
    {
        byte[] packed = Gzip(Utf8(Timed(Every(TimeSpan.FromDays(1), "2024-01-01", 40))));

        Assert.All(Enumerable.Range(2, packed.Length - 2), length => Assert.Contains("gzip", Refusal(packed[..length])));
    }

    [Fact]
    public void A_changed_digit_in_a_zip_is_refused()
    {
        byte[] packed = Zip(CompressionLevel.NoCompression, ("a.csv", Csv));
        packed[packed.AsSpan().IndexOf("2.125"u8)] = (byte)'7';

        Assert.Contains("checksum", Refusal(packed));
    }

    [Fact]
    public void Files_cut_short_are_refused()
    {
        Assert.Contains("JSON", Refusal("""[{"time":"2024-01-01","v":1},{"time":"2024-01-02","v":2},{"ti"""));
        Assert.Contains("Parquet", Refusal(Samples.Parquet(Samples.Rows)[..^20]));
        Assert.Contains("cut short", Refusal(Samples.Workbook(Samples.Rows)[..^40]));
    }

    private sealed record Sale(string unique_id, DateOnly ds, decimal y);
}
