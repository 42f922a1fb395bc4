using ForecastService.Inference.Forecasting;

namespace ForecastService.Api.Models;

/// <summary>
/// One version, ready to run. The cache and each request that uses it hold a share, and each disposes of its own;
/// the last to do so frees the graph, so a promotion never pulls it from under a request.
/// </summary>
internal sealed class LoadedModel(string name, int version, Forecaster forecaster) : IDisposable
{
    private int shares = 1;

    public string Name => name;

    public int Version => version;

    public Forecaster Forecaster => forecaster;

    public long LastUsed { get; set; }

    /// <returns>False if it has already been freed.</returns>
    public bool TryShare()
    {
        for (int seen = Volatile.Read(ref shares); seen > 0; seen = Volatile.Read(ref shares))
        {
            if (Interlocked.CompareExchange(ref shares, seen + 1, seen) == seen)
                return true;
        }

        return false;
    }

    public void Dispose()
    {
        if (Interlocked.Decrement(ref shares) == 0)
            forecaster.Dispose();
    }
}
