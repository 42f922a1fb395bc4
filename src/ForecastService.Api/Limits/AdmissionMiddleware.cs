using ForecastService.Api.Keys;
using Microsoft.AspNetCore.RateLimiting;

namespace ForecastService.Api.Limits;

/// <summary>Admits each request that needs a key. Probes and scrapes pass freely, since they matter most under overload.</summary>
internal sealed class AdmissionMiddleware(RequestDelegate next, Admission admission)
{
    public async Task InvokeAsync(HttpContext http)
    {
        using IDisposable? place = http.Features.Get<Caller>() is { } caller && http.GetEndpoint()?.Metadata.GetMetadata<DisableRateLimitingAttribute>() is null
            ? admission.Enter(caller)
            : null;
        await next(http);
    }
}
