namespace ForecastService.Data.Tests;

public class ColumnNameTests
{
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
