using ForecastService.Core.Faults;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Databases;
using ForecastService.Storage.Memory;

namespace ForecastService.Storage.Streams;

/// <summary>One kind of call to a stream.</summary>
/// <param name="Apply">Changes the stream in memory. It may be run again, on a later state, if another call comes first.</param>
internal sealed record StreamCall<T>(Func<StreamTurn, T> Apply)
{
    public bool UsesModel { get; init; }

    /// <summary>Whether it computes for so long that it needs a thread of its own.</summary>
    public bool IsLong { get; init; }

    /// <summary>Whether it only looks, and has nothing to commit.</summary>
    public bool OnlyReads { get; init; }

    /// <summary>For a call that must not be made twice: its audit record's id on the stream as it is, and its result by that.</summary>
    public (Func<HeldStream, Guid> Id, Func<AuditRecord, T> Result)? Once { get; init; }
}

/// <summary>
/// Runs calls to streams as if one at a time, across all replicas. A call works on the stream in memory, holding no lock, and then
/// commits what it changed on condition that no other call has come between. If one has, it reads the stream and starts over.
/// </summary>
internal sealed class StreamRunner(Database database, TimeProvider clock, long cacheBytes, MemoryBudget memory, StreamModelSource? models)
    : IDisposable
{
    /// <summary>After so many attempts a call takes the stream's lock first, so that a busier replica cannot starve it.</summary>
    private const int AttemptsWithoutLock = 3;

    /// <summary>A stream that another replica has changed is checked before each of so many calls.</summary>
    private const int CallsToCheck = 8;

    private readonly StreamCache cache = new(cacheBytes, memory);

    /// <summary>This replica's calls to one stream queue here, where they hold no connection and waste no work.</summary>
    private readonly KeyedLock<string> turns = new();

    public Task<T> RunAsync<T>(string id, StreamCall<T> call, string? actor, CancellationToken cancellation)
    {
        Names.Require("id", id);
        return turns.RunAsync(id, async () =>
        {
            var rows = new StreamRows(database, null);
            for (int attempt = 1; ; attempt++)
            {
                var (isDone, result) = attempt <= AttemptsWithoutLock
                    ? await TryAsync(id, call, actor, rows, isRetry: attempt > 1, cancellation)
                    : await StreamRows.For(database, rows.Size).WriteAsync(
                        StreamStore.Subject(id),
                        (db, token) => TryAsync(id, call, actor, new StreamRows(database, db), isRetry: true, token),
                        cancellation);
                if (isDone)
                    return result!;
            }
        }, cancellation);
    }

    /// <summary>Frees the memory of a stream that has been deleted.</summary>
    public void Forget(string id) => cache.Take(id);

    public void Dispose() => cache.Dispose();

    /// <param name="isRetry">Only a retry looks for a repeat, or believes a refusal: the first attempt trusts the cache.</param>
    private async Task<(bool IsDone, T? Result)> TryAsync<T>(
        string id, StreamCall<T> call, string? actor, StreamRows rows, bool isRetry, CancellationToken cancellation)
    {
        HeldStream? held = null;
        MemoryBudget.Account account = memory.Open();
        try
        {
            held = await TakeAsync(id, rows, account, mustCheck: isRetry || call.OnlyReads, cancellation);
            if (held is null)
                return default;
            Guid recordId = call.Once?.Id(held) ?? Guid.Empty;
            if (isRetry && call.Once is { } once
                && await rows.ReadAsync((db, token) => db.FindRecordAsync(recordId, token), cancellation) is { } record)
                return (true, once.Result(record));

            account.ClaimUpTo(StreamMemory.ForCall(held.Stream.Size));
            using StreamModel? model = call.UsesModel && held.Model is { } name ? await models!(name, cancellation) : null;
            var origin = new AuditOrigin(clock.GetUtcNow().UtcDateTime, actor, held.Model, null, id, held.Generation);
            var turn = new StreamTurn(held, model, origin, recordId);
            if (call.OnlyReads)
                return (true, call.Apply(turn));

            // From here the stream is fit to keep only if the call is refused, which changes nothing, or is committed.
            HeldStream changing = held;
            held = null;
            T result;
            try
            {
                result = call.IsLong
                    ? await Task.Factory.StartNew(
                        () => call.Apply(turn), cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default)
                    : call.Apply(turn);
            }
            catch (Exception refusal) when (refusal is InputException or MemoryRefusedException && !turn.MayFailHalfway)
            {
                held = changing;
                throw;
            }

            held = await turn.CommitAsync(rows, cancellation) ? changing : null;
            return (held is not null, result);
        }
        catch (InputException) when (!isRetry && held is not null)
        {
            return default;
        }
        catch (MemoryRefusedException) when (held is not null)
        {
            held.CallsToCheck = Math.Max(held.CallsToCheck, 1);
            throw;
        }
        finally
        {
            account.Dispose();
            if (held is not null)
                cache.Put(held);
        }
    }

    /// <returns>Null if it changed while it was read.</returns>
    private async Task<HeldStream?> TakeAsync(
        string id, StreamRows rows, MemoryBudget.Account account, bool mustCheck, CancellationToken cancellation)
    {
        HeldStream? held = cache.Take(id);
        if (held is { CallsToCheck: 0 } && !mustCheck)
            return held;
        Guid? known = held?.Revision;
        if (held is null || !await rows.CatchUpAsync(held, account, cancellation))
        {
            // The old copy is let go of first.
            held = null;
            held = await rows.LoadAsync(id, account, cancellation);
        }

        held?.CallsToCheck = known is null || known == held.Revision ? Math.Max(0, held.CallsToCheck - 1) : CallsToCheck;
        return held;
    }
}
