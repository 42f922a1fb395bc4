using ForecastService.Storage.Databases;

namespace ForecastService.Api.Hosting;

/// <summary>Work that is done at the start and then at intervals. A round that fails does not end it.</summary>
internal abstract class Chore(TimeSpan interval, TimeProvider clock, ILogger log) : BackgroundService
{
    protected ILogger Logger => log;

    protected abstract Task RunAsync(CancellationToken cancellation);

    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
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
                // Replica logs an outage once, for all.
            }
            catch (Exception fault) when (!stoppingToken.IsCancellationRequested)
            {
                log.Failed(GetType().Name, fault);
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }
}
