using ForecastService.Storage.Databases;
using ForecastService.Storage.Streams;
using Microsoft.EntityFrameworkCore;

namespace ForecastService.Storage.Conditions;

/// <summary>A stream that has changed since it was last reviewed, or may have fallen silent.</summary>
public sealed record DueReview(string Stream, Guid Revision, StoredReview? Last);

/// <summary>Remembers when each condition began. However many replicas notice a change, one of them records it.</summary>
/// <param name="notifies">Whether each change is to join the <see cref="NoticeQueue"/>.</param>
public sealed class ConditionStore(Database database, TimeProvider clock, bool notifies)
{
    private const string Subject = "conditions";

    private DateTime Now => clock.GetUtcNow().UtcDateTime;

    /// <summary>Each stream's conditions at this moment.</summary>
    public Task<Condition[][]> OfAsync(IReadOnlyList<StreamInfo> streams, CancellationToken cancellation) =>
        database.ReadAsync<Condition[][]>(async (db, token) =>
        {
            var (known, reviews) = await ReadAsync(db, [.. streams.Select(stream => stream.Id)], token);
            return [.. streams.Select(stream => ConditionRules.Of(stream, known[stream.Id], reviews.GetValueOrDefault(stream.Id)?.GapSeconds, Now))];
        }, cancellation);

    /// <summary>The kinds that are on record for some streams, the most urgent first. No stream is opened for it.</summary>
    public Task<ILookup<string, string>> KindsAsync(string[] ids, CancellationToken cancellation) => database.ReadAsync(
        async (db, token) => (await db.StreamConditions.AsNoTracking().Where(row => ids.Contains(row.Stream)).ToListAsync(token))
            .OrderBy(row => ConditionKinds.All.TakeWhile(kind => kind != row.Kind).Count()).ToLookup(row => row.Stream, row => row.Kind),
        cancellation);

    /// <summary>Those that have waited longest.</summary>
    public Task<List<DueReview>> DueAsync(int most, CancellationToken cancellation)
    {
        DateTime now = Now;
        return database.ReadAsync(
            (db, token) => (
                from stream in db.Streams
                from last in db.StreamReviews.Where(review => review.Stream == stream.Id).DefaultIfEmpty()
                where last == null || last.Revision != stream.Revision || last.SilentAt <= now
                orderby last == null ? stream.Created : last.Time
                select new DueReview(stream.Id, stream.Revision, last)).AsNoTracking().Take(most).ToListAsync(token),
            cancellation);
    }

    /// <summary>Records what has begun or ended in a stream, unless another replica has reviewed it meanwhile.</summary>
    /// <param name="stream">As read after it was found due; null if it cannot be opened, and is to be left until it changes.</param>
    public async Task ReviewAsync(DueReview due, StreamInfo? stream, CancellationToken cancellation)
    {
        double? gap = (stream is null ? null : await database.ReadAsync((db, token) => Silence.GapAsync(db, stream, token), cancellation))
            ?? due.Last?.GapSeconds;
        await database.WriteAsync(Subject, async (db, token) =>
        {
            var (known, reviews) = await ReadAsync(db, [due.Stream], token);
            int generation = await db.Streams.Where(own => own.Id == due.Stream).Select(own => own.Generation).SingleOrDefaultAsync(token);
            if (reviews.GetValueOrDefault(due.Stream) != due.Last || generation == 0 || generation != (stream?.Generation ?? generation))
                return 0;

            Condition[] present = stream is null ? [] : ConditionRules.Of(stream, known[due.Stream], gap, Now);
            DateTime? silentAt = stream is null || present.Any(own => own.Kind == ConditionKinds.Silent) ? null : Silence.BeginsAt(stream, gap);
            db.Entry(new StoredReview(due.Stream, due.Revision, Now, gap, silentAt)).State =
                due.Last is null ? EntityState.Added : EntityState.Modified;
            return stream is null ? 0 : Record(db,
            [
                .. known[due.Stream].ExceptBy(present.Select(own => own.Kind), row => row.Kind).Select(Ended),
                .. present.ExceptBy(known[due.Stream].Select(row => row.Kind), own => own.Kind).Select(own => Begun(due.Stream, own)),
            ]);
        }, cancellation);
    }

    /// <summary>Records which of a model's streams a version does not suit, unless another has gone live since.</summary>
    public Task StrandAsync(string model, int version, IReadOnlyList<string> stranded, CancellationToken cancellation) =>
        database.WriteAsync(Subject, async (db, token) =>
        {
            if (!await db.Models.AnyAsync(own => own.Name == model && own.LiveVersion == version, token))
                return 0;
            IQueryable<string> streams = db.Streams.Where(stream => stream.Model == model).Select(stream => stream.Id);
            List<StoredCondition> known = await db.StreamConditions.AsNoTracking()
                .Where(row => row.Kind == ConditionKinds.Stranded && streams.Contains(row.Stream)).ToListAsync(token);
            IEnumerable<string> begun = stranded.Intersect(await streams.ToListAsync(token)).Except(known.Select(row => row.Stream));
            return Record(db,
            [
                .. known.ExceptBy(stranded, row => row.Stream).Select(Ended),
                .. begun.Select(id => Begun(id, ConditionRules.Stranded(model, Now))),
            ]);
        }, cancellation);

    /// <summary>For each kind, how many streams are on record as having it, and the latest of them.</summary>
    public Task<List<(string Kind, int Count, List<string> Latest)>> TallyAsync(int most, CancellationToken cancellation) =>
        database.ReadAsync(async (db, token) =>
        {
            var counts = await db.StreamConditions.GroupBy(row => row.Kind).Select(rows => new { rows.Key, Count = rows.Count() })
                .ToDictionaryAsync(kind => kind.Key, kind => kind.Count, token);
            List<(string, int, List<string>)> tallies = [];
            foreach (string kind in ConditionKinds.All)
            {
                IQueryable<string> latest = db.StreamConditions.Where(row => row.Kind == kind)
                    .OrderByDescending(row => row.Since).ThenBy(row => row.Stream).Select(row => row.Stream).Take(most);
                tallies.Add(counts.TryGetValue(kind, out int count) ? (kind, count, await latest.ToListAsync(token)) : (kind, 0, []));
            }

            return tallies;
        }, cancellation);

    private static async Task<(ILookup<string, StoredCondition> Known, Dictionary<string, StoredReview> Reviews)> ReadAsync(
        ForecastDb db, string[] ids, CancellationToken cancellation) => (
        (await db.StreamConditions.AsNoTracking().Where(row => ids.Contains(row.Stream)).ToListAsync(cancellation)).ToLookup(row => row.Stream),
        await db.StreamReviews.AsNoTracking().Where(row => ids.Contains(row.Stream)).ToDictionaryAsync(row => row.Stream, cancellation));

    private Notice Begun(string stream, Condition condition) => new(Guid.NewGuid(), Now, stream, condition.Kind, condition.Since, condition);

    private Notice Ended(StoredCondition row) => new(Guid.NewGuid(), Now, row.Stream, row.Kind, row.Since, Condition: null);

    private int Record(ForecastDb db, Notice[] changes)
    {
        foreach (Notice change in changes)
        {
            db.Entry(new StoredCondition(change.Stream, change.Kind, change.Since)).State =
                change.Condition is null ? EntityState.Deleted : EntityState.Added;
            if (notifies)
                db.Add(new StoredNotice { Detail = StoredJson.Write(change), TakenUntil = DateTime.UnixEpoch });
        }

        return changes.Length;
    }
}
