namespace ForecastService.Api.Hosting;

/// <summary>Keeps long work from starving forecasts: only so many of a kind run at once, and for only so long.</summary>
/// <param name="noun">What a refusal calls those that are running.</param>
/// <param name="setting">The name of that which gives <paramref name="count"/>.</param>
/// <param name="whenSlow">The remedy for work that takes too long.</param>
internal abstract class WorkSlots(int count, TimeSpan time, string noun, string setting, string whenSlow) : IDisposable
{
    /// <summary>A caller that has just left has not yet given its slot back.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly SemaphoreSlim free = new(count);

    /// <param name="work">Its token is cancelled when the caller leaves, or the time is up.</param>
    public async Task<T> RunAsync<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellation)
    {
        if (!await free.WaitAsync(Patience, cancellation))
        {
            throw new RefusedException(StatusCodes.Status503ServiceUnavailable, "",
                $"The service is busy with {Wording.Count(count, noun)}.", $"Try again in a moment, or raise {setting}.");
        }

        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(time);
        try
        {
            return await work(deadline.Token);
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            throw new RefusedException(
                StatusCodes.Status413PayloadTooLarge, "body", $"The file took more than {time.TotalSeconds} seconds.", whenSlow);
        }
        catch (InputException input) when (input.GetType() == typeof(InputException))
        {
            // A flag is a query parameter here.
            throw new InputException([.. input.Faults.Select(fault => fault with { Field = fault.Field.TrimStart('-') })]);
        }
        finally
        {
            free.Release();
        }
    }

    public void Dispose() => free.Dispose();
}
