using System.Globalization;

namespace ForecastService.Data.Tests.Formats;

public class WorkbookTests
{
    private const double March2024 = 45352;

    [Fact]
    public void A_merged_date_holds_for_all_its_rows()
    {
        SeriesFile file = Read(Workbook(
            [["date", "hour", "y"], [Day(March2024), 0, 5], [null, 12, 6], [Day(March2024 + 1), 0, 8], [null, 12, 7]],
                "A2:A3", "A4:A5"));

        Assert.Equal(("PT12H", "2024-03-01T00:00:00"), (file.Series.Grid.Frequency, file.TimesOf()[0]));
        Assert.Equal([5, 6, 8, 7], file.Column("y"));
    }

    [Theory]
    [InlineData("time", "A1:A2")]
    [InlineData("", "A1:A1")]
    public void Merged_groups_tell_repeated_names_apart(string corner, string range)
    {
        SeriesFile file = Read(Workbook(
            [
                [corner, "North", null, "South", null], [null, "load", "temp", "load", "temp"],
                [Day(March2024), 1, 2, 3, 4], [Day(March2024 + 1), 5, 6, 7, 8], [Day(March2024 + 2), 2, 1, 9, 3],
            ],
            range, "B1:C1", "D1:E1"));

        Assert.Equal(["North/load", "North/temp", "South/load", "South/temp"], file.Series.Names);
        Assert.Equal([3, 7, 9], file.Column("South/load"));
    }

    [Fact]
    public void A_merged_title_is_no_part_of_the_names()
    {
        byte[] workbook =
            Workbook([["Report"], ["date", "load", "temp"], [Day(March2024), 1, 2], [Day(March2024 + 1), 5, 6]], "A1:C1");

        Assert.Equal(["load", "temp"], Read(workbook).Series.Names);
    }

