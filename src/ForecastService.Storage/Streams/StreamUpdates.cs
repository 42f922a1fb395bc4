using ForecastService.Core.Faults;
using ForecastService.Core.Feedback;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Streams;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Databases;
using ForecastService.Storage.Memory;

namespace ForecastService.Storage.Streams;

/// <summary>The calls that change a stream. Each one's state, holds, figures and audit records commit together or not at all.</summary>
/// <param name="memory">Null for no limit.</param>
/// <param name="models">Null where no stream has a model.</param>
public sealed class StreamUpdates(
    Database database, TimeProvider clock, long cacheBytes, MemoryBudget? memory = null, StreamModelSource? models = null) : IDisposable
{
    /// <summary>The latest values of a stream's history that are kept, for feedback to be judged on.</summary>
    private const int HistoryValues = 200_000;

    private const string Overlapping =
        "Each forecast is kept until its actuals expire. Forecast less often, use a stream with fewer variables or a lower 'expireAfter', " +
        "or give the replica more memory.";

    private readonly StreamRunner runner = new(database, clock, cacheBytes, memory ?? new MemoryBudget(long.MaxValue), models);

    /// <returns>The forecast's audit record: the stored one, if the same request has been answered before.</returns>
    public Task<AuditRecord> IssueAsync(
        string id, ForecastRequest request, string? actor, IEnumerable<string> warnings, CancellationToken cancellation)
    {
        var call = new StreamCall<AuditRecord>(turn =>
        {
            MemoryBudget.Claim(StreamMemory.ForReply(turn.Stream.Settings, request.Levels.Count));
            return Issue(turn, request, turn.RecordId, warnings);
        })
        {
            UsesModel = true,
            Once = (held => RequestId.Of(held, request), record => record),
        };
        return runner.RunAsync(id, call, actor, cancellation);
    }

    /// <summary>Makes several forecasts as one call: all of them, or none.</summary>
    /// <param name="last">By which a repeat is known.</param>
    /// <param name="choose">Gives the requests, at least one, for the stream as it stands, and adds any warnings.</param>
    /// <returns>The forecasts' audit records, in order: the stored ones, for a repeat.</returns>
    public async Task<(IReadOnlyList<AuditRecord> Records, bool IsRepeat)> IssueAllAsync(
        StreamInfo stream, ForecastRequest last, Func<ForecastStream, List<string>, ForecastRequest[]> choose, string? actor,
        CancellationToken cancellation)
    {
        var call = new StreamCall<(List<AuditRecord>, bool)>(turn =>
        {
            if (turn.Origin.Generation != stream.Generation)
                throw StreamStore.Unknown(stream.Id);
            MemoryBudget.Claim(StreamMemory.ForReply(turn.Stream.Settings, last.Levels.Count));
            List<string> warnings = [];
            ForecastRequest[] requests = choose(turn.Stream, warnings);
            List<AuditRecord> made = [];
            foreach (ForecastRequest request in requests)
            {
                cancellation.ThrowIfCancellationRequested();
                Guid id = RequestId.Before(turn.RecordId, requests.Length - 1 - made.Count);
                made.Add(Issue(turn, request, id, made.Count == 0 ? warnings : []));
            }

            return (made, false);
        })
        {
            UsesModel = true,
            IsLong = true,
            Once = (held => RequestId.Of(held, last), record => ([record], true)),
        };
        var (records, isRepeat) = await runner.RunAsync(stream.Id, call, actor, cancellation);
        while (isRepeat && await database.ReadAsync(
            (db, token) => db.FindRecordAsync(RequestId.Before(records[^1].Id, records.Count), token), cancellation) is { } earlier)
            records.Insert(0, earlier);
        return (records, isRepeat);
    }

    public Task<StreamUpdate> ReportAsync(string id, ForecastRequest actuals, string? actor, CancellationToken cancellation)
    {
        var call = new StreamCall<StreamUpdate>(turn =>
        {
            StreamUpdate update = turn.Stream.Report(actuals.Series, actuals.End, turn.Model?.Model);
            turn.Record(update);
            return update;
        });
        return runner.RunAsync(id, call with { UsesModel = true }, actor, cancellation);
    }

    /// <summary>Plays past forecasts through a stream that has made none, as one call with one audit record.</summary>
    /// <param name="fingerprint">By which a repeat is known.</param>
    /// <param name="play">Takes the stream, what keeps each update, and the record's id, and gives the record's detail.</param>
    /// <exception cref="ConflictException">The stream has begun.</exception>
    public Task<AuditRecord> LoadHistoryAsync<T>(
        StreamInfo stream,
        byte[] fingerprint,
        Func<ForecastStream, Action<StreamUpdate>, Guid, T> play,
        string? actor,
        CancellationToken cancellation)
    {
        var call = new StreamCall<AuditRecord>(turn =>
        {
            if (turn.Origin.Generation != stream.Generation)
                throw StreamStore.Unknown(stream.Id);

            if (turn.Stream.HasBegun)
            {
                throw new ConflictException("id", "The stream has already made a forecast or taken other history.",
                    "History must come first: send it to a new stream, or delete this one and create it again.");
            }

            turn.MayFailHalfway = true;
            Queue<Settlement> latest = [];
            T detail = play(turn.Stream, update => update.History.ForEach(Keep), turn.RecordId);
            turn.Records.Add(AuditRecord.Of(AuditKinds.History, turn.Origin, detail, SettlementRecord.Numbers(latest), turn.RecordId));
            return turn.Records[^1];

            void Keep(Settlement value)
            {
                latest.Enqueue(value);
                while (latest.Count > HistoryValues || value.Start - latest.Peek().Start > SettledForecasts.EvidenceSteps(stream.Settings))
                    latest.Dequeue();
            }
        })
        {
            IsLong = true,
            Once = (held => RequestId.OfHistory(stream.Id, held.Generation, fingerprint), record => record),
        };

        return runner.RunAsync(stream.Id, call, actor, cancellation);
    }

    /// <summary>Changes its variables or its settings, and pauses or resumes. What changes nothing is not recorded.</summary>
    /// <param name="admit">May refuse the settings that adding would lead to.</param>
    public Task ChangeAsync(string id, StreamChange change, Action<StreamSettings> admit, string? actor, CancellationToken cancellation) =>
        RunOnceAsync(id, actor, usesModel: change.Add.Count > 0, turn =>
        {
            if (change is not { Add.Count: 0, Rivals: null, Totals: null })
                admit(change.Applied(turn.Stream.Settings, turn.Model?.Model.Spec));
            var update = new StreamUpdate();
            StreamChange made = turn.Stream.Change(change, turn.Model?.Model, update);
            turn.Record(update);
            var detail = new
            {
                action = "changed",
                made.Add,
                made.Retire,
                made.Relearn,
                made.Paused,
                made.Cap,
                made.Min,
                made.Max,
                made.Rivals,
                made.Tolerance,
                made.Totals,
            };
            if (!made.IsEmpty())
                turn.Records.Add(AuditRecord.Of(AuditKinds.Stream, turn.Origin, detail, id: turn.RecordId));
        }, cancellation);

    /// <summary>Judges feedback on the stream's settled forecasts, and records the verdict under the given id.</summary>
    public async Task<Verdict> GiveFeedbackAsync(
        StreamInfo stream, Guid id, string text, Interpretation read, string? actor, CancellationToken cancellation)
    {
        var evidence = read.Adjustment is null ? [] : await new SettledForecasts(database).EvidenceAsync(stream, cancellation);
        var call = new StreamCall<Verdict>(turn =>
        {
            if (turn.Origin.Generation != stream.Generation)
                throw StreamStore.Unknown(stream.Id);
            Verdict verdict =
                read.Adjustment is null ? Verdict.NotUnderstood(read) : turn.Stream.GiveFeedback($"{id}", text, read, evidence);
            var detail = new FeedbackDetail(verdict.Accepted ? "accepted" : "rejected", text, verdict);
            turn.Records.Add(AuditRecord.Of(AuditKinds.Feedback, turn.Origin, detail, id: id));
            return verdict;
        })
        {
            Once = (_ => id, record => StoredJson.Read<FeedbackDetail>(record.Detail).Verdict),
        };
        return await runner.RunAsync(stream.Id, call, actor, cancellation);
    }

    /// <exception cref="NotFoundException">No such feedback is in force.</exception>
    public Task WithdrawAsync(string stream, string id, string? actor, CancellationToken cancellation) =>
        RunOnceAsync(stream, actor, usesModel: false, turn =>
        {
            AcceptedFeedback withdrawn = turn.Stream.Withdraw(id) ?? throw new NotFoundException(
                "feedback", "No remark with this id is in force.", $"GET /v1/streams/{stream} lists those that are.");
            var detail = new { action = "withdrawn", feedback = id, withdrawn.Text };
            turn.Records.Add(AuditRecord.Of(AuditKinds.Feedback, turn.Origin, detail, id: turn.RecordId));
        }, cancellation);

    /// <inheritdoc cref="StreamRunner.Forget"/>
    public void Forget(string id) => runner.Forget(id);

    /// <summary>The stream as it is now. Its status is computed from its state.</summary>
    internal Task<StreamInfo> DescribeAsync(string id, CancellationToken cancellation) =>
        runner.RunAsync(id, new StreamCall<StreamInfo>(turn => turn.Held.Describe()) { OnlyReads = true }, actor: null, cancellation);

    public void Dispose() => runner.Dispose();

    private AuditRecord Issue(StreamTurn turn, ForecastRequest request, Guid id, IEnumerable<string> warnings)
    {
        // The stream must stay small enough to take its actuals, however its forecasts overlap.
        long reply = StreamMemory.ForReply(turn.Stream.Settings, request.Levels.Count);
        StreamUpdate update = turn.Stream.Issue(
            request, turn.Model?.Model, id: id, admit: size => memory?.RequireRoom(StreamMemory.ForCall(size) + reply, Overlapping));
        turn.MayFailHalfway = true;
        update.Warnings.AddRange(warnings);
        turn.Record(update, turn.Model?.Version);
        turn.Records.Add(ForecastRecord.Pack(update.Forecast!, turn.Origin with { Version = turn.Model?.Version }, id));
        return turn.Records[^1];
    }

    /// <summary>A call without a result, which a fault that hides its commit must not make twice.</summary>
    private Task<bool> RunOnceAsync(string id, string? actor, bool usesModel, Action<StreamTurn> apply, CancellationToken cancellation)
    {
        var recordId = Guid.CreateVersion7(clock.GetUtcNow());
        var call = new StreamCall<bool>(turn =>
        {
            apply(turn);
            return true;
        });
        return runner.RunAsync(id, call with { UsesModel = usesModel, Once = (_ => recordId, _ => true) }, actor, cancellation);
    }

    private sealed record FeedbackDetail(string Action, string Text, Verdict Verdict);
}
