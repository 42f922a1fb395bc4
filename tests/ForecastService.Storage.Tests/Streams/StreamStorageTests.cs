using ForecastService.Core.Forecasts;
using ForecastService.Core.Streams;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Databases;
using ForecastService.Storage.Figures;
using ForecastService.Storage.Memory;
using ForecastService.Storage.Streams;
using Microsoft.EntityFrameworkCore;

namespace ForecastService.Storage.Tests.Streams;

public class StreamStorageTests : OnEachDatabase
{
    [Theory, MemberData(nameof(Kinds))]
    public async Task Replicas_that_take_turns_give_the_forecasts_of_one_stream_in_memory(string kind)
    {
        var (database, store, stream) = await CreateAsync(kind);
        using StreamUpdates cached = new(database, TimeProvider.System, long.MaxValue);
        using StreamUpdates uncached = new(Connect(kind), TimeProvider.System, 0);
        var memory = new ForecastStream(stream.Settings);

        foreach (var (i, request) in BiasedForecaster.Replay(60).Requests().Index())
        {
            AuditRecord record = await (i % 5 < 3 ? cached : uncached).IssueAsync("plant", request, null, [], Token);
            Assert.Equal(memory.Issue(request).Forecast.Values, ForecastRecord.Unpack(record).Values);
        }

        Assert.Equivalent(memory.Variables, (await store.GetAsync("plant", Token)).Status.Variables, strict: true);
        Assert.True(memory.Score.Gain > 0.3);
        Assert.InRange(await database.ReadAsync((db, token) => db.StreamPages.CountAsync(token), Token), 2, 50);
    }

    [Theory]
    [InlineData("SQLite", 1)]
    [InlineData("SQLite", 2)]
    [InlineData("PostgreSQL", 1)]
    [InlineData("PostgreSQL", 2)]
    public async Task A_stream_of_an_earlier_release_is_rewritten_by_its_next_call_with_its_ledgers_exact(string kind, int format)
    {
        var then = new ReleasedStream(format);
        Database database = await OpenAsync(kind);
        await database.WriteAsync("test", async (db, token) =>
        {
            db.Add(new StoredStream
            {
                Id = "old",
                Generation = 1,
                Request = "{}",
                Settings = then["settings"].ToJsonString(),
                Created = DateTime.UtcNow,
                Updated = DateTime.UtcNow,
                Revision = Guid.NewGuid(),
                Status = then["status"]?.ToJsonString() ?? """{"variables": [], "feedback": {"accepted": [], "attempts": 0}}""",
                State = then.Read<byte[]>("state"),
            });
            db.AddRange(then.Pages.Select(page => new StoredPage("old", page.Key, page.Value)));
            db.AddRange(then.Read<byte[][]>("open").Select((bytes, i) => new StoredOpenForecast("old", i, bytes)));
            return await db.SaveChangesAsync(token);
        }, Token);
        async Task AssertLedgersAsync(string when) => Assert.All((await new StreamStore(database, TimeProvider.System).GetAsync("old", Token)).Status.Variables.Index(), own =>
            Assert.Equal(
                ((string[])["baselineLoss", "loss", "balance", "held"]).Select(field => (double)then[when]["variables"][own.Index][field]),
                [own.Item.BaselineLoss, own.Item.Loss, own.Item.Balance, own.Item.Held],
                (a, b) => Math.Abs(a - b) <= (when == "before" ? 0 : 1e-8)));
        await AssertLedgersAsync("before");

        using var updates = new StreamUpdates(database, TimeProvider.System, long.MaxValue);
        await updates.ReportAsync("old", new ForecastRequest { Series = then.Actuals, End = then.Read<string>("end") }, null, Token);

        await AssertLedgersAsync("after");
        Assert.Equal((0, 2), await database.ReadAsync(async (db, token) => (await db.OpenForecasts.CountAsync(token), await db.StreamPages.CountAsync(token)), Token));
    }

