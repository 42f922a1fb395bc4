using System.Text;
using ForecastService.Data;

namespace ForecastService.Api.Tests.Replays;

public class TableFormatTests : ServiceTest
{
    public static TheoryData<string> Types =>
        ["application/gzip", "application/vnd.apache.parquet", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"];

    [Theory, MemberData(nameof(Types))]
    public async Task A_replay_has_the_same_rows_in_every_format(string type)
    {
        RestClient rest = (await StartAsync()).Rest;
        Task<Reply> ReplayAsync(string accept) =>
            rest.SendAsync("POST", $"/v1/replay?{MadeLog.Query}", Encoding.UTF8.GetBytes(MadeLog.DayAhead(20)), ("Accept", accept));
        static double[] Forecasts(Reply reply) =>
        [
            .. OutsideReader.Read(new MemoryStream(reply.Bytes), "reply", new() { Issued = "issued" }, [new("y", "forecast")])
                .Log.Forecasts.SelectMany(forecast => forecast.Values[0]),
        ];

        Reply typed = await ReplayAsync(type);

        Assert.Equal((type, 20 * 24), (typed.ContentType, Forecasts(typed).Length));
        Assert.Equal(Forecasts(await ReplayAsync("text/csv")), Forecasts(typed));
    }

    [Theory, MemberData(nameof(Types))]
    public async Task The_audit_log_has_the_same_rows_in_every_format(string type)
    {
        RestClient rest = (await ServePlantAsync()).Rest;
        _ = (await rest.ForecastAsync(new { requests = Enumerable.Range(100, 120).Select(row => Plant.Window(row).ToJson()) }, "/batch")).Json;
        async Task<double[]> ExportAsync(string accept)
        {
            Reply reply = await rest.SendAsync("GET", "/v1/audit?kind=forecast", null, ("Accept", accept));
            Assert.Equal(accept, reply.ContentType);
            var options = new ReadOptions { Frequency = "step", Time = "ds", Ids = ["variable"] };
            Core.TimeSeries.Series series = SeriesReader.Read(new MemoryStream(reply.Bytes), "reply", options).Series;
            return series.Values[series.Names.ToList().IndexOf("temp/forecast")];
        }

        double[] typed = await ExportAsync(type);

        Assert.Equal(120 * Plant.Horizon, typed.Length);
        Assert.Equal(await ExportAsync("text/csv"), typed);
    }
}
