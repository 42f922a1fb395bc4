using ForecastService.Client;

namespace ForecastService.Cli.Tests.Streams;

public class BackfillTests : CommandTest
{
    [Fact]
    public async Task The_program_creates_the_stream_teaches_it_once_and_prints_a_request_that_works()
    {
        string url = (await ServeAsync()).Urls[0];
        string[] command = [Programs.Forecast, "backfill", Folder.Write("log.csv", MadeLog.DayAhead(60)), "--stream", "site", "--server", url, .. MadeLog.Columns];

        string said = (await Programs.RunAsync("dotnet", command)).Text;

        Assert.Equal(said, (await RunAsync(command[1..])).Text);
        Assert.StartsWith("'site' has learnt from 60 forecasts", said);
        string request = said.Split('\'')[^2].Replace("ACTUALS", "").Replace("24 FORECASTS", string.Join(',', Enumerable.Repeat(100, 24)));
        JsonNode reply = await PostAsync($"{url}/v1/streams/site/forecasts", new StringContent(request));
        Assert.Equal((MadeLog.Time(24 * 61), 1), ((string)reply["times"][0], reply.At("firewall.active")));
        Assert.Empty(reply["warnings"].AsArray());
        Assert.Equal(MadeLog.Time(24 * 61), (string)JsonNode.Parse(request)["start"]);
    }

    [Fact]
    public async Task A_file_of_holidays_goes_to_the_stream_as_dates()
    {
        string url = (await ServeAsync()).Urls[0];
        string[] command = ["backfill", Folder.Write("log.csv", MadeLog.DayAhead(9)), "--stream", "site", "--server", url, .. MadeLog.Columns];

        _ = (await RunAsync([.. command, "--holidays", "de", "--holidays", Folder.Write("days.csv", "2024-12-24,Eve\n")])).Text;

        Assert.Contains("\"DE,2024-12-24=Eve\"", await Http.GetStringAsync($"{url}/v1/streams/site", Token));
        Assert.Contains("other settings", (await RunAsync([.. command, "--holidays", "2024-12-31"])).Refusal);
    }

    [Fact]
    public async Task A_partitioned_folder_keeps_its_series_on_the_way_to_the_server()
    {
        string url = (await ServeAsync()).Urls[0];
        using var client = new ForecastClient(new Uri(url));
        Folder.Write("log/site=north/0.csv", MadeLog.DayAhead(9));
        Folder.Write("log/site=süd/0.csv", MadeLog.DayAhead(9));

        _ = (await RunAsync(["backfill", Folder.PathOf("log"), "--stream", "sites", "--server", url, .. MadeLog.Columns])).Text;

        Assert.Equal(["north", "süd"], (await client.GetStreamAsync("sites", cancellation: Token)).Variables.Select(variable => variable.Name));
    }

    [Fact]
    public async Task A_file_that_cannot_be_read_creates_no_stream()
    {
        string url = (await ServeAsync()).Urls[0];
        using var client = new ForecastClient(new Uri(url));

        Outcome outcome = await RunAsync("backfill", Folder.Write("log.csv", MadeLog.DayAhead(9)), "--stream", "site", "--server", url);

        Assert.Contains("--actual", outcome.Refusal);
        Assert.Empty((await client.ListStreamsAsync(cancellation: Token)).Streams);
    }

    [Fact]
    public async Task Streams_and_models_are_listed_changed_and_deleted_by_command()
    {
        string file = Waves(), url = (await ServeAsync(await TrainAsync(file))).Urls[0];
        Task<Outcome> CallAsync(params string[] words) => RunAsync([.. words, "--server", url]);
        _ = (await CallAsync("push", await TrainAsync(file, "second", [.. Quick, "--baseline", "seasonal-naive"]), "--name", "plant")).Text;

        Assert.Empty((await CallAsync("backfill", file, "--stream", "site", "--model", "plant", "--json")).Json["next"]["baseline"].AsArray());
        Assert.Contains("paused", (await CallAsync("streams", "pause", "site")).Text);
        Assert.Matches("site +plant +paused", (await CallAsync("streams", "list")).Text);
        _ = (await CallAsync("streams", "change", "site", "--retire", "b")).Text;
        Assert.Matches("b +retired", (await CallAsync("streams", "show", "site")).Text);
        _ = (await CallAsync("models", "promote", "plant", "2")).Text;
        Assert.Equal(2, (await CallAsync("models", "list", "--json")).Json["models"][0].At("liveVersion"));
        Assert.Contains("'site'", (await CallAsync("models", "delete", "plant")).Refusal);
        _ = (await CallAsync("streams", "delete", "site")).Text;
        _ = (await CallAsync("models", "delete", "plant")).Text;
        Assert.Empty((await CallAsync("models", "list", "--json")).Json["models"].AsArray());
    }

    [Fact]
    public async Task A_daily_stream_keeps_the_files_time_zone_through_the_clock_changes()
    {
        string url = (await ServeAsync()).Urls[0];
        string file = Folder.Write("days.csv", string.Join('\n', Enumerable.Range(0, 140)
            .Select(day => FormattableString.Invariant($"{new DateOnly(2024, 1, 1).AddDays(day):O},{108 + day % 3},100")).Prepend("day,load,plan")));
        _ = (await RunAsync(["backfill", file, "--stream", "site", "--server", url, "--horizon", "1", "--timezone", "Europe/Berlin", .. MadeLog.Columns])).Text;

        JsonNode reply = await PostAsync(
            $"{url}/v1/streams/site/forecasts", new StringContent("""{"end": "2024-05-18T22:00:00Z", "baseline": {"load": [100]}}"""));

        Assert.Equal("2024-05-20T00:00:00+02:00", (string)reply["times"][0]);
        Assert.True(reply["forecast"]["load"].Numbers()[0] > 100);
    }

    [Fact]
    public async Task The_next_request_names_each_series_own_inputs_and_the_rivals()
    {
        string file = Folder.Write("shops.csv", string.Join('\n', Enumerable.Range(0, 40)
            .Select(i => $"{(i % 2 == 0 ? "north" : "south")},{MadeLog.Time(i / 2)},{9 + i % 5},8,9,{i % 3 / 2}").Prepend("unique_id,ds,load,plan,vendor,promo")));

        string said = (await RunAsync([
            "backfill", file, "--stream", "site", "--server", (await ServeAsync()).Urls[0], "--horizon", "1", "--known", "promo", "--rival", "vendor",
            .. MadeLog.Columns])).Text;

        Assert.Contains("""future": {"north/promo": [1 VALUES], "south/promo": [1 VALUES]}""", said);
        Assert.Contains("""rivals": {"vendor": {"north": [1 FORECASTS], "south": [1 FORECASTS]}}""", said);
    }
}
