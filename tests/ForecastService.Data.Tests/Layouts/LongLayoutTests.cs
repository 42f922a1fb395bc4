namespace ForecastService.Data.Tests.Layouts;

public class LongLayoutTests
{
    [Fact]
    public void Each_id_is_a_variable_and_may_start_later()
    {
        SeriesFile file = Read("unique_id,ds,y,price\nb,2024-01-02,5,9\na,2024-01-01,1,9\na,2024-01-02,2,9\nb,2024-01-03,6,9\n");

        Assert.Equal(["a", "b"], file.Series.Names);
        Assert.Equal([[1, 2, Gap], [Gap, 5, 6]], file.Series.Values);
        file.Warns("'price'");
    }

    [Fact]
    public void Several_ids_and_value_columns_are_joined_in_the_name()
    {
        SeriesFile file = Read("day,shop,item,sold,price\n2024-01-01,n,007,1,2\n2024-01-02,n,007,3,4\n2024-01-01,s,007,5,6\n", new() { Ids = ["Shop", "item"] });

        Assert.Equal(["n/007/sold", "n/007/price", "s/007/sold", "s/007/price"], file.Series.Names);
        Assert.Equal([[1, 3], [2, 4], [5, Gap], [6, Gap]], file.Series.Values);
    }

    [Fact]
    public void An_id_may_be_a_word_for_missing_or_for_a_total() =>
        Assert.Equal(["NA", "Total"], Read("unique_id,ds,y\nTotal,2024-01-01,1\nNA,2024-01-01,2\nTotal,2024-01-02,3\n").Series.Names);

    [Fact]
    public void Ids_that_are_absent_or_would_merge_are_refused()
    {
        Assert.Contains("Line 3", Refusal("unique_id,ds,y\na,2024-01-01,1\n,2024-01-02,2\n"));
        Assert.Contains("'a/b/c'", Refusal("p,q,ds,y\na/b,c,2024-01-01,1\na,b/c,2024-01-02,2\n", new() { Ids = ["p", "q"] }));
    }
}
