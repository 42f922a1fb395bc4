using System.IO.Compression;
using ForecastService.Core.Calendars;
using ForecastService.Data.Output;
using MiniExcelLibs;
using ParquetSharp;

namespace ForecastService.Data.Tests.Output;

public class TableWriterTests
{
    private static readonly TimeGrid Berlin = TimeGrid.Through("PT1H", "2024-10-27T01:00:00", "", "Europe/Berlin");

    private static readonly long BeforeChange = Berlin.Locate("2024-10-27T02:00:00+02:00", "");

    [Theory]
    [InlineData("load", "load")]
    [InlineData("a,b", "\"a,b\"")]
    [InlineData("12\" pipe", "\"12\"\" pipe\"")]
    [InlineData("=SUM(A1)", "'=SUM(A1)")]
    [InlineData("+1", "'+1")]
    [InlineData("-1+2", "'-1+2")]
    [InlineData("@home, away", "\"'@home, away\"")]
    [InlineData("-1", "-1")]
    public void Text_stays_text_in_csv(string name, string written) => Assert.Equal(
        $"unique_id,ds,y\n{written},0,0.30000000000000004\n{written},1,\n{written},2,2\n",
        System.Text.Encoding.UTF8.GetString(Write(TableFormat.Csv, name, new StepGrid(), 0)));

    [Theory]
    [InlineData("a.csv")]
    [InlineData("a.CSV.gz")]
    [InlineData("a.parquet")]
    [InlineData("a.xlsx")]
    public void Every_format_reads_back(string path)
    {
        var days = TimeGrid.Through("P1D", "2024-01-01", "");

        Series series = Read(Write(TableFormat.OfPath(path, ""), "=1+<é>", days, days.Locate("2024-02-28", ""))).Series;

        Assert.Equal(["=1+<é>", "2024-03-01"], [.. series.Names, series.TimeOf(2)]);
        Assert.Equal([0.1 + 0.2, Gap, 2], series.Values[0]);
    }

    [Fact]
    public void Parquet_keeps_instants_and_their_zone()
    {
        byte[] bytes = Write(TableFormat.Parquet, "a", Berlin, BeforeChange);

        using var file = new ParquetFileReader(new MemoryStream(bytes));
        using RowGroupReader group = file.RowGroup(0);
        using var times = group.Column(1).LogicalReader<DateTime?>();
        using var numbers = group.Column(2).LogicalReader<double?>();
        Assert.Equal([0, 1, 2], times.ReadAll(3).Select(time => (time.Value - new DateTime(2024, 10, 27)).TotalHours));
        Assert.Equal([0.1 + 0.2, null, 2], numbers.ReadAll(3));
        Assert.Equal("Europe/Berlin", ((CalendarGrid)Read(bytes).Series.Grid).Zone);
    }

    [Fact]
    public void Parquet_may_have_many_row_groups_or_none()
    {
        static ParquetFileReader Rows(int count) => new(new MemoryStream(Write(TableFormat.Parquet, "a", new StepGrid(), 0, count)));

        using ParquetFileReader many = Rows(200_000), none = Rows(0);

        Assert.Equal((200_000, 2, 0), (many.FileMetaData.NumRows, many.FileMetaData.NumRowGroups, none.FileMetaData.NumRows));
    }

    [Fact]
    public void A_workbook_has_real_dates_and_numbers_and_no_formula()
    {
        byte[] bytes = Write(TableFormat.Excel, "=cmd|' /c calc'!A1", Berlin, BeforeChange);

        Assert.Equal(["=cmd|' /c calc'!A1", new DateTime(2024, 10, 27, 2, 0, 0), 0.1 + 0.2], Cells(bytes, "rows")[1]);
        using var zip = new ZipArchive(new MemoryStream(bytes));
        string Part(string name) => new StreamReader(zip.GetEntry(name).Open()).ReadToEnd();
        Assert.DoesNotContain("<f>", Part("xl/worksheets/sheet1.xml"));
        Assert.Contains("+02:00", Part("xl/styles.xml"));
    }

