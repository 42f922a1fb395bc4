using ForecastService.Api.Hosting;
using ForecastService.UseCases.Replays;

namespace ForecastService.Api.Replays;

/// <summary>
/// Keeps replays and histories from starving forecasts: only so many run at once, for only so long, and none on a thread that
/// serves requests.
/// </summary>
internal sealed class ReplaySlots(ServiceSettings settings)
    : WorkSlots(settings.Replays, settings.ReplayTime, "other replay", "Limits:Replays", $"{Instead} Limits:ReplaySeconds.")
{
    private const string Instead = "Take less of it with 'from', run 'forecast replay', or raise";

    /// <summary>Runs work that computes for long on a thread of its own.</summary>
    public static Task<T> AsideAsync<T>(Func<T> work, CancellationToken cancellation) =>
        Task.Factory.StartNew(work, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>Refuses a file that is past the limits, and claims the memory to play it.</summary>
    public ReplayPlan Admit(ReplayPlan plan)
    {
        if (plan.Values > settings.ReplayValues)
        {
            throw new RefusedException(
                StatusCodes.Status413PayloadTooLarge,
                "body",
                $"The file has {plan.Values} forecasts × variables × steps; the most is {settings.ReplayValues}.",
                $"{Instead} Limits:ReplayValues.");
        }

        RequestMemory.ClaimForReplay(plan);
        return plan;
    }
}
