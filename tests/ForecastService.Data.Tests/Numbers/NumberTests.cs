namespace ForecastService.Data.Tests.Numbers;

public class NumberTests
{
    [Theory]
    [InlineData("12,5", 12.5)]
    [InlineData("1.135.124,50", 1135124.5)]
    [InlineData("15,580.92", 15580.92)]
    [InlineData("1,234,567", 1234567)]
    [InlineData("12,34,567.5", 1234567.5)]
    [InlineData("1 234,567", 1234.567)]
    [InlineData("1\u202f234\u00a0567", 1234567)]
    [InlineData("1'234.5", 1234.5)]
    [InlineData("0,125", 0.125)]
    [InlineData("-0.31%", -0.31)]
    [InlineData("$1,234.50", 1234.5)]
    [InlineData("-$5", -5)]
    [InlineData("$-5", -5)]
    [InlineData("($5.25)", -5.25)]
    [InlineData("12,50 €", 12.5)]
    [InlineData("CHF 7", 7)]
    [InlineData("70.89M", 70_890_000)]
    [InlineData("1.5K", 1500)]
    [InlineData("$2B", 2e9)]
    [InlineData("−4", -4)]
    [InlineData("4-", -4)]
    [InlineData("+4", 4)]
    [InlineData("1,5E-3", 0.0015)]
    [InlineData("1e+3", 1000)]
    [InlineData(".5", 0.5)]
    [InlineData("5.", 5)]
    [InlineData("１２．５", 12.5)]
    [InlineData("16777217001", 16_777_217_001)]
    public void A_number_reads_as_it_was_meant(string cell, double value) => Assert.Equal([value, 7], Cells('\t', cell, "7").Column("v"));

    [Theory]
    [InlineData("")]
    [InlineData("NA")]
    [InlineData("n/a")]
    [InlineData("MISSING")]
    [InlineData("EMPTY")]
    [InlineData("-")]
    [InlineData("#DIV/0!")]
    [InlineData("NaN%")]
    [InlineData("-inf")]
    [InlineData("1e999")]
    public void A_word_for_no_value_is_a_gap(string cell) => Assert.Equal([1, Gap, 3], Cells(',', "1", cell, "3").Column("v"));

    [Theory]
    [InlineData("about 5")]
    [InlineData("<0.5")]
    [InlineData("1.2.3")]
    [InlineData("12,34,5")]
    [InlineData("1e")]
    [InlineData("1e+")]
    [InlineData("--5")]
    [InlineData("5 m")]
    [InlineData("0x10")]
    public void Other_text_among_numbers_is_refused_with_its_line(string cell)
    {
        string message = Assert.Throws<InputException>(() => Cells(';', "1", cell, "3")).Message;

        Assert.Contains($"'{cell}' on line 3", message);
        Assert.Contains("--missing", message);
    }

    [Fact]
    public void One_telling_number_settles_its_whole_column()
    {
        Assert.Equal([1234, 2500, 3000.5], Cells(';', "1.234", "2.500", "3.000,5").Column("v"));
        Assert.Equal([1.234, 2.5, 0.125], Cells(';', "1.234", "2.500", "0.125").Column("v"));
    }

    [Fact]
    public void Another_column_settles_one_that_cannot_tell() =>
        Assert.Equal([1234, 2500], Read("date;a;b\n2024-01-01;1.234;0,5\n2024-01-02;2.500;0,75\n").Column("a"));

    [Theory]
    [InlineData(';', "1.234")]
    [InlineData('\t', "1.234")]
    [InlineData('\t', "1,234")]
    public void A_mark_that_nothing_settles_is_refused(char separator, string cell) =>
        Assert.Contains("--decimal-comma", Assert.Throws<InputException>(() => Cells(separator, cell, cell)).Message);

    [Fact]
    public void The_separator_implies_a_mark_and_the_user_is_told()
    {
        SeriesFile commas = Cells(',', "1,234", "987"), semicolons = Cells(';', "1,234", "2,500");

        Assert.Equal([1234, 987], commas.Column("v"));
        Assert.Equal([1.234, 2.5], semicolons.Column("v"));
        commas.Warns("--decimal-comma");
        semicolons.Warns("--decimal-point");
    }

    [Theory]
    [InlineData(true, 1234)]
    [InlineData(false, 1.234)]
    public void An_option_settles_the_mark(bool comma, double value) =>
        Assert.Equal([value, 5], Read("date;v\n2024-01-01;1.234\n2024-01-02;5\n", new() { DecimalComma = comma }).Column("v"));

    [Theory]
    [InlineData(-200)]
    [InlineData(-999)]
    [InlineData(-9999)]
    public void A_code_for_missing_stays_a_number_until_it_is_named(int code)
    {
        string text = $"date;v\n2024-01-01;1,5\n2024-01-02;{code},0\n2024-01-03;3\n";

        Assert.Equal([1.5, code, 3], Read(text).Column("v"));
        Read(text).Warns($"--missing {code}");
        Assert.Equal([1.5, Gap, 3], Read(text, new() { Missing = [$"{code}"] }).Column("v"));
    }

    [Fact]
    public void A_value_among_its_like_is_not_taken_for_a_code() => Assert.Empty(Cells(',', "-190", "-200", "-150").Warnings);

    [Fact]
    public void A_word_of_the_users_own_can_be_named() =>
        Assert.Equal([1, Gap], Read("date,v\n2024-01-01,1\n2024-01-02,Offline\n", new() { Missing = ["offline"] }).Column("v"));

    private static SeriesFile Cells(char separator, params string[] cells) =>
        Read($"date{separator}v\n" + string.Concat(cells.Select((cell, day) => $"2024-01-{day + 1:00}{separator}\"{cell}\"\n")));
}
