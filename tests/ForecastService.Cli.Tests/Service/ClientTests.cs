using System.Text;
using ForecastService.Api.Hosting;
using ForecastService.Client;

namespace ForecastService.Cli.Tests.Service;

public class ClientTests : CommandTest
{
    private static readonly Window Sketch = new()
    {
        Series = new Dictionary<string, double[]> { ["load"] = [1, double.NaN] },
        End = "1",
    };

    [Fact]
    public async Task Rest_and_grpc_give_the_same_numbers_and_the_same_refusals()
    {
        ForecastHost host = await ServeAsync(await TrainAsync(Waves()), ("Auth:AdminKey", AdminKey));
        using var rest = new ForecastClient(new Uri(host.Urls[0]), new ClientOptions { Key = AdminKey }, new DocumentCheck());
        using var grpc = new ForecastGrpcClient(new Uri(host.GrpcUrls[0]), new ClientOptions { Key = AdminKey });

        ForecastReply reply = await rest.ForecastAsync(
            "plant", (await rest.GetModelAsync("plant", cancellation: Token)).Example, cancellation: Token);
        V1.Window example = (await grpc.GetModelAsync(new() { Model = "plant" }, Token)).Example;

        Assert.Equal(
            reply.Intervals["90"].Upper["b"],
            (await grpc.ForecastAsync(new() { Model = "plant", Window = example }, Token)).Intervals["90"].Upper["b"].Values_);
        Assert.True(Assert.Single(Assert.Single(await rest.ListModelsAsync(Token)).Versions).Test.Gain > 0.5);
        Func<Task>[] faulty = [() => rest.ForecastAsync("plant", Sketch with { End = Made.First }), () =>
            grpc.ForecastAsync(new() { Model = "plant", Window = new() { End = Made.First } })];
        await Assert.AllAsync(faulty, async call =>
        {
            var refusal = await Assert.ThrowsAsync<ForecastServiceException>(call);
            Assert.Equal(
                (400, "series.a series.b"), (refusal.Status, string.Join(' ', refusal.Faults.Select(fault => fault.Field))));
        });
    }

    [Fact]
    public async Task A_stream_takes_gaps_and_steps()
    {
        using var rest = new ForecastClient(new Uri((await ServeAsync()).Urls[0]), handler: new DocumentCheck());
        await rest.PutStreamAsync("site", new StreamOptions { Variables = ["load"], Horizon = 2, Frequency = "step" }, Token);

        ForecastReply reply = await rest.IssueAsync(
            "site", Sketch with { Baseline = new Dictionary<string, double[]> { ["load"] = [5, double.NaN] } }, Token);
        ActualsReply settled =
            await rest.ReportActualsAsync("site", new Dictionary<string, double[]> { ["load"] = [8] }, "2", Token);

        Assert.Equal(["2", "3"], reply.Times);
        Assert.Equal([5, double.NaN], reply.Forecast["load"]);
        Assert.Equal((1, 9), (settled.Settled, (await rest.GetStreamAsync("site", Token)).Variables[0].Loss));
        var search = new AuditSearch { Kinds = ["forecast", "settlement"], Variable = "load", For = "2", From = DateTimeOffset.UnixEpoch };
        Assert.Equal(["settlement", "forecast"], (await rest.ListAuditAsync(search, Token)).Records.Select(record => record.Kind));
        Assert.Equal(reply.Forecast, (await rest.GetAuditRecordAsync(reply.Id, reasons: true, Token)).AsForecast().Forecast);
        Assert.False((await rest.GiveFeedbackAsync("site", "load is too low", Token)).Accepted);
    }

    [Fact]
    public async Task A_file_is_forecast_ahead_and_a_log_is_replayed()
    {
        using var rest = new ForecastClient(new Uri((await ServeAsync()).Urls[0]), handler: new DocumentCheck());
        HistoryFile[] Table(string heading, Func<int, string> row) =>
            [new("table.csv", Encoding.UTF8.GetBytes($"{heading}\n{string.Join('\n', Enumerable.Range(0, 60).Select(row))}"))];
        string Month(int index) => $"{2019 + index / 12}-{index % 12 + 1:00}-01";

        AheadReply ahead = await rest.AheadAsync(
            Table("ds,sales", t => $"{Month(t)},{100 + t % 2 + (t % 12 == 0 ? 50 : 0)}"),
            [("horizon", "2"), ("quantiles", "0.8"), ("backtest", "2")],
            Token);
        ReplayReply replay = await rest.ReplayAsync(
            Table("cutoff,ds,y,plan", t => $"{Month(t)},{Month(t + 1)},{99 + 2 * (t % 2)},120"),
            [("actual", "y"), ("forecast", "plan"), ("loss", "mae")],
            Token);

        Assert.Equal(["2024-01-01", "2024-02-01"], ahead.Times);
        Assert.Equal([150, 101], ahead.Forecast["sales"], (a, b) => Math.Abs(a - b) < 3);
        Assert.Equal((2, 4), (ahead.Quantiles[0.8m]["sales"].Length, ahead.Backtest.Overall.Values));
        Assert.Equal(0.2, replay.Summary.Bias.Baseline, 9);
        Assert.Equal(1 - replay.Summary.Error.Corrected / (60 * 20), replay.Summary.Gain, 9);
    }

    [Theory]
    [InlineData(429, 3, 3)]
    [InlineData(503, 1, 3)]
    [InlineData(0, 1, 3)]
    [InlineData(400, 1, 1)]
    public async Task A_write_that_may_have_happened_is_sent_again_only_if_it_is_safe_to_repeat(
        int status, int ofForecast, int ofStream)
    {
        StubServer server = Keep(await StubServer.StartAsync((http, _) =>
        {
            if (status == 0)
                http.Abort();
            else
                http.Response.StatusCode = status;
            return Task.CompletedTask;
        }));
        using var rest =
            new ForecastClient(new Uri(server.Url), new ClientOptions { Retries = 2, RetryDelay = TimeSpan.FromMilliseconds(1) });

        await Assert.ThrowsAsync<ForecastServiceException>(() => rest.ForecastAsync("plant", Sketch, cancellation: Token));
        Assert.Equal(ofForecast, server.Bodies.Count);
        await Assert.ThrowsAsync<ForecastServiceException>(() => rest.IssueAsync("site", Sketch, Token));
        Assert.Equal(ofForecast + ofStream, server.Bodies.Count);
    }

    [Fact]
    public async Task The_keys_and_push_commands_manage_a_service()
    {
        string model = await TrainAsync(Waves()), url = (await ServeAsync()).Urls[0];
        Task<Outcome> WithKeyAsync(string key, params string[] arguments) =>
            Programs.RunAsync("dotnet", [Programs.Forecast, .. arguments, "--server", url], ("FORECAST_KEY", key));

        string admin = (await WithKeyAsync("", "keys", "create", "ops", "--role", "admin")).Text.Trim();
        string billing = (await WithKeyAsync(admin, "keys", "create", "billing")).Text.Trim();

        Assert.Contains("FORECAST_KEY", (await WithKeyAsync(billing, "push", model)).Refusal);
        Assert.Contains("is now version 1 of 'plant'", (await WithKeyAsync(admin, "push", model)).Text);
        _ = (await WithKeyAsync(admin, "keys", "revoke", billing)).Text;
        Assert.Equal(
            [false, true],
            (await WithKeyAsync(admin, "keys", "list", "--json")).Json["keys"].AsArray()
                .Select(key => key["revoked"] is not null));
    }
}
