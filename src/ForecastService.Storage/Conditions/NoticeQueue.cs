using ForecastService.Storage.Databases;
using Microsoft.EntityFrameworkCore;

namespace ForecastService.Storage.Conditions;

/// <summary>A condition has begun or ended.</summary>
/// <param name="Time">When that was noticed.</param>
/// <param name="Condition">Null if it has ended.</param>
public sealed record Notice(Guid Id, DateTime Time, string Stream, string Kind, DateTime Since, Condition? Condition);

/// <summary>The notices that wait to be posted. They leave in order, each through one replica at a time.</summary>
public sealed class NoticeQueue(Database database, TimeProvider clock)
{
    /// <summary>Takes the oldest notice. If it is not removed in the given time, any replica may take it again.</summary>
    /// <returns>Null if there is none, or it is taken.</returns>
    public async Task<(long Sequence, Notice Notice)?> TakeAsync(TimeSpan time, CancellationToken cancellation)
    {
        StoredNotice? oldest = await database.ReadAsync(
            (db, token) => db.Notices.AsNoTracking().OrderBy(notice => notice.Sequence).FirstOrDefaultAsync(token), cancellation);
        DateTime now = clock.GetUtcNow().UtcDateTime, until = now + time;
        if (oldest is null || oldest.TakenUntil > now)
            return null;
        int taken = await database.ExecuteAsync(
            (db, token) => db.Notices.Where(notice => notice.Sequence == oldest.Sequence && notice.TakenUntil <= now)
                .ExecuteUpdateAsync(row => row.SetProperty(notice => notice.TakenUntil, until), token),
            cancellation);
        return taken == 0 ? null : (oldest.Sequence, StoredJson.Read<Notice>(oldest.Detail));
    }

    public Task RemoveAsync(long sequence, CancellationToken cancellation) => database.ExecuteAsync(
        (db, token) => db.Notices.Where(notice => notice.Sequence == sequence).ExecuteDeleteAsync(token), cancellation);
}
