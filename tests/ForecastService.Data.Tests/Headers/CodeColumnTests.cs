namespace ForecastService.Data.Tests.Headers;

public class CodeColumnTests
{
    [Theory]
    [InlineData("MPAN", "12345", false)]
    [InlineData("Account No.", "12345", false)]
    [InlineData("meter_id", "7", false)]
    [InlineData("area", "0123", false)]
    [InlineData("Supply point", "1200012345678", false)]
    [InlineData("capacity", "500", true)]
    [InlineData("memory", "17179869184", true)]
    public void A_constant_code_is_no_variable(string name, string value, bool isKept) => Assert.Equal(
        isKept, Read($"{name},date,v\n{value},2024-01-01,1\n{value},2024-01-02,5\n").Series.Names.Contains(name));

    [Fact]
    public void A_meter_that_changes_or_that_a_model_knows_is_a_variable()
    {
        ReadOptions trained = new() { Remembered = new() { Columns = ["meter", "v"] } };

        Assert.Equal(["meter", "v"], Read("date,meter,v\n2024-01-01,100,1\n2024-01-02,108,5\n").Series.Names);
        Assert.Equal(["meter", "v"], Read("date,meter,v\n2024-01-01,100,1\n2024-01-02,100,5\n", trained).Series.Names);
    }

    [Theory]
    [InlineData("US", "--id location")]
    [InlineData("04", "--id (perhaps 'location')")]
    public void Codes_are_suggested_as_the_id_and_keep_their_zeros(string third, string suggestion)
    {
        string[] codes = ["01", "02", third];
        string text =
            Lines("date,location,v", Enumerable.Range(0, 9).Select(i => $"2024-01-0{i / 3 + 1},{codes[i % 3]},{i * i}"));

        Assert.Contains(suggestion, Refusal(text.Replace("01-02", "01-01", StringComparison.Ordinal)));
        Assert.Equal(codes, Read(text).Series.Names);
    }
}
