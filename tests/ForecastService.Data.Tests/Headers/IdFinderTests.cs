namespace ForecastService.Data.Tests.Headers;

public class IdFinderTests
{
    [Theory]
    [InlineData("series", "a", "b")]
    [InlineData("location", "1", "2")]
    [InlineData("meter", "007", "008")]
    public void One_column_that_tells_a_logs_rows_apart_names_its_series(string name, string first, string second)
    {
        OutsideFile file = Log(Lines($"{name},issued,time,f,y", Days(day => new[] { first, second }.SelectMany(id =>
            new[] { $"{id},2024-01-0{day},2024-01-0{day + 1},5,4", $"{id},2024-01-0{day},2024-01-0{day + 2},{id.Length + id[^1]},4" }))));

        Assert.Equal([first, second], file.Log.Actuals.Names);
        Assert.Contains($"series was taken from '{name}'", Assert.Single(file.Warnings));
    }

    [Theory]
    [InlineData("region,item,note", "{0},{1},fine", "n/x", "n/y", "s/x", "s/y")]
    [InlineData("region,item,code", "{0},{1},{0}{1}", "nx", "ny", "sx", "sy")]
    [InlineData("row,code", "r{0}{1}{2},{0}{1}", "nx", "ny", "sx", "sy")]
    public void Of_several_columns_the_fewest_that_name_series_are_taken(string header, string cells, params string[] names)
    {
        SeriesFile file = Read(Lines($"date,{header},sales", Days(day =>
            from region in "ns" from item in "xy" select $"2024-01-0{day},{string.Format(null, cells, region, item, day)},{region + 2 * item}")));

        Assert.Equal(names, file.Series.Names);
    }

    [Fact]
    public void Leads_are_not_taken_for_series() => Assert.Contains("--lead", LogRefusal(
        Lines("issued,lead,f,y", Days(day => [$"2024-01-0{day},1 days,5,4", $"2024-01-0{day},2 days,7,9"])), "--actual y --forecast f"));

    [Fact]
    public void A_column_that_names_each_row_names_no_series() => Assert.Contains(
        "--aggregate sum", Refusal(Lines("date,invoice,amount", Days(day => "abc".Select(sale => $"2024-01-0{day},{sale}{day},{sale + 0}")))));

    [Fact]
    public void A_text_beside_times_that_do_not_repeat_names_no_series() =>
        Assert.Equal(["load"], Read(Lines("date,sky,load", Days(day => [$"2024-01-0{day},{(day % 2 == 0 ? "sun" : "rain")},7{day}"]))).Series.Names);

    [Theory]
    [InlineData("NORTH")]
    [InlineData("North.")]
    [InlineData("Ｎｏｒｔｈ")]
    public void Ids_that_hardly_differ_are_pointed_out(string other) =>
        Read(Lines("unique_id,ds,y", Days(day => [$"{(day < 4 ? "North" : other)},2024-01-0{day},1"]))).Warns($"'North', '{other}' differ only");

    [Theory]
    [InlineData("date,y", "2024-01-0{0},{0}", 0)]
    [InlineData("date,site,y", "2024-01-0{0},n,{0}\n2024-01-0{0},s,10{0}", 100)]
    public void Providers_are_scored_on_the_same_actuals(string header, string rows, int southIsHigherBy)
    {
        string log = Lines("provider,site,date,f", Days(day => from provider in "ab" from site in "ns" select $"{provider},{site},2024-01-0{day},1"));
        InputFiles files = InputFiles.OfBytes([("log", Utf8(log))]) with
        {
            Actuals = InputFiles.OfBytes([("actuals", Utf8(Lines(header, Days(day => [string.Format(null, rows, day)]))))]),
        };

        Series actuals = OutsideReader.Read(files, new() { Ids = ["provider", "site"] }, [new("y", "f")]).Log.Actuals;

        double[] north = Counting(1, 6), south = Counting(1 + southIsHigherBy, 6 + southIsHigherBy);
        Assert.Equal(["a/n", "a/s", "b/n", "b/s"], actuals.Names);
        Assert.Equal([north, south, north, south], actuals.Values);
    }

    [Fact]
    public void A_column_of_a_long_file_stands_for_its_variable_in_each_series() =>
        Assert.Equal(["n/Sales", "s/Sales"], ColumnNames.Variables(["n/Sales", "n/Net Sales", "s/Sales", "s/Net Sales"], "sales"));

    private static IEnumerable<string> Days(Func<int, IEnumerable<string>> rows) => Enumerable.Range(1, 6).SelectMany(rows);

    private static OutsideFile Log(string text) => ReadLog(text, "--actual y --forecast f");
}
