using System.Text.Json;
using System.Text.Json.Nodes;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;
using ForecastService.Core.Streams.State;
using Google.Protobuf;

namespace ForecastService.Core.Tests.Streams;

public class StoredStateTests
{
    private static readonly ForecastRequest[] Requests = [.. BiasedForecaster.Replay(160).Requests()];

    private readonly ForecastStream stream = new(BiasedForecaster.Settings);
    private readonly KeptStream kept = new(BiasedForecaster.Settings);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_stream_of_an_earlier_release_keeps_its_ledgers_settles_as_it_would_have_and_goes_on_correcting(int format)
    {
        var then = new ReleasedStream(format);
        var old = StreamArchive.Open(
            then.Read<StreamSettings>("settings"), then.Read<byte[]>("state"), new(then.Pages.Select(page => (page.Key, page.Value))), then.Read<byte[][]>("open"));
        AssertReports(then["before"], old.Stream);

        kept.Save(old);
        ForecastStream now = kept.Open().Stream;
        now.Report(then.Actuals, then.Read<string>("end"));
        AssertReports(then["after"], now);

        var baseline = then.Read<Dictionary<string, double[]>>("baseline") ?? Site.Table(Made.Column(8, h => 100 + 20 * double.SinPi((410 + h) / 12.0)));
        Forecast next = now.Issue(new ForecastRequest { Series = new Dictionary<string, double[]>(), End = then.Read<string>("end"), Baseline = baseline }).Forecast;
        Assert.All(next.Values.Zip(next.Baseline), own => Assert.InRange(own.First.Average() - own.Second.Average(), 3, 6));
    }

    [Fact]
    public void A_stream_that_is_opened_anew_at_every_call_serves_the_same_and_its_rows_do_not_multiply()
    {
        foreach (var (i, request) in Requests.Index())
        {
            StreamArchive archive = kept.Open();
            if (i is 70 or 80)
            {
                Array.ForEach([stream, archive.Stream], each => each.Change(new StreamChange { Paused = i == 70 }));
                kept.Save(archive);
            }

            Assert.Equivalent(stream.Issue(request).Forecast, archive.Stream.Issue(request).Forecast);
            kept.Save(archive);
            Assert.InRange(kept.Rows.Count, 2, 2 + 2 * 24);
        }

        Assert.Equivalent((stream.Variables, stream.Score, stream.Recent), kept.Open().Stream is var last ? (last.Variables, last.Score, last.Recent) : default);
    }

    [Fact]
    public void Two_copies_follow_each_other_by_the_journal_alone()
    {
        stream.Issue(Requests[0]);
        StreamArchive first = kept.Open();
        first.Stream.Issue(Requests[0]);
        kept.Save(first);
        (StreamArchive Archive, Guid Revision)[] copies = [(first, kept.Revision), (kept.Open(), kept.Revision)];

        foreach (var (i, request) in Requests.Index().Skip(1))
        {
            var (archive, revision) = copies[i / 3 % 2];
            Assert.True(revision == kept.Revision || archive.CatchUp(revision, kept.Mark, kept.From(archive.NextKey)));
            Assert.Equal(stream.Issue(request).Forecast.Values, archive.Stream.Issue(request).Forecast.Values);
            kept.Save(archive);
            copies[i / 3 % 2].Revision = kept.Revision;
        }

        Assert.Equivalent(stream.Variables, kept.Open().Stream.Variables);
        Assert.False(first.CatchUp(Guid.NewGuid(), kept.Mark, kept.From(first.NextKey)));
    }

    [Fact]
    public void A_call_for_one_variable_of_many_writes_only_what_it_changed()
    {
        StreamArchive archive = new(new ForecastStream(Planner.Settings(5000) with { Loss = Loss.Mae }));
        var planner = new Planner(archive.Stream.Settings, (_, _) => 100, (p, month) => month < 5 || p == 7 ? 120 : double.NaN) { Stream = archive.Stream };
        long Written() => kept.Save(archive).Written.Sum(row => row.Bytes.Length);
        planner.Run(5);
        long whole = Written();

        planner.Run(1);

        Assert.InRange(Written(), 1, Math.Min(500, whole / 20));
    }

    [Fact]
    public void The_accounts_and_what_was_served_are_read_and_not_worked_out_again()
    {
        Play(30);
        long key = kept.Rows.Keys.Last();
        Stored.Call call = StateFormat.Read(kept.Rows[key], Stored.Call.Parser);
        call.Accounts[0].Balance = 12.5;
        call.Served[0].List[0] = 77;
        kept.Rows[key] = StateFormat.Write(call);

        ForecastStream opened = kept.Open().Stream;

        Assert.Equal(12.5, opened.Variables[0].Balance);
        Assert.Equal(77, opened.Issue(Requests[30]).Settlements[0].Served);
    }

    [Fact]
    public void A_learner_that_was_stored_with_other_features_keeps_those_that_it_still_has()
    {
        Play(49);
        Rewrite(page => page.Variables[0].Learning.Sections.Single(section => section.Name == "learner"), section =>
        {
            Stored.Learner learner = Stored.Learner.Parser.ParseFrom(section.State);
            learner.Features[1] = "a feature of another release";
            section.State = learner.ToByteString();
        });

        ForecastStream later = kept.Open().Stream;

        Assert.Equivalent(stream.Variables, later.Variables);
        foreach (ForecastRequest request in Requests[49..60])
            Assert.Equal(stream.Issue(request).Forecast.Values[0], later.Issue(request).Forecast.Values[0], (a, b) => Math.Abs(a - b) < 0.5);
    }

    [Fact]
    public void What_a_later_release_wrote_is_refused_by_name()
    {
        string Refusal() => Assert.Throws<NewerStateException>(kept.Open).Message;
        Play(2);

        Rewrite(page => page.Variables[1].Learning, learning => learning.Sections.Add(new Stored.Section { Name = "trees" }));
        Assert.Contains("'trees'", Refusal());
        Rewrite(page => page.Variables[0].Learning.Sections.Single(section => section.Name == "learner"), section => section.Version++);
        Assert.Contains("'learner'", Refusal());
        kept.Mark = [4, .. kept.Mark[1..]];
        Assert.Contains("format 4", Refusal());
    }

    private static void AssertReports(JsonNode then, ForecastStream now)
    {
        JsonNode score = JsonSerializer.SerializeToNode(now.Score, JsonSerializerOptions.Web);
        Assert.All(then["score"].AsObject(), field => Assert.True(JsonNode.DeepEquals(field.Value, score[field.Key]), field.Key));
        Assert.Equal((double?)then["recent"]?["gain"] ?? now.Recent.Gain, now.Recent.Gain, 1e-3);
        Assert.All(now.Variables.Index(), own => Assert.All(["baselineLoss", "loss", "balance", "held", "revisedBaselineLoss", "revisedLoss"], field =>
            Assert.Equal((double)then["variables"][own.Index][field], (double)JsonSerializer.SerializeToNode(own.Item, JsonSerializerOptions.Web)[field], 1e-8)));
    }

    private void Play(int calls)
    {
        StreamArchive archive = kept.Open();
        foreach (ForecastRequest request in Requests[..calls])
        {
            stream.Issue(request);
            archive.Stream.Issue(request);
            kept.Save(archive);
        }
    }

    private void Rewrite<T>(Func<Stored.Page, T> part, Action<T> change)
    {
        Stored.Page page = StateFormat.Read(kept.Rows[1], Stored.Page.Parser);
        change(part(page));
        kept.Rows[1] = StateFormat.Write(page);
    }
}
