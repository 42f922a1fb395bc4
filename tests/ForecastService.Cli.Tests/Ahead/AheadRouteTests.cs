using System.Globalization;
using System.Net;
using ForecastService.Api.Hosting;

namespace ForecastService.Cli.Tests.Ahead;

public class AheadRouteTests : CommandTest
{
    private static readonly string Sales = Shop.Header + Shop.Rows("a", Shop.Weekly(100), to: 60) + Shop.Rows("b", Shop.Weekly(9), to: 60);

    [Fact]
    public async Task The_route_answers_as_the_command_does_in_each_type()
    {
        ForecastHost host = await ServeAsync();
        string file = Folder.Write("in.csv", Sales), rows = Folder.PathOf("out.csv");
        JsonNode expected = (await RunAsync("ahead", file, "--horizon", "3", "--backtest", "1", "--out", rows, "--json")).Json;

        string json = await (await SendAsync(host, "horizon=3&backtest=1")).Content.ReadAsStringAsync(Token);
        HttpResponseMessage csv = await SendAsync(host, "horizon=3&backtest=1", "text/csv");
        HttpResponseMessage page = await SendAsync(host, "horizon=3", "text/html");

        Assert.True(JsonNode.DeepEquals(expected, JsonNode.Parse(json)), json);
        Assert.Equal(File.ReadAllText(rows), await csv.Content.ReadAsStringAsync(Token));
        Assert.Equal(["[]"], csv.Headers.GetValues("Forecast-Warnings"));
        Assert.Contains("\"pictures\":[{", await page.Content.ReadAsStringAsync(Token));
    }

    [Theory]
    [InlineData("level=80", "--horizon is required")]
    [InlineData("horizon=3&save=x", "no parameter 'save'")]
    [InlineData("horizon=3&targets=c", "no variable 'c'")]
    [InlineData("horizon=3&holidays=README.md", "is no country")]
    public async Task A_fault_is_refused_by_name_wherever_it_is_found(string query, string words)
    {
        HttpResponseMessage reply = await SendAsync(await ServeAsync(), query);

        Assert.Equal(HttpStatusCode.BadRequest, reply.StatusCode);
        Assert.Contains(words, await DetailAsync(reply));
    }

    [Theory]
    [InlineData("Limits:AheadSeconds", "0.2")]
    [InlineData("Limits:AheadBytes", "134217728")]
    public async Task A_fit_past_a_limit_is_refused_with_its_setting(string setting, string value)
    {
        HttpResponseMessage reply = await SendAsync(await ServeAsync(null, (setting, value)), "horizon=3&backtest=40");

        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, reply.StatusCode);
        Assert.Contains(setting, await DetailAsync(reply));
    }

    [Fact]
    public async Task One_child_runs_at_a_time_and_ends_when_its_caller_leaves()
    {
        string mark = Folder.PathOf("pid");
        AheadProgram = ["sh", "-c", "echo $$ > \"$0.new\" && mv \"$0.new\" \"$0\" && exec sleep 600", mark];
        ForecastHost host = await ServeAsync();
        using var leave = CancellationTokenSource.CreateLinkedTokenSource(Token);
        Task<HttpResponseMessage> first = Http.PostAsync($"{host.Urls[0]}/v1/ahead?horizon=3", new StringContent(Sales), leave.Token);
        while (!File.Exists(mark))
            await Task.Delay(20, Token);
        using var child = System.Diagnostics.Process.GetProcessById(int.Parse(File.ReadAllText(mark), CultureInfo.InvariantCulture));

        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await SendAsync(host, "horizon=3")).StatusCode);
        await leave.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => first);
        await child.WaitForExitAsync(Token).WaitAsync(TimeSpan.FromMinutes(1), Token);
    }

    [Fact]
    public async Task A_server_without_training_says_what_to_run_instead()
    {
        AheadProgram = [];

        HttpResponseMessage reply = await SendAsync(await ServeAsync(), "horizon=3");

        Assert.Equal(HttpStatusCode.NotImplemented, reply.StatusCode);
        Assert.Contains("forecast serve", await DetailAsync(reply));
    }

    private static async Task<string> DetailAsync(HttpResponseMessage reply) =>
        (string)JsonNode.Parse(await reply.Content.ReadAsStringAsync(Token))["detail"];

    private static async Task<HttpResponseMessage> SendAsync(ForecastHost host, string query, string type = "application/json")
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, $"{host.Urls[0]}/v1/ahead?{query}") { Content = new StringContent(Sales) };
        request.Headers.Accept.ParseAdd(type);
        return await Http.SendAsync(request, Token);
    }
}
