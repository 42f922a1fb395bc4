using ForecastService.Core.Faults;

namespace ForecastService.Storage.Memory;

/// <summary>The replica cannot hold what was asked of it: status 413, or 503 if it could once other requests are done.</summary>
public sealed class MemoryRefusedException(long needed, long available, bool isBusy, string? remedy = null) : Exception(
    $"This needs about {(needed >> 20) + 1} MiB of memory, and this replica has {available >> 20} MiB " +
    (isBusy ? "free just now." : "for requests.")), IRefusal
{
    public bool IsBusy => isBusy;

    public Fault Fault => new(
        "memory",
        Message,
        remedy ?? (isBusy ? "Try again in a moment." : "Send less at once, use smaller streams or models, or give the replica more memory."));
}
