using System.Net.Http.Headers;
using ForecastService.Core.Forecasts;

namespace ForecastService.Api.Tests.Harness;

internal sealed record Reply(int Status, string Text, MediaTypeHeaderValue Type, HttpResponseHeaders Headers)
{
    public byte[] Bytes { get; init; }

    public string ContentType => Type?.MediaType;

    /// <summary>The body of a reply that must have succeeded.</summary>
    public JsonNode Json
    {
        get
        {
            Assert.True(Status is >= 200 and < 300, $"{Status}: {Text}");
            return JsonNode.Parse(Text);
        }
    }

    /// <summary>The fields that a refusal names, each of which must come with a problem and a remedy.</summary>
    public string[] Refused(int status)
    {
        Assert.True(Status == status, $"{Status}: {Text}");
        Assert.Equal("application/problem+json", ContentType);
        JsonArray faults = JsonNode.Parse(Text)["faults"].AsArray();
        Assert.All(faults, fault =>
            Assert.False(string.IsNullOrEmpty((string)fault["problem"]) || string.IsNullOrEmpty((string)fault["remedy"])));
        return [.. faults.Select(fault => (string)fault["field"]).Order(StringComparer.Ordinal)];
    }
}

internal static class ReplyNodes
{
    public static double[] Numbers(this JsonNode array) => [.. array.AsArray().Select(value => (double?)value ?? double.NaN)];

    public static double[][] Table(this JsonNode table) => [.. table.AsObject().Select(variable => variable.Value.Numbers())];

    public static string[] Each(this JsonNode array, string field) =>
        [.. array.AsArray().Select(item => item[field]?.ToString())];

    public static void AssertIs(this JsonNode reply, Forecast expected)
    {
        Assert.Equal(expected.Variables, reply["forecast"].AsObject().Select(variable => variable.Key));
        Assert.Equal(expected.Values, reply["forecast"].Table());
        Assert.Equal(expected.Baseline, reply["baseline"].Table());
        Assert.Equal(
            Enumerable.Range(0, expected.Horizon).Select(expected.TimeOf),
            reply["times"].AsArray().Select(time => time.ToString()));
        Assert.Equal(
            expected.Intervals.Select(interval => interval.Lower),
            reply["intervals"].AsObject().Select(level => level.Value["lower"].Table()));
        Assert.Equal(
            expected.Intervals.Select(interval => interval.Upper),
            reply["intervals"].AsObject().Select(level => level.Value["upper"].Table()));
    }

    public static JsonObject ToJson(this ForecastRequest request)
    {
        static JsonObject Table(IReadOnlyDictionary<string, double[]> table) =>
            table is null ? null : new(table.Select(variable =>
                KeyValuePair.Create(
                    variable.Key,
                    (JsonNode)new JsonArray([.. variable.Value.Select(value => double.IsNaN(value) ? null : (JsonNode)value)]))));

        return new JsonObject
        {
            ["series"] = Table(request.Series),
            ["end"] = request.End,
            ["start"] = request.Start,
            ["level"] = new JsonArray([.. request.Levels.Select(level => (JsonNode)level)]),
            ["baseline"] = Table(request.Baseline),
            ["pastBaseline"] = Table(request.PastBaseline),
            ["rivals"] = request.Rivals is null
                ? null
                : new JsonObject(request.Rivals.Select(rival => KeyValuePair.Create(rival.Key, (JsonNode)Table(rival.Value)))),
            ["replace"] = request.Replace,
        };
    }
}
