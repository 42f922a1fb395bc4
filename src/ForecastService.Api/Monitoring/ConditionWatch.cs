using System.Diagnostics.Metrics;
using ForecastService.Api.Hosting;
using ForecastService.Storage.Conditions;
using ForecastService.Storage.Databases;
using ForecastService.Storage.Memory;
using ForecastService.Storage.Streams;

namespace ForecastService.Api.Monitoring;

/// <summary>Reviews the streams that have changed or fallen silent, and gives the conditions that are on record as gauges.</summary>
internal sealed class ConditionWatch : PeriodicTask
{
    private const int MostAtOnce = 200;

    /// <summary>It rests so many times as long as it has worked, so that busy or wide streams make it slower to notice and no more costly.</summary>
    private const int Rest = 9;

    private static readonly TimeSpan Round = TimeSpan.FromMilliseconds(200), LongestRest = TimeSpan.FromSeconds(10);

    private readonly StreamStore streams;
    private readonly ConditionStore conditions;
    private readonly int most;
    private TimeSpan lastWork;
    private volatile List<(string Kind, int Count, List<string> Latest)> tallies = [];

    public ConditionWatch(
        StreamStore streams, ConditionStore conditions, IMeterFactory meters, ServiceSettings settings, TimeProvider clock, ILogger<ConditionWatch> log)
        : base(2 * settings.Refresh, clock, log)
    {
        (this.streams, this.conditions, most) = (streams, conditions, settings.MeteredStreams);
        Meter meter = meters.Create(TelemetrySetup.Name);
        meter.CreateObservableGauge(
            "forecast.conditions",
            () => tallies.Select(tally => new Measurement<int>(tally.Count, new KeyValuePair<string, object?>("condition", tally.Kind))),
            description: "How many streams have each condition.");
        meter.CreateObservableGauge(
            "forecast.stream.condition",
            () => tallies.SelectMany(tally => tally.Latest, (tally, id) => new Measurement<int>(1, new("condition", tally.Kind), new("stream", id))),
            description: "1 while a stream has a condition.");
    }

    protected override async Task RunAsync(CancellationToken cancellation)
    {
        long began = Clock.GetTimestamp();
        foreach (DueReview due in await conditions.DueAsync(MostAtOnce, cancellation))
        {
            await ReviewAsync(due, cancellation);
            if (Clock.GetElapsedTime(began) > Round)
                break;
        }

        tallies = await conditions.TallyAsync(most, cancellation);

        // One long round, such as the first, is no sign of load.
        TimeSpan work = Clock.GetElapsedTime(began), rest = new[] { Rest * work, Rest * lastWork, LongestRest }.Min();
        lastWork = work;
        await Task.Delay(rest, Clock, cancellation);
    }

    private async Task ReviewAsync(DueReview due, CancellationToken cancellation)
    {
        try
        {
            await conditions.ReviewAsync(due, await streams.GetAsync(due.Stream, cancellation), cancellation);
        }
        catch (Exception fault) when (fault is NotFoundException or MemoryRefusedException { IsBusy: true })
        {
            // It has just been deleted, or stays due.
        }
        catch (Exception fault) when (fault is not (DatabaseUnavailableException or OperationCanceledException))
        {
            // One stream that cannot be opened must not keep the others waiting.
            Logger.Failed($"The review of stream '{due.Stream}'", fault);
            await conditions.ReviewAsync(due, stream: null, cancellation);
        }
    }
}
