using ForecastService.Storage.Databases;

namespace ForecastService.Api.Hosting;

/// <summary>Work that is done at the start and then at intervals. A round that fails does not end it.</summary>
internal abstract class PeriodicTask(TimeSpan interval, TimeProvider clock, ILogger log) : BackgroundService
{
    protected ILogger Logger => log;

    protected TimeProvider Clock => clock;

    protected abstract Task RunAsync(CancellationToken cancellation);

    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // A host whose start has failed takes a cancellation for a crash, and would log it above the real reason.
        try
        {
            await RepeatAsync(stoppingToken);
        }
        catch (Exception) when (stoppingToken.IsCancellationRequested)
        {
        }
    }

    private async Task RepeatAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(interval, clock);
        do
        {
            try
            {
                await RunAsync(stoppingToken);
            }
            catch (DatabaseUnavailableException)
            {
                // ReplicaRefresh logs an outage once, for all.
            }
            catch (Exception fault) when (!stoppingToken.IsCancellationRequested)
            {
                log.Failed(GetType().Name, fault);
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }
}
