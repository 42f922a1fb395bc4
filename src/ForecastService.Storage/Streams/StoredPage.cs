using Microsoft.EntityFrameworkCore;

namespace ForecastService.Storage.Streams;

/// <summary>A row of a stream's <see cref="Core.Streams.State.StreamArchive"/>.</summary>
[PrimaryKey(nameof(Stream), nameof(Page))]
public sealed record StoredPage(string Stream, long Page, byte[] Bytes);
