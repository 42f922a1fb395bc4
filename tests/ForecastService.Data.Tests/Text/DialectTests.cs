using System.Text;

namespace ForecastService.Data.Tests.Text;

public class DialectTests
{
    private const string Clean = "date,load,temp\n2024-01-01 00:00,1.5,-3\n2024-01-01 01:00,2.25,4\n2024-01-01 02:00,3,5\n";

    static DialectTests() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    [Fact]
    public void A_clean_file_reads_without_a_warning()
    {
        SeriesFile file = Read(Clean);

        Assert.Equal(["load", "temp"], file.Series.Names);
        Assert.Equal([[1.5, 2.25, 3], [-3, 4, 5]], file.Series.Values);
        Assert.Equal(["2024-01-01T00:00:00", "2024-01-01T01:00:00", "2024-01-01T02:00:00"], file.TimesOf());
        Assert.Empty(file.Warnings);
    }

    [Theory]
    [InlineData(",", ";")]
    [InlineData(",", "\t")]
    [InlineData(",", "|")]
    [InlineData(",", " ")]
    [InlineData(",", "    ")]
    [InlineData(",", ", ")]
    [InlineData("\n", "\r\n")]
    [InlineData("\n", "\r")]
    [InlineData("\n", "\r\r\n")]
    [InlineData("\n", ",,\n")]
    [InlineData("\n", "\n,,\n \n")]
    [InlineData("date", "sep=,\ndate")]
    [InlineData("date", "# date")]
    [InlineData("load", "\" load \"")]
    [InlineData("4\n", "4\r\n")]
    [InlineData("3,5\n", "3,5")]
    [InlineData("3,5\n", "3,5\n\0\0\0")]
    [InlineData("3,5\n", "3,5\n\u001a")]
    [InlineData("2.25", "=\"2.25\"")]
    public void Separators_line_ends_and_padding_do_not_matter(string clean, string saved) =>
        AssertSame(Read(Clean).Series, Read(Clean.Replace(clean, saved)).Series);

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void Names_survive_their_encoding(string name, bool withMark)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. withMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean.Replace("temp", "Température °C €"))];

        Assert.Equal(["load", "Température °C €"], Read(bytes).Series.Names);
    }

    [Fact]
    public void A_code_page_is_guessed_with_a_warning_and_can_be_named()
    {
        const string Name = "Потребление электроэнергии в городе за каждый час";
        SeriesFile guessed = Read(Encoding.GetEncoding(1251).GetBytes(Clean.Replace("load", Name)));
        SeriesFile named = Read(Encoding.GetEncoding(1250).GetBytes(Clean.Replace("load", "zużycie")), new() { Encoding = "cp1250" });

        Assert.Equal(Name, guessed.Series.Names[0]);
        guessed.Warns("--encoding");
        Assert.Equal("zużycie", named.Series.Names[0]);
    }

    [Fact]
    public void Quoted_cells_may_hold_separators_quotes_and_line_ends()
    {
        const string Text = "date,\"a, \"\"b\"\"\nc\",note\n2024-01-01,1,\"x\ny\"\n2024-01-02,2,z\n";

        Assert.Equal(["a, \"b\" c"], Read(Text).Series.Names);
        Assert.Contains("line 6", Refusal(Text + "2024-01-03,oops,z\n"));
    }

    [Fact]
    public void A_stray_quote_never_swallows_rows()
    {
        Assert.Equal([1, 2, 3], Read("date,12\" pipe\n2024-01-01,1\n2024-01-02,2\n2024-01-03,3\n").Column("12\" pipe"));
        Assert.Contains("Line 2", Refusal("date,\"v\",note\n2024-01-01,1,5\" wide\n2024-01-02,2,\n2024-01-03,3,6\" wide\n2024-01-04,4,\n"));
    }

    [Fact]
    public void A_printed_table_keeps_the_spaces_in_its_names()
    {
        SeriesFile file = Read("day          total load   wind\n2024-01-01         10.5      3\n2024-01-02        110.5     14\n");

        Assert.Equal([10.5, 110.5], file.Column("total load"));
    }

    [Fact]
    public void A_row_with_too_many_cells_is_refused() =>
        Assert.Contains("Line 4", Refusal("date,a\n2024-01-01,998\n2024-01-02,999\n2024-01-03,1,000\n2024-01-04,997\n2024-01-05,996\n"));

    [Fact]
    public void Unquoted_decimal_commas_between_commas_are_refused() =>
        Assert.Contains("quotation marks", Refusal("date,a\n2024-01-01,1,5\n2024-01-02,2,5\n"));

    [Fact]
    public void One_column_of_decimal_commas_is_not_two_columns()
    {
        Assert.Equal([1.5, 2.25], Read("load\n1,5\n2,25\n").Column("load"));
        Assert.Equal([[1, 2], [5, 25]], Read("a,b\n1,5\n2,25\n").Series.Values);
        Assert.Contains("--decimal-comma", Refusal("1,5\n2,25\n"));
        Assert.Equal([[1.5, 2.25]], Read("1,5\n2,25\n", new() { DecimalComma = true }).Series.Values);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("date,load\n", "no rows")]
    [InlineData("<!DOCTYPE html><html>404</html>", "web page")]
    [InlineData("\u0089PNG\0\0\0\rIHDR", "not text")]
    public void What_is_no_table_is_named_as_such(string text, string cause) => Assert.Contains(cause, Refusal(text));
}
