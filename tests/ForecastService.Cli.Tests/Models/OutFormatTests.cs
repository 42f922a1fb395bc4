namespace ForecastService.Cli.Tests.Models;

public class OutFormatTests : CommandTest
{
    [Theory]
    [InlineData("filled.csv.gz", "\u001f")]
    [InlineData("filled.parquet", "PAR1")]
    [InlineData("filled.xlsx", "PK")]
    public async Task The_extension_chooses_the_format(string name, string start)
    {
        _ = (await RunAsync("impute", Waves(), "--out", Folder.PathOf(name))).Text;

        Assert.StartsWith(start, File.ReadAllText(Folder.PathOf(name)), StringComparison.Ordinal);
        Assert.Equal(900, (int)(await RunAsync("inspect", Folder.PathOf(name), "--json")).Json["rows"]);
    }

    [Fact]
    public async Task What_cannot_be_written_is_refused_before_the_work()
    {
        string model = await TrainAsync(Waves()), book = Folder.PathOf("rows.xlsx");

        Assert.Contains(".xlsx", (await RunAsync("predict", model, "absent.csv", "--out", Folder.PathOf("rows.xls"))).Refusal);
        Assert.Matches(@"at least 1,1\d\d,\d{3}", (await RunAsync("backtest", model, Waves("long.csv", 100_000), "--out", book)).Refusal);
        Assert.False(File.Exists(book));
    }
}
