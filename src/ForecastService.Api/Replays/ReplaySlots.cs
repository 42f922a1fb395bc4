using ForecastService.Api.Hosting;
using ForecastService.UseCases.Replays;

namespace ForecastService.Api.Replays;

/// <summary>
/// Keeps replays and histories from starving forecasts: only so many run at once, for only so long, and none on a thread that
/// serves requests.
/// </summary>
internal sealed class ReplaySlots(ServiceSettings settings) : IDisposable
{
    /// <summary>A caller that has just left has not yet given its slot back.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly SemaphoreSlim free = new(settings.Replays);

    /// <summary>Runs work that computes for long on a thread of its own.</summary>
    public static Task<T> AsideAsync<T>(Func<T> work, CancellationToken cancellation) =>
        Task.Factory.StartNew(work, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <param name="work">Its token is cancelled when the caller leaves, or the time is up.</param>
    public async Task<T> RunAsync<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellation)
    {
        if (!await free.WaitAsync(Patience, cancellation))
        {
            throw new RefusedException(StatusCodes.Status503ServiceUnavailable, "",
                $"The service is busy with {Wording.Count(settings.Replays, "other replay")}.",
                "Try again in a moment, or raise Limits:Replays.");
        }

        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(settings.ReplayTime);
        try
        {
            return await work(deadline.Token);
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            throw TooLarge($"The file took more than {settings.ReplayTime.TotalSeconds} seconds.", "Limits:ReplaySeconds");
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

    /// <summary>Refuses a file that is past the limits, and claims the memory to play it.</summary>
    public ReplayPlan Admit(ReplayPlan plan)
    {
        if (plan.Values > settings.ReplayValues)
        {
            throw TooLarge(
                $"The file has {plan.Values} forecasts × variables × steps; the most is {settings.ReplayValues}.", "Limits:ReplayValues");
        }

        RequestMemory.ClaimForReplay(plan);
        return plan;
    }

    public void Dispose() => free.Dispose();

    private static RefusedException TooLarge(string problem, string setting) => new(
        StatusCodes.Status413PayloadTooLarge, "body", problem, $"Take less of it with 'from', run 'forecast replay', or raise {setting}.");
}
