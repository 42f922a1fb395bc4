namespace ForecastService.Storage.Databases;

/// <summary>One lock for each key, within this process. A key that nobody holds or waits for takes no memory.</summary>
public sealed class KeyedLock<TKey>
    where TKey : notnull
{
    private readonly Dictionary<TKey, (SemaphoreSlim Gate, int Users)> gates = [];

    public async Task<T> RunAsync<T>(TKey key, Func<Task<T>> work, CancellationToken cancellation)
    {
        SemaphoreSlim gate = Count(key, +1);
        try
        {
            await gate.WaitAsync(cancellation);
            try
            {
                return await work();
            }
            finally
            {
                gate.Release();
            }
        }
        finally
        {
            Count(key, -1);
        }
    }

    private SemaphoreSlim Count(TKey key, int change)
    {
        lock (gates)
        {
            var (gate, users) = gates.TryGetValue(key, out var entry) ? entry : (new SemaphoreSlim(1), 0);
            if (users + change == 0)
                gates.Remove(key);
            else
                gates[key] = (gate, users + change);
            return gate;
        }
    }
}
