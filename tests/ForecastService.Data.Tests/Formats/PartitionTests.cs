namespace ForecastService.Data.Tests.Formats;

public sealed class PartitionTests : IDisposable
{
    private const string Low = "day,sold\n2024-01-01,1\n2024-01-02,3\n", High = "Export\nsold,day\n10,2024-01-01\n30,2024-01-02\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("folder")]
    [InlineData("files")]
    [InlineData("upload")]
    [InlineData("zip")]
    public void Each_partition_is_a_series(string given)
    {
        string[] files = [folder.Write("run=3/shop=7/year=2024/0.csv", Low), folder.Write("run=3/shop=a%2Fb/year=2024/0.csv", High)];
        folder.Write("run=3/_SUCCESS", "");
        folder.Write("run=3/_temporary/shop=9/0.csv", Low);
        InputFiles input = given switch
        {
            "folder" => InputFiles.OfPaths([folder.PathOf("run=3")]),
            "files" => InputFiles.OfPaths(files),
            "upload" => InputFiles.OfBytes([.. InputFiles.OfPaths(files).Contents()]),
            _ => InputFiles.OfBytes([("all.zip", Zip(("shop=7/0.csv.gz", Gzip(Utf8(Low))), ("shop=a%2Fb/0.csv", Utf8(High))))]),
        };

        SeriesFile file = SeriesReader.Read(input, new());

        Assert.Equal(["7", "a/b"], file.Series.Names);
        Assert.Equal([[1, 3], [10, 30]], file.Series.Values);
        file.Warns("taken from 'shop'");
        Assert.DoesNotContain(file.Warnings, warning => warning.Contains("'run'"));
    }

    [Fact]
    public void Parquet_files_take_their_ids_from_folders_of_numbers()
    {
        byte[] part = Samples.Parquet(Samples.Rows);

        Series series = Read(Zip(("plant=1/0.parquet", part), ("plant=2/0.parquet", part), ("plant=3/0.parquet", Samples.Parquet(Samples.Rows[..0])))).Series;

        Assert.Equal(["1/load", "1/count", "2/load", "2/count"], series.Names);
        Assert.Equal([1.234, Gap, 2.125], series.Values[2]);
    }

    [Fact]
    public void Folders_that_only_split_the_times_make_no_variable_and_no_series()
    {
        folder.Write("year=2023/0.csv", "day,sold\n2023-12-30,8\n2023-12-31,5\n");
        folder.Write("year=2024/0.csv", Low);

        SeriesFile file = ReadFolder();

        Assert.Equal([[8, 5, 1, 3]], file.Series.Values);
        file.Warns("names of folders: 'year'");
    }

    [Fact]
    public void Folders_may_hold_the_times()
    {
        folder.Write("date=2024-01-01/0.csv", "shop,sold\na,1\nb,2\n");
        folder.Write("date=2024-01-02/0.csv", "shop,sold\na,5\nb,9\n");

        Assert.Equal(["2024-01-01", "2024-01-02"], ReadFolder().TimesOf());
        Assert.Equal([[1, 5], [2, 9]], ReadFolder().Series.Values);
    }

    [Theory]
    [InlineData("shop=b/0.csv", "day,sold,price\n2024-01-01,1,2\n", "only one of them has 'price'")]
    [InlineData("shop=b/0.csv", Low + "2024-01-03,4\n2024-01-04,1,5\n", "Line 5 of")]
    [InlineData("stray.csv", Low, "only one of them has 'shop'")]
    [InlineData("_delta_log/0.json", "{}", "Delta table")]
    public void A_file_that_does_not_belong_is_refused(string name, string text, string words)
    {
        folder.Write("shop=a/0.csv", Low);
        folder.Write(name, text);

        Assert.Contains(words, Assert.Throws<InputException>(ReadFolder).Message);
    }

    [Fact]
    public void An_empty_folder_is_refused() => Assert.Contains("holds no files", Assert.Throws<InputException>(ReadFolder).Message);

    private SeriesFile ReadFolder() => SeriesReader.Read([folder.Root], new());
}
