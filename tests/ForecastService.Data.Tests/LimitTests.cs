namespace ForecastService.Data.Tests;

public class LimitTests
{
    [Fact]
    public void What_unpacks_past_the_limit_is_refused()
    {
        byte[] large = new byte[ReadLimits.Bodies.Bytes + 1];

        Assert.Contains("64 MiB", Refusal(Gzip(large)));
        Assert.Contains("64 MiB", Refusal(Zip(("a.csv", large))));
    }

    [Fact]
    public void A_file_past_the_limit_is_refused_unread()
    {
        using var folder = new ScratchFolder();
        using (FileStream file = File.Create(folder.PathOf("large.csv")))
            file.SetLength(ReadLimits.Files.Bytes + 1);

        Assert.Contains("2000 MiB", Assert.Throws<InputException>(() => SeriesReader.Read([folder.PathOf("large.csv")], new())).Message);
    }

    [Fact]
    public void Archives_within_archives_are_refused() => Assert.Contains("within archives", Refusal(Gzip(Gzip(Gzip(Gzip(Utf8("a\n1\n")))))));

    [Fact]
    public void Too_many_columns_or_ids_are_refused()
    {
        int[] many = [.. Enumerable.Range(0, ReadLimits.Columns + 1)];

        Assert.Contains("20000 columns", Refusal($"{string.Join(',', many)}\n{string.Join(',', many)}\n"));
        Assert.Contains("200000 series", Refusal(Lines("unique_id,ds,y", Counting(0, ReadLimits.Series).Select(id => $"s{id},2024-01-01,1"))));
    }

    [Fact]
    public void An_endless_line_is_refused() => Assert.Contains("line of more than", Refusal(new string('1', ReadLimits.LineLength + 1)));

    [Fact]
    public void Series_that_share_no_times_cannot_fill_the_memory_with_gaps()
    {
        IEnumerable<string> rows = Every(TimeSpan.FromDays(1), "2000-01-01", 5000).Select((day, id) => $"s{id},{day:s},1\n");

        Assert.Contains("gaps included", Refusal("unique_id,ds,y\n" + string.Concat(rows)));
    }
}
