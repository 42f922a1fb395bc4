namespace ForecastService.Data.Tests.Logs;

public class TotalTests
{
    [Theory]
    [InlineData("a,W b,W W,top c,top top,", "W=a+b top=W+c")]
    [InlineData("a,W b,W W,top c,top", "W=a+b top=W+c")]
    [InlineData("a,W b,W c,E d,NA", "E=c W=a+b")]
    public void Parents_make_a_tree_with_or_without_rows_of_their_own(string series, string totals)
    {
        ForecastLog log = ReadLog(Table("series,parent", series), "--actual y --forecast f --parent parent").Log;

        Assert.Equal(totals, Written(log.Cut(1, 0).Totals));
    }

    [Theory]
    [InlineData("state", "state=N=N/h+N/w state=S=S/h")]
    [InlineData("STATE,why", "state=N/why=h=N/h state=N/why=w=N/w state=S/why=h=S/h")]
    [InlineData("why all", "total=N/h+N/w+S/h why=h=N/h+S/h why=w=N/w")]
    public void Sums_are_named_by_their_columns_and_values(string sums, string totals)
    {
        Series series = Read(Table("state,why", "N,h N,w S,h"), new() { SumBy = sums.Split(' ') }).Series;

        Assert.Equal(totals, Written(series.Totals));
    }

    [Fact]
    public void A_series_called_total_is_the_files_own_figure_for_it() =>
        Assert.Equal("Total=a+b", Written(Read("date,a,Total,b\n2024-01-01,1,3,2\n2024-01-02,2,4,2\n", new() { SumBy = ["all"] }).Series.Totals));

    [Fact]
    public void Each_column_of_values_has_its_own_totals()
    {
        Series series = Read(Table("shop,area", "a,7 b,7").Replace(",y", ",g", StringComparison.Ordinal), new() { SumBy = ["area"] }).Series;

        Assert.Equal("area=7/f=a/f+b/f area=7/g=a/g+b/g", Written(series.Totals));
        Assert.Equal("area=7/g=a/g+b/g", Written(series.Only(["a/g", "b/g", "a/f"]).Totals));
    }

    [Fact]
    public void Other_layouts_have_totals_too()
    {
        const string Across = "item,family,2024-01,2024-02,2024-03\nbolts,iron,1,2,3\nnuts,iron,4,5,6\n";
        string days = Lines($"meter,site,date,{Cells(0, 23, hour => $"{hour:00}:00")}", "ab".Select(id => $"{id},N,2024-01-01,{Cells(1, 24)}"));

        Assert.Equal("iron=bolts+nuts", Written(Read(Across, new() { Parent = "family" }).Series.Totals));
        Assert.Equal("site=N=a+b", Written(Read(days, new() { SumBy = ["site"] }).Series.Totals));
    }

    [Theory]
    [InlineData("a,b b,c c,a", "is a part of itself")]
    [InlineData("a,W b,Wset W,", "'Wset', the parent of 'b', is no series")]
    [InlineData("a,W b,W a,E", "'a' would be counted twice")]
    [InlineData("a, b,", "No series has a value in 'parent'")]
    public void What_cannot_add_up_is_refused_by_name(string series, string words) =>
        Assert.Contains(words, Refusal(Table("series,parent", series), new() { Ids = ["series"], Parent = "parent" }));

    [Fact]
    public void A_series_without_a_value_to_sum_by_is_named() =>
        Read(Table("shop,area", "a,N b,"), new() { SumBy = ["area"] }).Warns("for lack of a value: 'b'");

    private static string Table(string header, string series) => Lines(
        $"{header},date,f,y",
        from labels in series.Split(' ').Index()
        from day in Counting(1, 3)
        select $"{labels.Item},2024-01-0{day},{day * day + labels.Index},{7 * day + labels.Index}");

    private static string Written(IReadOnlyDictionary<string, IReadOnlyList<string>> totals) =>
        string.Join(' ', totals.Select(total => $"{total.Key}={string.Join('+', total.Value)}").Order(StringComparer.Ordinal));
}
