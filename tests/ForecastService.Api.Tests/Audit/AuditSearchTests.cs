using ForecastService.Api.Tests.Streams;

namespace ForecastService.Api.Tests.Audit;

public class AuditSearchTests : ServiceTest
{
    [Theory]
    [MemberData(nameof(Databases))]
    public async Task The_log_is_searched_by_the_time_forecast_and_by_variable(string database)
    {
        Use(database);
        RestClient rest = (await StartAsync()).Rest;
        await rest.PutStreamAsync(new { variables = new[] { "north", "south" }, horizon = 2, frequency = "PT12H" });
        for (int day = 1; day <= 4; day++)
        {
            _ = (await rest.IssueAsync(new
            {
                series = new { north = new[] { 10, 11 }, south = new[] { 20, 21 } },
                end = $"2024-03-0{day}T12:00:00+01:00",
                baseline = new { north = new[] { day, 0 }, south = new[] { 100 + day, 200 + day } },
            })).Json;
        }

        async Task<string> FoundAsync(string query) => string.Join(' ', (await rest.AuditAsync($"kind=forecast&{query}"))
            .Select(record => record["detail"]["baseline"].Table()[^1][0]));
        List<JsonNode> one = await rest.AuditAsync("variable=south&for=2024-03-03T12:00");
        string[] rows = (await rest.GetAsync("/v1/audit?variable=south&for=2024-03-03T12:00&format=csv")).Text.Trim().Split('\n');

        Assert.Equal(["forecast", "settlement"], one.Select(record => (string)record["kind"]));
        Assert.Equal("""{"south":[102,202]}""", one[0]["detail"]["baseline"].ToJsonString());
        Assert.Equal((202, 21), ((int)Assert.Single(one[1]["detail"]["values"].AsArray())["baseline"], (int)one[1]["detail"]["values"][0]["actual"]));
        Assert.Equal(2, rows.Count(row => row.Contains("south,2024-03-03T12:00:00+01:00,2,202,202")));
        Assert.Equal(3, rows.Length);
        Assert.Equal("102", await FoundAsync("for=2024-03-03"));
        Assert.Equal("102", await FoundAsync("for=2024-03-02T23:00Z"));
        Assert.Equal("102 103", await FoundAsync("for=2024-03-03T06:00+01:00/2024-03-05"));
        Assert.Equal("1 2 3 4", await FoundAsync("variable=north"));
        Assert.Equal("", await FoundAsync("variable=west"));
        Assert.Equal(["for", "reasons"], (await rest.GetAsync("/v1/audit?for=Tuesday&reasons=why")).Refused(400));

        JsonNode first = (await rest.GetAsync("/v1/audit?kind=forecast&for=2024-03-03/2024-03-05&limit=1")).Json;
        JsonNode second = (await rest.GetAsync($"/v1/audit?kind=forecast&for=2024-03-03/2024-03-05&limit=1&cursor={first["next"]}")).Json;
        Assert.Equal([3, 2], new[] { first, second }.Select(page => (int)page["records"][0]["detail"]["baseline"]["north"][0]));
    }
}
