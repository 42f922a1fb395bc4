namespace ForecastService.Cli.Tests.Ahead;

public class TotalsTests : AheadTest
{
    /// <summary>Nine shops in three states, each selling 100 with its own noise of deviation 10. The last one may close early.</summary>
    private static string Shops(int lastCloses = 150)
    {
        var random = new Random(1);
        return Csv("shop,state,ds,y",
            from shop in Enumerable.Range(0, 9)
            from day in Enumerable.Range(0, shop == 8 ? lastCloses : 150)
            select (FormattableString)$"s{shop},{"ABC"[shop / 3]},{Shop.First.AddDays(day):O},{100 + 10 * random.Gauss():0.0}");
    }

    private static double[] Sum(JsonNode reply, IEnumerable<int> shops) =>
        [.. Enumerable.Range(0, 3).Select(step => shops.Sum(shop => (double)reply["forecast"][$"s{shop}"][step]))];

    [Fact]
    public async Task Totals_add_up_within_their_parts_limits_and_have_intervals_of_their_own()
    {
        JsonNode reply = (await AheadAsync(Shops(), "--horizon 3 --id shop --sum-by state --sum-by all --level 80 --max s0=95")).Json;

        Near([95, 95, 95], reply["forecast"]["s0"], 0);
        Near(Sum(reply, [0, 1, 2]), reply["forecast"]["state=A"], 1e-9);
        Near(Sum(reply, Enumerable.Range(0, 9)), reply["forecast"]["total"], 1e-9);

        // Nine independent errors add up to three times one, and 80% of those lie within 1.28 deviations.
        Assert.Equal(3 * 10 * 1.28, (double)reply["intervals"]["80"]["upper"]["total"][0] - (double)reply["forecast"]["total"][0], 12.0);
    }

    [Fact]
    public async Task A_part_that_has_ended_counts_as_zero()
    {
        JsonNode reply = (await AheadAsync(Shops(lastCloses: 60), "--horizon 3 --id shop --parent state")).Json;

        Near(Sum(reply, [6, 7]), reply["forecast"]["C"], 1e-9);
        Near([200, 200, 200], reply["forecast"]["C"], 15);
        Assert.Contains("counted as zero in totals: 's8'", Warnings(reply));
    }
}
