using Microsoft.EntityFrameworkCore;

namespace ForecastService.Storage.Streams;

/// <summary>An open forecast as releases up to 0.2.0 kept it. Its stream's next call moves it into the pages.</summary>
[PrimaryKey(nameof(Stream), nameof(Start))]
public sealed record StoredOpenForecast(string Stream, long Start, byte[] State);
