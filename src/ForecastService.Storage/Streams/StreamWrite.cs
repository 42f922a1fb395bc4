using ForecastService.Storage.Audit;

namespace ForecastService.Storage.Streams;

/// <summary>All that one call writes. It holds only if the stream still has the revision that the call started from.</summary>
/// <param name="RecordId">The audit record that would show the call to be a repeat.</param>
/// <param name="Settings">Empty if they are unchanged, as <paramref name="Summary"/> is.</param>
internal sealed record StreamWrite(
    string Id,
    Guid Revision,
    Guid RecordId,
    DateTime Time,
    string Settings,
    string Status,
    string Summary,
    byte[] Mark,
    long Size,
    IReadOnlyList<RowChanges> Rows,
    IReadOnlyList<AuditRecord> Records)
{
    public const string Assignments =
        "revision = @next, updated = @time, settings = COALESCE(NULLIF(@settings, ''), settings), status = @status, " +
        "summary = COALESCE(NULLIF(@summary, ''), summary), state = @mark, size = @size";

    public const string Condition =
        "id = @id AND revision = @revision AND NOT EXISTS (SELECT 1 FROM audit_log WHERE audit_log.id = @record)";

    public Guid NextRevision { get; init; } = Guid.NewGuid();

    /// <summary>The parameters of <see cref="Assignments"/> and <see cref="Condition"/>.</summary>
    public (string Name, object Value)[] Values() =>
    [
        ("id", Id), ("revision", Revision), ("record", RecordId), ("next", NextRevision), ("time", Time),
        ("settings", Settings), ("status", Status), ("summary", Summary), ("mark", Mark), ("size", Size),
    ];
}
