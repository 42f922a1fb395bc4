using Microsoft.EntityFrameworkCore;

namespace ForecastService.Storage.Streams;

/// <summary>A forecast whose actuals may still come. It is written once, and removed when they no longer can.</summary>
[PrimaryKey(nameof(Stream), nameof(Start))]
public sealed record StoredOpenForecast(string Stream, long Start, byte[] State);
