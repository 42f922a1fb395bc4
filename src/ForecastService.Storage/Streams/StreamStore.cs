using ForecastService.Core.Faults;
using ForecastService.Core.Streams;
using ForecastService.Core.Streams.State;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Databases;
using ForecastService.Storage.Keys;
using ForecastService.Storage.Memory;
using ForecastService.Storage.Models;
using Microsoft.EntityFrameworkCore;

namespace ForecastService.Storage.Streams;

/// <summary>Creates, finds and deletes streams. <see cref="StreamUpdates"/> changes them.</summary>
/// <param name="updates">Whose copies of the streams give their status. Without it, each is read for the purpose.</param>
public sealed class StreamStore(Database database, TimeProvider clock, StreamUpdates? updates = null)
{
    /// <summary>A page ends early once it holds so many variables.</summary>
    private const int PageVariables = 8_000;

    /// <summary>The memory for each variable of a status, as objects and in a reply.</summary>
    private const int BytesPerVariable = 1_500;

    /// <summary>Creates a stream, unless it is there with the same request or the same settings.</summary>
    /// <param name="request">What the caller asked for, as JSON.</param>
    /// <returns>Whether it is new.</returns>
    /// <exception cref="ConflictException">It is there with other settings.</exception>
    public Task<bool> CreateAsync(
        string id, string? model, string request, StreamSettings settings, string? actor, CancellationToken cancellation)
    {
        // The expiry sizes the stored state, so it must not follow a later version's default.
        settings = settings with { ExpireAfter = settings.ExpireAfter ?? settings.DefaultExpiry() };
        var stream = new ForecastStream(settings);
        return database.WriteAsync(Subject(id), async (db, token) =>
        {
            if (await db.Streams.Where(s => s.Id == id)
                .Select(s => new { s.Model, s.Request, s.Settings })
                .SingleOrDefaultAsync(token) is { } known)
            {
                // Read and written again, so that settings which an earlier release did not have take their defaults.
                string had = StoredJson.Write(StoredJson.Read<StreamSettings>(known.Settings).Live());
                return known.Model == model && (known.Request == request || had == StoredJson.Write(settings))
                    ? false
                    : throw new ConflictException(
                        "id",
                        $"Stream '{id}' exists with other settings.",
                        $"Repeat those that GET /v1/streams/{id} gives, change its variables with PATCH, or delete it first.");
            }

            if (model is not null)
                await ModelStore.HoldAsync(db, database, model, token);
            DateTime now = clock.GetUtcNow().UtcDateTime;
            int generation = await db.LatestGenerationAsync(id, token) + 1;
            db.Add(AuditRecord.Of(AuditKinds.Stream, new(now, actor, model, null, id, generation), new { action = "created", settings }));
            db.Add(new StoredStream
            {
                Id = id,
                Generation = generation,
                Model = model,
                Request = request,
                Settings = StoredJson.Write(settings),
                Created = now,
                Updated = now,
                Revision = Guid.NewGuid(),
                Status = StoredJson.Write(StreamStatus.Blank),
                Summary = StoredJson.Write(StreamSummary.Of(StreamStatus.Blank.Whole(stream), settings)),
                State = StreamArchive.Blank,
            });
            return true;
        }, cancellation);
    }

    /// <summary>Removes a stream with its state and figures, and frees its id. Its audit records stay.</summary>
    /// <exception cref="NotFoundException" />
    public async Task DeleteAsync(string id, string? actor, CancellationToken cancellation)
    {
        // Retention may take the rest of its records, so the last one keeps what the guarantee came to.
        var ledgers = (await ReadAsync(id, mustBeWhole: false, cancellation))
            .Status.Variables.Select(v => new { v.Name, v.BaselineLoss, v.Loss, v.Held });
        var recordId = Guid.CreateVersion7(clock.GetUtcNow());
        await database.WithLongTimeout.WriteAsync(Subject(id), async (db, token) =>
        {
            if (await db.FindRecordAsync(recordId, token) is not null)
                return 0;
            IQueryable<StoredStream> row = db.Streams.Where(s => s.Id == id);
            var known = await row.Select(s => new { s.Model, s.Generation }).SingleOrDefaultAsync(token) ?? throw Unknown(id);

            var origin = new AuditOrigin(clock.GetUtcNow().UtcDateTime, actor, known.Model, null, id, known.Generation);
            db.Add(AuditRecord.Of(AuditKinds.Stream, origin, new { action = "deleted", variables = ledgers }, id: recordId));
            return await row.ExecuteDeleteAsync(token);
        }, cancellation);
    }