    [Fact]
    public void A_workbook_has_several_sheets_and_fits_what_excel_cannot_hold()
    {
        using var stream = new MemoryStream();
        TableFormat.Excel.Write(stream, table =>
        {
            table.Begin("summary", [OutputColumn.Text("gain")]);
            table.Share(0.25);
            table.EndRow();
            table.Begin("odd", [new("old", ColumnType.Time), OutputColumn.Text("long"), OutputColumn.Text("bell"), OutputColumn.Number("n")]);
            table.Text("1749-01-01");
            table.Text(new string('x', 40_000));
            table.Text("a\ab");
            table.Number(double.PositiveInfinity);
            table.EndRow();
        });

        object[] odd = Cells(stream.ToArray(), "odd")[1];
        Assert.Equal([0.25], Cells(stream.ToArray(), "summary")[1]);
        Assert.Equal(["1749-01-01", 32_767, "ab", "Infinity"], [odd[0], ((string)odd[1]).Length, odd[2], odd[3]]);
    }

    [Fact]
    public void Only_a_workbook_limits_its_rows()
    {
        TableFormat.Excel.CheckSize(1_048_575, 16_384);
        TableFormat.Parquet.CheckSize(1_048_576);

        Assert.Contains("1,048,575 rows", Assert.Throws<InputException>(() => TableFormat.Excel.CheckSize(1_048_576)).Message);
        Assert.Contains("16,384 columns", Assert.Throws<InputException>(() => TableFormat.Excel.CheckSize(1, 16_385)).Message);
    }

    [Theory]
    [InlineData("a.xls")]
    [InlineData("a.JSON")]
    [InlineData("a.tsv")]
    [InlineData("a.parquet.gz")]
    [InlineData("a.csv.zip")]
    public void A_name_of_another_format_is_refused(string path) =>
        Assert.Contains(".parquet or .xlsx", Assert.Throws<InputException>(() => TableFormat.OfPath(path, "--out")).Message);

    [Theory]
    [InlineData("next")]
    [InlineData("next.txt")]
    [InlineData("next.2024-03")]
    public void A_name_of_no_format_gets_csv(string path) => Assert.Same(TableFormat.Csv, TableFormat.OfPath(path, "--out"));

    [Fact]
    public void The_rows_of_a_log_are_counted_without_its_gaps()
    {
        ForecastLog log = ReadLog(
            "unique_id,issued,time,y,f\na,2024-01-01,2024-01-02,1,1\na,2024-01-01,2024-01-03,2,1\nb,2024-01-01,2024-01-02,3,1\n"
            + "a,2024-01-02,2024-01-03,2,1\na,2024-01-02,2024-01-04,,1\n",
            "--actual y --forecast f").Log;

        Assert.Equal(4, ForecastTable.CountRows(log.Actuals, log.Cut(2, 0), [0, 1], log.Actuals.Rows));
    }

    private static object[][] Cells(byte[] workbook, string sheet) =>
        [.. new MemoryStream(workbook).Query(sheetName: sheet).Cast<IDictionary<string, object>>().Select(row => row.Values.ToArray())];

    private static byte[] Write(TableFormat format, string name, TimeGrid grid, long start, int rows = 3)
    {
        using var stream = new MemoryStream();
        format.Write(stream, table =>
        {
            table.Begin("rows", [OutputColumn.Text("unique_id"), OutputColumn.Time("ds", grid), OutputColumn.Number("y")]);
            for (int row = 0; row < rows; row++)
            {
                table.Text(name);
                table.Text(grid.Format(start + row));
                table.Number(row switch { 0 => 0.1 + 0.2, 1 => Gap, _ => row });
                table.EndRow();
            }
        });
        return stream.ToArray();
    }
}
