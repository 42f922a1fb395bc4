namespace ForecastService.Data.Tests.Grids;

public class RepeatTests
{
    private static readonly string[] Rows = ["2024-01-01,0.1,5", "2024-01-02,0.7,6", "2024-01-03,0.3,", "2024-01-04,0.9,8"];

    [Theory]
    [InlineData(3, 2, 1, 0)]
    [InlineData(2, 0, 3, 1)]
    [InlineData(0, 1, 1, 2, 3)]
    [InlineData(0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3)]
    public void Order_and_copies_of_rows_do_not_matter(params int[] order) =>
        AssertSame(Read(Table(Rows)).Series, Read(Table(order.Select(row => Rows[row]))).Series);

    [Fact]
    public void Rows_of_one_time_fill_each_others_gaps() => Assert.Equal([5, 6, 7, 8], Read(Table([.. Rows, "2024-01-03,,7"])).Column("b"));

    [Fact]
    public void The_odd_repeat_with_other_values_gives_their_mean()
    {
        SeriesFile file = Read(Table([.. Rows, "2024-01-02,0.7,10"]));

        Assert.Equal([5, 8, Gap, 8], file.Column("b"));
        file.Warns("2024-01-02");
    }

    [Fact]
    public void Many_repeats_that_no_column_tells_apart_suggest_the_likeliest_id()
    {
        string message = Refusal("date,shop,sales\n2024-01-01,north,1\n2024-01-01,south,2\n2024-01-02,north,3\n2024-01-02,north,4\n");

        Assert.Contains("--id (perhaps 'shop')", message);
    }

    private static string Table(IEnumerable<string> rows) => "date,a,b\n" + string.Join('\n', rows);
}
