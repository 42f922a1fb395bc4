namespace ForecastService.Data.Tests;

public sealed class SeveralFilesTests : IDisposable
{
    private const string First = "date,a,b\n2024-01-01,1.5,10\n2024-01-02,2,20\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("date,a,b\n2024-01-03,3.5,30\n")]
    [InlineData("B;Date;A\n30;2024-01-03;3,5\n")]
    [InlineData("2024-01-03,3.5,30\n")]
    [InlineData("date,a,b\n2024-01-02,2,20\n2024-01-03,3.5,30\n")]
    [InlineData("""[{"date":"2024-01-03","a":3.5,"b":30}]""")]
    public void A_file_continues_another_however_it_was_saved(string second) =>
        Assert.Equal([[1.5, 2, 3.5], [10, 20, 30]], ReadAll(First, second).Series.Values);

    [Fact]
    public void Where_files_overlap_the_later_one_holds()
    {
        SeriesFile file = ReadAll(First, "date,a,b\n2024-01-02,2.5,\n2024-01-03,3,30\n");

        Assert.Equal([[1.5, 2.5, 3], [10, 20, 30]], file.Series.Values);
        file.Warns("overlap");
    }

    [Fact]
    public void The_order_of_day_and_month_is_decided_across_files() =>
        Assert.Equal(["2024-02-03"], ReadAll(Timed("30/01/2024", "31/01/2024"), Timed("01/02/2024", "02/02/2024")).Next(1));

    [Fact]
    public void Files_with_other_columns_are_refused() =>
        Assert.Contains("'b', 'c'", Assert.Throws<InputException>(() => ReadAll(First, "date,a,c\n2024-01-03,3,30\n")).Message);

    [Fact]
    public void A_path_that_is_no_file_is_named()
    {
        Assert.Contains("no file", Assert.Throws<InputException>(() => SeriesReader.Read([folder.PathOf("absent.csv")], new())).Message);
        Assert.Contains("folder", Assert.Throws<InputException>(() => SeriesReader.Read([folder.Root], new())).Message);
    }

    private SeriesFile ReadAll(params string[] texts) => SeriesReader.Read([.. texts.Select((text, i) => folder.Write($"{i}.csv", text))], new());
}
