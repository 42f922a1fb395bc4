namespace ForecastService.Api.Tests.Streams;

public class WideStreamTests : ServiceTest
{
    private const int Variables = 2002;

    [Fact]
    public async Task Lists_stay_short_with_the_worst_first_and_one_variable_raises_no_condition()
    {
        RestClient rest = (await StartAsync()).Rest;
        string[] names = [.. Enumerable.Range(0, Variables).Select(index => $"sku-{index}")];
        await rest.PutStreamAsync(new { variables = names, horizon = 1, frequency = "step", expireAfter = 1 });
        for (int step = 0; step < 5; step++)
        {
            _ = (await rest.IssueAsync(new
            {
                series = names.Where(name => name != "sku-777").ToDictionary(name => name, _ => new[] { 100 + step % 2 }),
                end = step,
                baseline = names.ToDictionary(name => name, _ => (int[])[120]),
            })).Json;
        }

        JsonNode first = await rest.StreamAsync(), last = await rest.StreamAsync("?cursor=2001&limit=100");
        JsonNode budget = (await rest.GetAsync("/v1/audit?kind=budget&values=false&limit=1")).Json["records"][0]["detail"];

        Assert.Equal((100, Variables, "sku-777"), (first["variables"].AsArray().Count, (int)first["variableCount"], (string)first["variables"][0]["name"]));
        Assert.Equal((1, null), (last["variables"].AsArray().Count, (string)last["next"]));
        Assert.Equal(["sku-2000"], (await rest.StreamAsync("?search=U-2000"))["variables"].Each("name"));
        Assert.Equal(4 * (Variables - 1), (int)first["summary"]["values"]);
        Assert.Empty(first["conditions"].AsArray());
        Assert.Equal(100, budget["variables"].AsArray().Count);
        Assert.InRange((int)budget["variableCount"], Variables - 1, Variables);
        Assert.InRange((await rest.StreamAsync("/figures"))["figures"].AsArray().Count, 1, 4);
    }
}
