using ForecastService.Storage.Keys;

namespace ForecastService.Storage.Audit;

/// <summary>Which records to read. Every filter that is set must hold.</summary>
public sealed record AuditQuery
{
    public const int AllGenerations = 0;

    /// <summary>A record is within it by its stream, or else by its model.</summary>
    public Scope Scope { get; init; } = Scope.All;

    public string? Model { get; init; }

    public string? Stream { get; init; }

    /// <summary>Which of the streams that have had that id: null for the latest, or <see cref="AllGenerations"/>.</summary>
    public int? Generation { get; init; }

    /// <summary>Empty for every kind.</summary>
    public IReadOnlyList<string> Kinds { get; init; } = [];

    /// <summary>Inclusive.</summary>
    public DateTime? From { get; init; }

    /// <summary>Exclusive.</summary>
    public DateTime? To { get; init; }

    /// <summary>A test that the database cannot make. A page then also ends, perhaps empty, once it has looked far enough.</summary>
    public Func<AuditRecord, bool>? Keeps { get; init; }

    public bool OldestFirst { get; init; }

    /// <summary>The <see cref="AuditPage.Next"/> of the page before.</summary>
    public long? Cursor { get; init; }

    public int Limit { get; init; } = 100;
}

/// <param name="Next">Null on the last page.</param>
public sealed record AuditPage(IReadOnlyList<AuditRecord> Records, long? Next);
