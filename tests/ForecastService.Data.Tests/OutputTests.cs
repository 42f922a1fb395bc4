namespace ForecastService.Data.Tests;

public class OutputTests
{
    [Theory]
    [InlineData("load", "load")]
    [InlineData("a,b", "\"a,b\"")]
    [InlineData("12\" pipe", "\"12\"\" pipe\"")]
    [InlineData("=SUM(A1)", "'=SUM(A1)")]
    [InlineData("+1", "'+1")]
    [InlineData("-1+2", "'-1+2")]
    [InlineData("@home, away", "\"'@home, away\"")]
    [InlineData("-1", "-1")]
    public void Text_stays_text_and_reads_back(string name, string written)
    {
        var text = new StringWriter();
        var csv = new CsvOutput(text);
        foreach ((string time, double value) in new[] { ("2024-01-01", 0.1 + 0.2), ("2024-01-02", double.NaN) })
        {
            csv.Text(name);
            csv.Text(time);
            csv.Number(value);
            csv.EndRow();
        }

        Assert.Equal($"{written},2024-01-01,0.30000000000000004\n{written},2024-01-02,\n", text.ToString());
        Assert.Equal([0.1 + 0.2, Gap], Read("unique_id,ds,y\n" + text).Column(name));
    }

    [Theory]
    [InlineData("T", 0)]
    [InlineData("t", 1)]
    [InlineData(" t ", 1)]
    [InlineData(" wind  SPEED", 2)]
    [InlineData("cafe\u0301", 3)]
    [InlineData("wind", null)]
    public void An_exact_name_wins_over_a_loose_one(string wanted, int? index) =>
        Assert.Equal(index, ColumnNames.Find(["T", "t", "Wind speed", "café"], wanted));
}
