using System.Text;

namespace ForecastService.Api.Tests.Streams;

public class HistoryTests : ServiceTest
{
    private const int Days = 40;
    private static readonly object Site = new { variables = (string[])["load"], horizon = 24, frequency = "PT1H", delay = 12 };

    [Theory, MemberData(nameof(Databases))]
    public async Task History_warms_a_stream_as_one_record_and_is_safe_to_repeat(string database)
    {
        Use(database);
        RestClient rest = (await StartAsync()).Rest, other = (await StartAsync()).Rest;
        await rest.PutStreamAsync(Site);

        JsonNode reply = (await SendAsync(rest)).Json, stream = await other.StreamAsync(), load = stream["variables"][0];

        double loss = MadeLog.DayAhead(Days).Split('\n')[1..^1].Select(row => row.Split(',')).Sum(row => Math.Pow(Number(row[2]) - Number(row[3]), 2));
        Assert.Equal((Days, MadeLog.Time(24 * (Days + 1))), ((int)reply["forecasts"], (string)reply["next"]["start"]));
        Assert.Equal(loss, (double)load["baselineLoss"], 1e-6);
        Assert.Equal(loss, (double)load["loss"], 1e-6);
        Assert.InRange((double)load["balance"], 0.9 * 0.05 * loss, 0.05 * loss + 1e-6);
        Assert.Null(stream["score"]);
        Assert.Equal(reply.ToJsonString(), (await SendAsync(other)).Json.ToJsonString());
        Assert.Equal(["stream", "history"], (await rest.AuditAsync("stream=site")).Select(record => (string)record["kind"]));

        JsonNode first = (await other.IssueAsync(Next(reply))).Json;
        Assert.InRange(first["forecast"]["load"].Numbers().Zip(first["baseline"]["load"].Numbers(), (served, own) => served - own).Average(), 0.5, 9);
        Assert.Equal(["id"], (await SendAsync(rest, log: MadeLog.DayAhead(Days - 1))).Refused(409));
    }

    [Fact]
    public async Task A_stream_can_take_its_settings_from_the_file()
    {
        RestClient rest = (await StartAsync()).Rest;
        Task<Reply> PutAsync(string more) =>
            rest.PutAsync($"/v1/streams/site?actual=load&forecast=plan{more}", Encoding.UTF8.GetBytes(MadeLog.DayAhead(Days)));

        Assert.Equal(["los"], (await PutAsync("&los=mae")).Refused(400));
        JsonNode settings = (await PutAsync("&loss=mae")).Json["settings"];

        Assert.Equal("24 PT1H 12 mae", $"{settings["horizon"]} {settings["frequency"]} {settings["delay"]} {settings["loss"]}");
        Assert.Equal((200, 409), ((await PutAsync("&loss=mae")).Status, (await PutAsync("")).Status));
        Assert.Equal(Days, (int)(await SendAsync(rest)).Json["forecasts"]);
    }

    [Fact]
    public async Task Without_credit_the_books_start_empty_and_the_first_forecast_is_the_callers()
    {
        RestClient rest = (await StartAsync()).Rest;
        await rest.PutStreamAsync(Site);

        JsonNode reply = (await SendAsync(rest, "&credit=false")).Json, first = (await rest.IssueAsync(Next(reply))).Json;

        Assert.Equal((0, 0), ((double)reply["variables"][0]["balance"], (double)reply["variables"][0]["baselineLoss"]));
        Assert.Contains("nothing free", (string)reply["variables"][0]["reason"]);
        Assert.Equal(first["baseline"].Table(), first["forecast"].Table());
    }

    [Theory]
    [InlineData("&horizon=12", 409, "horizon")]
    [InlineData("&delay=20", 409, "delay")]
    [InlineData("&loss=mae", 409, "loss")]
    [InlineData("&max=500", 409, "limits")]
    [InlineData("&dealy=12", 400, "dealy")]
    [InlineData("&credit=perhaps", 400, "credit")]
    public async Task What_disagrees_with_the_stream_is_refused(string query, int status, string field)
    {
        RestClient rest = (await StartAsync()).Rest;
        await rest.PutStreamAsync(Site);

        Assert.Equal([field], (await SendAsync(rest, query)).Refused(status));
    }

    [Fact]
    public async Task A_fault_late_in_the_file_leaves_the_stream_as_it_was()
    {
        RestClient rest = (await StartAsync()).Rest;
        await rest.PutStreamAsync(Site);
        string[] rows = MadeLog.DayAhead(Days).Split('\n');
        rows[^30] = string.Join(',', [.. rows[^30].Split(',')[..3], "1e200"]);

        Assert.Equal(400, (await SendAsync(rest, log: string.Join('\n', rows))).Status);

        Assert.Single(await rest.AuditAsync("stream=site"));
        Assert.Equal(Days, (int)(await SendAsync(rest)).Json["forecasts"]);
    }

    [Fact]
    public async Task The_only_variable_may_have_another_name_but_one_of_several_may_not()
    {
        RestClient rest = (await StartAsync()).Rest;
        await rest.PutStreamAsync(new { variables = (string[])["MW"], horizon = 24, frequency = "PT1H" });
        await rest.PutAsync("/v1/streams/two", StreamCalls.OwnForecasts);

        JsonNode reply = (await SendAsync(rest)).Json;

        Assert.True((double)reply["variables"][0]["balance"] > 0);
        Assert.EndsWith("\"delay\": 12.", (string)reply["warnings"][0]);
        Assert.Equal(["actual"], (await rest.PostAsync($"/v1/streams/two/history?{MadeLog.Query}", Encoding.UTF8.GetBytes(MadeLog.DayAhead(5)))).Refused(409));
    }

    [Fact]
    public async Task Actuals_that_would_shut_out_the_next_forecasts_are_named_with_the_way_round()
    {
        RestClient rest = (await StartAsync()).Rest;
        string log = "issued,valid,load,plan\n" + string.Concat(Enumerable.Range(0, 60).Select(row =>
            $"{MadeLog.Time(row / 3)},{MadeLog.Time(row / 3 + row % 3 + 1)},{row / 3 + row % 3},1\n"));
        async Task<(string Warnings, int Status)> BackfillAsync(string query)
        {
            await rest.SendAsync("DELETE", "/v1/streams/site", null);
            await rest.PutStreamAsync(new { variables = (string[])["load"], horizon = 3, frequency = "PT1H" });
            string warnings = (await SendAsync(rest, query, log)).Json["warnings"].ToString();
            return (warnings, (await rest.IssueAsync(new { start = MadeLog.Time(21), baseline = new { load = (int[])[1, 1, 1] } })).Status);
        }

        var (whole, cut) = (await BackfillAsync(""), await BackfillAsync($"&to={MadeLog.Time(20)}"));

        Assert.Equal((409, 200), (whole.Status, cut.Status));
        Assert.Contains($"--to {MadeLog.Time(20)}", whole.Warnings);
        Assert.DoesNotContain("--to", cut.Warnings);
    }

    private static double Number(string text) => double.Parse(text, null);

    private static object Next(JsonNode history) =>
        new { start = (string)history["next"]["start"], baseline = new { load = Made.Column(24, MadeLog.Plan) } };

    private static Task<Reply> SendAsync(RestClient rest, string query = "", string log = null) =>
        rest.PostAsync($"/v1/streams/site/history?{MadeLog.Query}{query}", Encoding.UTF8.GetBytes(log ?? MadeLog.DayAhead(Days)));
}