    /// <exception cref="NotFoundException" />
    public Task<StreamInfo> GetAsync(string id, CancellationToken cancellation) => ReadAsync(id, mustBeWhole: true, cancellation);

    /// <summary>A page of streams in the order of their ids.</summary>
    public async Task<(List<StreamInfo> Streams, bool HasMore)> ListAsync(Scope scope, string? after, int limit, CancellationToken cancellation)
    {
        List<StreamInfo> streams = [];
        foreach (string id in await database.ReadAsync(
            (db, token) => After(db, scope, after).Select(s => s.Id).Take(limit + 1).ToListAsync(token), cancellation))
        {
            if (streams.Count == limit || streams.Sum(stream => stream.Settings.Variables.Count) >= PageVariables)
                return (streams, true);
            try
            {
                streams.Add(await ReadAsync(id, mustBeWhole: false, cancellation));
            }
            catch (NotFoundException)
            {
                // It has just been deleted.
                return await ListAsync(scope, after, limit, cancellation);
            }
        }

        return (streams, false);
    }

    /// <summary>The same in brief.</summary>
    public Task<List<ListedStream>> SummariesAsync(Scope scope, string? after, int limit, CancellationToken cancellation) =>
        database.ReadAsync(async (db, token) =>
        {
            List<ListedStream> streams = [];
            var rows = After(db, scope, after).Take(limit).Select(s => new
            {
                s.Id,
                s.Model,
                s.Updated,
                s.Summary,
                Status = s.Summary == null ? s.Status : "",
                Settings = s.Summary == null ? s.Settings : "",
            });
            await foreach (var row in rows.AsAsyncEnumerable().WithCancellation(token))
            {
                StreamSummary summary = row.Summary is null
                    ? StreamSummary.Of(StoredJson.Read<StreamStatus>(row.Status), StoredJson.Read<StreamSettings>(row.Settings))
                    : StoredJson.Read<StreamSummary>(row.Summary);
                streams.Add(new ListedStream(row.Id, row.Model, row.Updated, summary));
            }

            return streams;
        }, cancellation);

    /// <summary>The settings of each stream that takes its forecasts from a model.</summary>
    public async Task<Dictionary<string, StreamSettings>> OfModelAsync(string model, CancellationToken cancellation) =>
        (await database.ReadAsync(
            (db, token) => db.Streams.Where(s => s.Model == model).Select(s => new { s.Id, s.Settings }).ToListAsync(token),
            cancellation))
        .ToDictionary(stream => stream.Id, stream => StoredJson.Read<StreamSettings>(stream.Settings));

    internal static string Subject(string id) => $"stream {id}";

    internal static NotFoundException Unknown(string id) =>
        new("id", $"There is no stream '{id}'.", $"Create it with PUT /v1/streams/{id}.");

    private static IQueryable<StoredStream> After(ForecastDb db, Scope scope, string? after) =>
        scope.Filter(db, db.Streams, s => s.Id).Where(s => after == null || s.Id.CompareTo(after) > 0).OrderBy(s => s.Id);

    /// <param name="mustBeWhole">If not, a stream whose state this replica cannot open is given without its variables.</param>
    private async Task<StreamInfo> ReadAsync(string id, bool mustBeWhole, CancellationToken cancellation)
    {
        Names.Require("id", id);
        using StreamUpdates? own = updates is null ? new StreamUpdates(database, clock, cacheBytes: 0) : null;
        try
        {
            StreamInfo stream = await (own ?? updates!).DescribeAsync(id, cancellation);
            MemoryBudget.Claim((long)BytesPerVariable * stream.Settings.Variables.Count);
            return stream;
        }
        catch (Exception fault) when (!mustBeWhole
            && fault is NewerStateException or InvalidDataException or MemoryRefusedException { IsBusy: false })
        {
            var row = await database.ReadAsync(
                (db, token) => db.Streams.Where(s => s.Id == id)
                    .Select(s => new { s.Generation, s.Model, s.Settings, s.Created, s.Updated, s.Status }).SingleOrDefaultAsync(token),
                cancellation) ?? throw Unknown(id);
            return new StreamInfo(
                id, row.Model, StoredJson.Read<StreamSettings>(row.Settings), row.Created, row.Updated, StoredJson.Read<StreamStatus>(row.Status))
            {
                Generation = row.Generation,
            };
        }
    }
}
