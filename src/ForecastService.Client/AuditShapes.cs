using System.Text.Json;

namespace ForecastService.Client;

/// <summary>Which audit records to read.</summary>
public sealed record AuditSearch
{
    public string? Model { get; init; }

    public string? Stream { get; init; }

    /// <summary>Such as "forecast" and "settlement".</summary>
    public IReadOnlyList<string>? Kinds { get; init; }

    /// <summary>The earliest time of writing.</summary>
    public DateTimeOffset? From { get; init; }

    /// <summary>The first time of writing to leave out.</summary>
    public DateTimeOffset? To { get; init; }

    /// <summary>Only the records about this variable, and of each only its values.</summary>
    public string? Variable { get; init; }

    /// <summary>Only forecasts and settlements for a time, a day, a step's number, or "FROM/TO".</summary>
    public string? For { get; init; }

    public bool Reasons { get; init; }

    public bool OldestFirst { get; init; }

    /// <summary>The <see cref="AuditEntries.Next"/> of the page before.</summary>
    public string? Cursor { get; init; }

    /// <summary>Up to 1000.</summary>
    public int? Limit { get; init; }
}

public sealed record AuditEntries
{
    public required IReadOnlyList<AuditEntry> Records { get; init; }

    /// <summary>The cursor of the next page; null on the last. A search may give an empty page before its last.</summary>
    public string? Next { get; init; }
}

public sealed record AuditEntry
{
    public long Sequence { get; init; }

    public required string Id { get; init; }

    public DateTime Time { get; init; }

    public required string Kind { get; init; }

    public string? Model { get; init; }

    public int? Version { get; init; }

    public string? Stream { get; init; }

    public int? Generation { get; init; }

    /// <summary>The id of the caller's key.</summary>
    public string? Actor { get; init; }

    /// <summary>What happened; its fields depend on the kind.</summary>
    public JsonElement Detail { get; init; }

    /// <summary>The reply that was served; null unless it is the record of a forecast.</summary>
    public ForecastReply? AsForecast() => Kind == "forecast" ? Detail.Deserialize<ForecastReply>(RestChannel.Json) : null;
}