    [Theory, MemberData(nameof(Kinds))]
    public async Task A_forecast_that_was_replaced_and_is_sent_again_is_the_one_that_is_scored(string kind)
    {
        var (database, _, _) = await CreateAsync(kind);
        using var updates = new StreamUpdates(database, TimeProvider.System, long.MaxValue);
        ForecastRequest[] requests = [.. BiasedForecaster.Replay(2).Requests()];
        ForecastRequest a = requests[0] with { Replace = true }, b = a with { Baseline = a.Baseline.ToDictionary(own => own.Key, _ => new double[6]) };
        List<Guid> ids = [];

        foreach (ForecastRequest request in (ForecastRequest[])[a, b, a, a])
            ids.Add((await updates.IssueAsync("plant", request, null, [], Token)).Id);

        Assert.Equal((3, ids[2]), (ids.Distinct().Count(), ids[3]));
        StreamUpdate settled = await updates.ReportAsync("plant", requests[1], null, Token);
        Assert.Equal(a.Baseline["load"], settled.Settlements.Where(value => value.Variable == 0).Select(value => value.Baseline));
    }

    [Fact]
    public async Task Forecasts_that_would_overlap_beyond_the_memory_are_refused_early_and_actuals_are_still_taken()
    {
        Database database = await OpenAsync("SQLite");
        var settings = new StreamSettings { Variables = [.. Enumerable.Range(0, 20).Select(v => $"v{v}")], Horizon = 48, Frequency = "step" };
        await new StreamStore(database, TimeProvider.System).CreateAsync("wide", null, "{}", settings, null, Token);
        using var updates = new StreamUpdates(database, TimeProvider.System, long.MaxValue, new MemoryBudget(2 * StreamMemory.ForCall(settings)));
        var ones = settings.Variables.ToDictionary(name => name, _ => Made.Column(48, _ => 1));
        Task Issue(int start) => updates.IssueAsync("wide", new() { Series = new Dictionary<string, double[]>(), Start = $"{start}", Baseline = ones }, null, [], Token);
        await Issue(0);
        await Issue(1);

        Assert.Contains("less often", (await Assert.ThrowsAsync<MemoryRefusedException>(() => Issue(2))).Fault.Remedy);

        Assert.Equal(20 * 95, (await updates.ReportAsync("wide", new() { Series = ones, End = "47" }, null, Token)).Settlements.Count);
        await Issue(49);
    }

    [Theory, MemberData(nameof(Kinds))]
    public async Task A_fleet_whose_pages_are_written_in_parts_is_read_whole_by_another_replica(string kind)
    {
        Database database = await OpenAsync(kind);
        var random = new Random(1);
        var planner = new Planner(Planner.Settings(6000) with { ExpireAfter = 6 }, (_, _) => 100 + random.Gauss(), (_, _) => 120);
        var store = new StreamStore(database, TimeProvider.System);
        await store.CreateAsync("fleet", null, "{}", planner.Stream.Settings, null, Token);
        using var updates = new StreamUpdates(database, TimeProvider.System, long.MaxValue);

        foreach (ForecastRequest request in Enumerable.Range(0, 3).Select(_ => planner.Request()))
        {
            planner.Stream.Issue(request);
            await updates.IssueAsync("fleet", request, null, [], Token);
        }

        Assert.Equal(
            planner.Stream.Variables.Select(own => (own.Loss, own.Balance)),
            (await store.GetAsync("fleet", Token)).Status.Variables.Select(own => (own.Loss, own.Balance)));
    }

    [Fact]
    public async Task History_is_evidence_for_feedback()
    {
        var (database, store, stream) = await CreateAsync("SQLite");
        using var updates = new StreamUpdates(database, TimeProvider.System, long.MaxValue);
        Replay replay = BiasedForecaster.Replay(30) with { LiveFrom = int.MaxValue };

        await updates.LoadHistoryAsync(stream, [1], (blank, keep, _) => replay.Run(blank, null).Count(update => { keep(update); return true; }), null, Token);

        var evidence = await new SettledForecasts(database).EvidenceAsync(await store.GetAsync("plant", Token), Token);
        Assert.Equal([30, 30], evidence.Values.Select(forecasts => forecasts.Count));
    }

