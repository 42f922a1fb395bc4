using ForecastService.Core.Calendars;
using ForecastService.Core.Forecasts;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Databases;
using ForecastService.Storage.Keys;

namespace ForecastService.Storage.Tests.Audit;

public class AuditLogTests : OnEachDatabase
{
    private static readonly DateTime Noon = new(2024, 3, 1, 12, 0, 0, DateTimeKind.Utc);

    private static readonly Forecast Served = new(
        TimeGrid.Through("PT1H", "2024-03-01T00:00:00", "end"),
        1000,
        ["a", "b\0"],
        [[0.1 + 0.2, 16_777_217_001], [-0.0, double.NaN]],
        [[1, 2], [3, double.NaN]],
        [new Interval(97.5m, [[5, 6], [7, 8]], [[9, 10], [11, 12]])], ["A warning."]);

    [Theory, MemberData(nameof(Kinds))]
    public async Task A_forecast_comes_back_to_the_bit(string kind)
    {
        Database database = await OpenAsync(kind);
        AuditRecord written = Record(0);
        await WriteAsync(database, [written]);

        AuditRecord read = await new AuditLog(database).GetAsync(written.Id, Token);
        Forecast back = ForecastRecord.Unpack(read);

        Assert.Equal((Noon, "even", 3, "ann"), (read.Time, read.Model, read.Version, read.Actor));
        Assert.Equal(Served.Values, back.Values);
        Assert.Equal(Served.Baseline, back.Baseline);
        Assert.Equivalent(Served.Intervals, back.Intervals, strict: true);
        Assert.Equal([Served.TimeOf(1), "a", "b\0", "A warning."], [back.TimeOf(1), .. back.Variables, .. back.Warnings]);
    }

    [Theory, MemberData(nameof(Kinds))]
    public async Task Pages_follow_the_filters_and_miss_nothing(string kind)
    {
        Database database = await OpenAsync(kind);
        AuditRecord[] records = [.. Enumerable.Range(0, 200).Select(Record)];
        await WriteAsync(database, [.. records, records[10]]);
        var query = new AuditQuery
        {
            Model = "even",
            Kinds = ["forecast", "key"],
            From = Noon.AddMinutes(10),
            To = Noon.AddMinutes(150),
            Limit = 7,
        };
        Guid[] expected = [.. records[10..150].Where(record => record.Model == "even").Select(record => record.Id)];

        Assert.Equal(expected, await ReadAllAsync(database, query with { OldestFirst = true }));
        Assert.Equal(expected.Reverse(), await ReadAllAsync(database, query));
        Assert.Empty(await ReadAllAsync(database, query with { Kinds = ["upload"] }));
    }

    [Theory, MemberData(nameof(Kinds))]
    public async Task A_scope_finds_its_records_among_many_of_others(string kind)
    {
        Database database = await OpenAsync(kind);
        (string Model, string Stream)[] few =
            [("own-m", null), (null, "own-a"), ("other", "own-b"), ("own-m", "other"), (null, null), (null, "own-a"), (null, "exact")];
        AuditRecord[] records = [.. Enumerable.Range(0, 9_000).Select(n =>
        {
            var (model, stream) = n % 3000 is >= 1000 and < 1030 || n > 8980 ? few[n % few.Length] : (null, $"busy-{n % 3}");
            return ForecastRecord.Pack(Served, new AuditOrigin(Noon.AddMinutes(n), "ann", model, 1, stream));
        })];
        await WriteAsync(database, records);
        var query = new AuditQuery { Scope = Scope.Of(["own-*", "exact"]), Limit = 7 };
        AuditRecord[] own = [.. records.Where(record => (record.Stream ?? record.Model) is "own-m" or "own-a" or "own-b" or "exact")];

        Assert.Equal(own.Select(record => record.Id), await ReadAllAsync(database, query with { OldestFirst = true }));
        Assert.Equal(own.Select(record => record.Id).Reverse(), await ReadAllAsync(database, query));
        Assert.Equal(own.Count(record => record.Stream == "own-b"), (await ReadAllAsync(database, query with { Model = "other" })).Count);
        Assert.Empty(await ReadAllAsync(database, query with { Scope = Scope.Of(["none*"]) }));
    }

    [Theory, MemberData(nameof(Kinds))]
    public async Task Retention_removes_old_forecasts_and_keeps_admin_actions(string kind)
    {
        Database database = await OpenAsync(kind);
        await WriteAsync(database, [.. Enumerable.Range(0, 1205).Select(Record)]);
        await new KeyStore(database, TimeProvider.System, hasAdminSetting: false).CreateAsync("ann", Roles.Admin, null, Token);
        var log = new AuditLog(database);

        Assert.Equal(1200, await log.PruneAsync(Noon.AddMinutes(1200), Token));
        Assert.Equal(5, await log.PruneAsync(DateTime.UtcNow.AddDays(1), Token));
        Assert.Equal("key", Assert.Single((await log.ReadAsync(new AuditQuery(), Token)).Records).Kind);
    }

    [Fact]
    public async Task A_full_queue_refuses_a_required_record_and_counts_a_dropped_one()
    {
        Database database = await OpenAsync("SQLite");
        var release = new TaskCompletionSource<bool>();
        Task<bool> blocking = database.ExecuteAsync((_, _) => release.Task, Token);
        await using var required = new AuditWriter(database, AuditMode.Required, mostQueuedBytes: 1);
        await using var bestEffort = new AuditWriter(database, AuditMode.BestEffort, mostQueuedBytes: 1);

        Task waiting = required.WriteAsync(Record(0));
        await Assert.ThrowsAsync<DatabaseUnavailableException>(() => required.WriteAsync(Record(1)));
        await bestEffort.WriteAsync(Record(2));
        await bestEffort.WriteAsync(Record(3));
        Assert.False(waiting.IsCompleted);
        release.SetResult(true);
        await Task.WhenAll(blocking, waiting, bestEffort.DisposeAsync().AsTask());

        Assert.Equal((0, 1), (required.Dropped, bestEffort.Dropped));
        Assert.Equal(2, (await ReadAllAsync(database, new AuditQuery())).Count);
    }

    private static AuditRecord Record(int minute) =>
        ForecastRecord.Pack(Served, new AuditOrigin(Noon.AddMinutes(minute), "ann", minute % 2 == 0 ? "even" : "odd", 3));

    private static async Task WriteAsync(Database database, AuditRecord[] records)
    {
        await using var writer = new AuditWriter(database, AuditMode.Required, long.MaxValue);
        await Task.WhenAll(records.Select(writer.WriteAsync));
    }

    private static async Task<List<Guid>> ReadAllAsync(Database database, AuditQuery query)
    {
        AuditPage page = await new AuditLog(database).ReadAsync(query, Token);
        return
        [
            .. page.Records.Select(record => record.Id),
            .. page.Next is null ? [] : await ReadAllAsync(database, query with { Cursor = page.Next }),
        ];
    }
}
