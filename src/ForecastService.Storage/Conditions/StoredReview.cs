using Microsoft.EntityFrameworkCore;

namespace ForecastService.Storage.Conditions;

/// <summary>The last look at a stream. Another is due once the stream has changed, or would have fallen silent.</summary>
/// <param name="Revision">The stream's at the time.</param>
/// <param name="GapSeconds">The usual time between its forecasts; null until there have been two.</param>
/// <param name="SilentAt">Null once it is silent.</param>
[PrimaryKey(nameof(Stream))]
public sealed record StoredReview(string Stream, Guid Revision, DateTime Time, double? GapSeconds, DateTime? SilentAt);