    [Theory, MemberData(nameof(Kinds))]
    public async Task A_forecast_whose_audit_record_cannot_be_written_leaves_no_trace(string kind)
    {
        var (database, store, stream) = await CreateAsync(kind);
        using var updates = new StreamUpdates(database, TimeProvider.System, long.MaxValue);
        ForecastRequest[] requests = [.. BiasedForecaster.Replay(30).Requests()];
        var memory = new ForecastStream(stream.Settings);
        Task Run(string sql) => database.ExecuteAsync((db, token) => db.Database.ExecuteSqlRawAsync(sql, token), Token);
        foreach (ForecastRequest request in requests[..^1])
        {
            memory.Issue(request);
            await updates.IssueAsync("plant", request, null, [], Token);
        }

        // The forecast's record is the last thing that the transaction writes.
        await Run(kind == "SQLite"
            ? "CREATE TRIGGER refuse BEFORE INSERT ON audit_log WHEN NEW.kind = 'forecast' " +
                "BEGIN SELECT RAISE(ABORT, 'refused'); END"
            : "ALTER TABLE audit_log ADD CONSTRAINT refuse CHECK (kind <> 'forecast') NOT VALID");
        await Assert.ThrowsAnyAsync<System.Data.Common.DbException>(() =>
            updates.IssueAsync("plant", requests[^1], null, [], Token));
        Assert.Equivalent(memory.Variables, (await store.GetAsync("plant", Token)).Status.Variables, strict: true);
        await Run(kind == "SQLite" ? "DROP TRIGGER refuse" : "ALTER TABLE audit_log DROP CONSTRAINT refuse");

        Assert.Equal(
            memory.Issue(requests[^1]).Forecast.Values,
            ForecastRecord.Unpack(await updates.IssueAsync("plant", requests[^1], null, [], Token)).Values);
        Assert.Equivalent(memory.Variables, (await store.GetAsync("plant", Token)).Status.Variables, strict: true);
    }

    [Theory, MemberData(nameof(Kinds))]
    public async Task Figures_keep_every_total_through_the_joining_of_periods_and_through_retention(string kind)
    {
        var (database, store, stream) = await CreateAsync(kind);
        using var updates = new StreamUpdates(database, TimeProvider.System, long.MaxValue);
        Replay replay = BiasedForecaster.Replay(270);
        foreach (ForecastRequest request in replay.Requests())
            await updates.IssueAsync("plant", request, null, [], Token);
        await updates.ReportAsync("plant", replay.LastActuals(), null, Token);
        await new AuditLog(database).PruneAsync(DateTime.UtcNow.AddDays(1), Token);
        stream = await store.GetAsync("plant", Token);
        Task<IReadOnlyList<Figure>> Read(FigureQuery query) => new StreamFigures(database).ReadAsync(stream, query, Token);

        IReadOnlyList<Figure> periods = await Read(new FigureQuery(FigureGrain.Variable, "temp", Points: 1000));
        IReadOnlyList<Figure> bands = await Read(new FigureQuery(FigureGrain.Band, "temp", Points: 1));
        Figure whole = Assert.Single(await Read(new FigureQuery(FigureGrain.Stream, Points: 1)));

        double baselineLoss =
            replay.Series.Values[1].Zip(replay.Outside.Latest[1], (actual, forecast) => Math.Pow(actual - forecast, 2)).Sum();
        Assert.InRange(periods.Count, 225, 240);
        Assert.Equal((270 * 6, 6), (periods.Sum(period => period.Values), periods[^1].Values));
        Assert.Equal(baselineLoss, periods.Sum(period => period.BaselineLoss), 1e-6);
        Assert.Equal(stream.Status.Variables[1].Loss, bands.Sum(band => band.Loss), 1e-6);
        Assert.Equal(
            [(1, 1, 270), (2, 3, 540), (4, 6, 810)], bands.Select(band => (band.FirstStep, band.LastStep, (int)band.Values)));
        Assert.Equal(
            (stream.Status.Score.Ndr, stream.Status.Score.Active, stream.Status.Score.Coverage["80"]),
            (whole.Ndr, whole.Active, whole.Coverage["80"]));
        Assert.Equal(
            periods[^3].From,
            Assert.Single(await Read(new FigureQuery(FigureGrain.Stream, From: periods[^3].To, To: periods[^2].From))).From);
        Assert.Equal(
            ["firewall", "stream"],
            (await new AuditLog(database).ReadAsync(new AuditQuery(), Token)).Records.Select(record => record.Kind).Distinct());
    }

    private async Task<(Database, StreamStore, StreamInfo)> CreateAsync(string kind)
    {
        Database database = await OpenAsync(kind);
        var store = new StreamStore(database, TimeProvider.System);
        await store.CreateAsync("plant", null, "{}", BiasedForecaster.Settings, null, Token);
        return (database, store, await store.GetAsync("plant", Token));
    }
}
