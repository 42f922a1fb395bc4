using System.Diagnostics.Metrics;
using System.Net;
using System.Text;
using ForecastService.Api.Hosting;
using ForecastService.Storage.Conditions;
using Polly;
using Polly.Retry;
using Polly.Timeout;

namespace ForecastService.Api.Monitoring;

/// <summary>Posts each notice to <c>Alerts:Webhook</c>. That address is a secret, so no log line has it.</summary>
internal sealed class Webhook(
    NoticeQueue queue, ServiceSettings settings, IMeterFactory meters, TimeProvider clock, ILogger<Webhook> log)
    : PeriodicTask(settings.Refresh, clock, log)
{
    /// <summary>A notice is taken for longer than its attempts may last, so no two replicas post it at once.</summary>
    private static readonly TimeSpan Attempt = TimeSpan.FromSeconds(10), AllAttempts = TimeSpan.FromSeconds(45), Taken = TimeSpan.FromMinutes(1);

    private static readonly TimeSpan GivenUpAfter = TimeSpan.FromDays(1);

    private readonly HttpClient http = new(new SocketsHttpHandler { AllowAutoRedirect = false, PooledConnectionLifetime = TimeSpan.FromMinutes(2) });

    private readonly ResiliencePipeline<Answer> resilience = new ResiliencePipelineBuilder<Answer> { TimeProvider = clock }
        .AddTimeout(AllAttempts)
        .AddRetry(new RetryStrategyOptions<Answer>
        {
            MaxRetryAttempts = 5,
            Delay = TimeSpan.FromMilliseconds(500),
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            DelayGenerator = attempt => ValueTask.FromResult(attempt.Outcome.Result?.RetryAfter),
            ShouldHandle = new PredicateBuilder<Answer>().HandleResult(answer => answer.MayPass).Handle<Exception>(IsUnanswered),
        })
        .AddTimeout(Attempt)
        .Build();

    private readonly Counter<long> failures = meters.Create(TelemetrySetup.Name)
        .CreateCounter<long>("forecast.webhook.failures", description: "The times that the webhook has not taken a notice, after all retries.");

    public override void Dispose()
    {
        base.Dispose();
        http.Dispose();
    }

    protected override async Task RunAsync(CancellationToken cancellation)
    {
        failures.Add(0);
        while (await queue.TakeAsync(Taken, cancellation) is var (sequence, notice))
        {
            Answer answer = await PostAsync(NoticeMessage.Of(notice), cancellation);
            if (answer.Status is not (>= HttpStatusCode.OK and < HttpStatusCode.MultipleChoices))
            {
                bool waits = answer.MayPass && Clock.GetUtcNow() - notice.Time < GivenUpAfter;
                failures.Add(1);
                Logger.WebhookFailed(
                    answer.Status is { } status ? $"answered {(int)status}" : "did not answer", notice.Stream, waits ? "will be tried again" : "is dropped");
                if (waits)
                    return;
            }

            // Even at a shutdown, or another replica would post it again.
            await queue.RemoveAsync(sequence, CancellationToken.None);
        }
    }

    private static bool IsUnanswered(Exception fault) => fault is HttpRequestException or TimeoutRejectedException;

    private async Task<Answer> PostAsync(string message, CancellationToken cancellation)
    {
        try
        {
            return await resilience.ExecuteAsync(
                async token =>
                {
                    using var request = new HttpRequestMessage(HttpMethod.Post, settings.Webhook);
                    request.Content = new StringContent(message, Encoding.UTF8, "application/json");
                    using HttpResponseMessage response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, token);
                    return new Answer(response.StatusCode, response.Headers.RetryAfter?.Delta);
                },
                cancellation);
        }
        catch (Exception fault) when (IsUnanswered(fault))
        {
            return new Answer(null, null);
        }
    }

    /// <param name="Status">Null if none came.</param>
    private sealed record Answer(HttpStatusCode? Status, TimeSpan? RetryAfter)
    {
        /// <summary>Whether it is a failure that may pass by itself.</summary>
        public bool MayPass => Status is null or HttpStatusCode.RequestTimeout or HttpStatusCode.TooManyRequests or >= HttpStatusCode.InternalServerError;
    }
}