    [Fact]
    public void The_clock_may_show_the_end_of_the_day()
    {
        SeriesFile file = Read(Workbook(
            [["date", "time", "y"], .. Enumerable.Range(0, 8)
                .Select(i => new object[] { Day(March2024 + i / 4), Clock((i % 4 + 1) / 4.0), i * i })]));

        Assert.Equal(["2024-03-01T18:00:00", "2024-03-02T00:00:00", "2024-03-02T06:00:00"], file.TimesOf()[2..5]);
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void Times_made_by_repeated_adding_stay_on_the_hour()
    {
        List<object[]> rows = [["time", "y"]];
        for (double time = 45292; rows.Count <= 8760; time += 1 / 24.0)
            rows.Add([Day(time), rows.Count % 7]);
        SeriesFile file = Read(Workbook(rows));

        Assert.Equal((8760, "2024-12-30T23:00:00"), (file.Series.Rows, file.TimesOf()[^1]));
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void Times_that_are_milliseconds_apart_are_kept()
    {
        SeriesFile file = Read(Workbook(
            [["time", "y"], .. Enumerable.Range(0, 900)
                .Select(i => new object[] { Day(March2024 + i * 0.002 / 86_400), i % 7 })]));

        Assert.Equal(("PT0.002S", 900), (file.Series.Grid.Frequency, file.Series.Rows));
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void An_id_keeps_the_zeros_of_its_format() => Assert.Equal(
        ["007"], Read(Workbook([["unique_id", "ds", "y"], [new Styled(7, 3), Day(March2024), 1],
            [new Styled(7, 3), Day(March2024 + 1), 2]])).Series.Names);

    [Fact]
    public void An_agencys_index_and_notes_are_passed_over()
    {
        object Row(object a, object b, object c) => new { a, b, c };
        (DateTime start, DateTime end) = (new(2020, 3, 1), new(2022, 12, 1));
        var workbook = new MemoryStream();
        MiniExcelLibs.MiniExcel.SaveAs(workbook, printHeader: false, value: new Dictionary<string, object>
        {
            ["Index"] = Enumerable.Range(0, 40)
                .Select(i => new { a = $"Series {i}", b = "Original", c = $"A{i}X", d = 12 }).ToArray(),
            ["Data1"] = new[]
            {
                Row(null, "Food ; Sydney", "Food ; Perth"), Row("Unit", "Index", "Index"),
                Row("Series Type", "Original", "Original"),
                Row("Data Type", "INDEX", "INDEX"), Row("Frequency", "Quarter", "Quarter"), Row("Collection Month", 3, 3),
                Row("Series Start", start, start), Row("Series End", end, end), Row("No. Obs", 12, 12),
                Row("Release Date", end, end), Row("Series ID", "A1X", "A2X"),
            }.Concat(Enumerable.Range(0, 12).Select(i => Row(start.AddMonths(3 * i), 100 + i, 2 * i))).ToArray(),
        });
        SeriesFile file = Read(workbook.ToArray());

        Assert.Equal(["Food ; Sydney", "Food ; Perth"], file.Series.Names);
        Assert.Equal(("P3M", "2020-03-01"), (file.Series.Grid.Frequency, file.TimesOf()[0]));
        Assert.Equal(Counting(100, 111), file.Series.Values[0]);
    }

    [Theory]
    [InlineData("1", "2024-03-01")]
    [InlineData("true", "2024-03-01")]
    [InlineData("false", "2020-02-29")]
    public void Days_may_count_from_1904(string flag, string day)
    {
        object[][] rows = [["date", "time", "load"], [Day(March2024 - 1462), Clock(0.25), 1], [Day(March2024 - 1462), Clock(0.5), 5]];

        Assert.Equal([$"{day}T06:00:00", $"{day}T12:00:00"], Read(Workbook($"<workbookPr date1904='{flag}'/>", rows)).TimesOf());
    }

    private static Styled Day(double serial) => new(serial, 1);

    private static Styled Clock(double fraction) => new(fraction, 2);

    private static byte[] Workbook(IEnumerable<object[]> rows, params string[] merged) => Workbook("", rows, merged);

    // The parts are written by hand, because libraries do not let a test choose the stored number.
    private static byte[] Workbook(string properties, IEnumerable<object[]> rows, params string[] merged)
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        string data = string.Concat(rows.Select((cells, row) =>
            $"<row r='{row + 1}'>{string.Concat(cells.Select((cell, column) => Cell($"{(char)('A' + column)}{row + 1}", cell)))}</row>"));
        string merges = string.Concat(merged.Select(range => $"<mergeCell ref='{range}'/>"));
        return Zip(
            ("[Content_Types].xml", Utf8("<Types/>")),
            ("xl/workbook.xml", Utf8($"<workbook {Main} xmlns:r='{Office}'>{properties}<sheets><sheet name='a' sheetId='1' r:id='s'/></sheets></workbook>")),
            ("xl/_rels/workbook.xml.rels", Utf8($"""
                <Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>
                <Relationship Id='s' Type='{Office}/worksheet' Target='sheet.xml'/>
                <Relationship Id='t' Type='{Office}/styles' Target='styles.xml'/></Relationships>
                """)),
            ("xl/styles.xml", Utf8($"""
                <styleSheet {Main}><numFmts><numFmt numFmtId='164' formatCode='000'/></numFmts>
                <cellXfs><xf/><xf numFmtId='22'/><xf numFmtId='20'/><xf numFmtId='164'/></cellXfs></styleSheet>
                """)),
            ("xl/sheet.xml", Utf8($"<worksheet {Main}><sheetData>{data}</sheetData><mergeCells>{merges}</mergeCells></worksheet>")));
    }

    private static string Cell(string place, object cell) => cell switch
    {
        null => "",
        string text => $"<c r='{place}' t='inlineStr'><is><t>{text}</t></is></c>",
        Styled styled =>
            string.Create(CultureInfo.InvariantCulture, $"<c r='{place}' s='{styled.Style}'><v>{styled.Value}</v></c>"),
        _ => $"<c r='{place}'><v>{cell}</v></c>",
    };

    private sealed record Styled(double Value, int Style);
}
