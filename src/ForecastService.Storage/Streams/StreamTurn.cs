using ForecastService.Core.Streams;
using ForecastService.Core.Streams.State;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Databases;

namespace ForecastService.Storage.Streams;

/// <summary>One attempt at a call: the stream as the call finds it, and what the call has done to it.</summary>
internal sealed class StreamTurn(HeldStream held, StreamModel? model, AuditOrigin origin, Guid recordId)
{
    private readonly StreamSettings settings = held.Stream.Settings;

    public HeldStream Held => held;

    public ForecastStream Stream => held.Stream;

    /// <summary>Null if the stream has none, or the call does not use it.</summary>
    public StreamModel? Model => model;

    public AuditOrigin Origin => origin;

    /// <summary>The id to give the audit record by which a repeat of the call is known.</summary>
    public Guid RecordId => recordId;

    /// <summary>Set by a call that may be refused after it has changed the stream.</summary>
    public bool MayFailHalfway { get; set; }

    /// <summary>The audit records to write, in order.</summary>
    public List<AuditRecord> Records { get; } = [];

    /// <summary>Adds the records of what an update has done, apart from its forecast.</summary>
    public void Record(StreamUpdate update, int? version = null)
    {
        Records.AddRange(StreamRecords.Of(update, Stream, origin with { Version = version }));
        bool hasActuals = update.Settlements.Exists(value => value.Kind is SettlementKind.Settled or SettlementKind.Revised);
        held.Brief = held.Brief with
        {
            LastForecast = update.Forecast is null ? held.Brief.LastForecast : origin.Time,
            LastActual = hasActuals ? origin.Time : held.Brief.LastActual,
        };
    }

    /// <returns>False if another call came first. The stream in memory is then of no more use.</returns>
    public async Task<bool> CommitAsync(StreamRows rows, CancellationToken cancellation)
    {
        RowChanges pages = new(StreamTable.Pages), open = new(StreamTable.Open), periods = new(StreamTable.Periods);
        StateChanges changes = held.Archive.Save(held.Revision);
        changes.Removed.ForEach(pages.Remove);
        Array.ForEach(held.OldForecasts, open.Remove);
        await held.Figures.AddAsync(rows, Stream.Settings, changes.Settled ?? [], periods, cancellation);
        (held.Brief, held.OldForecasts, held.Updated) = (held.Brief.Brief(Stream), [], origin.Time);
        var write = new StreamWrite(
            held.Id,
            held.Revision,
            recordId,
            origin.Time,
            ReferenceEquals(settings, Stream.Settings) ? "" : StoredJson.Write(Stream.Settings),
            StoredJson.Write(held.Brief),
            changes.Settled is null ? "" : StoredJson.Write(StreamSummary.Of(held.Brief.Whole(Stream), Stream.Settings)),
            changes.Mark,
            StreamMemory.AtRest(Stream.Size),
            [pages, open, periods],
            Records);
        held.Revision = write.NextRevision;
        return await rows.CommitAsync(write, changes.Written, cancellation);
    }
}
