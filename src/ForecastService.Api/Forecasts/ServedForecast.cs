using System.Text.Json;
using ForecastService.Core.Forecasts;
using ForecastService.Inference.Forecasting;

namespace ForecastService.Api.Forecasts;

/// <param name="Id">The id of its audit record.</param>
/// <param name="Model">Null for a stream without a model.</param>
/// <param name="Forecast">It has reasons only if the reply is to show them.</param>
public sealed record ServedForecast(Guid Id, string? Model, int? Version, Forecast Forecast)
{
    /// <summary>The memory for one value's reasons: a few parts and a sentence, as numbers and then as text in a buffer that doubles.</summary>
    internal const int ReasonBytes = 600;

    internal void Write(Utf8JsonWriter json) => ForecastJson.Write(json, Id.ToString(), Model, Version, Forecast, withReasons: true);
}

/// <summary>What one request of a batch came to: one of the two is set.</summary>
internal sealed record ForecastOutcome(ServedForecast? Reply, Problem? Problem);
