using System.Globalization;
using System.Text.Json;
using ForecastService.Core.Calendars;
using ForecastService.Core.Correction;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Intervals;

namespace ForecastService.Inference.Forecasting;

/// <summary>The forecast reply, as the service and <c>predict --json</c> both write it.</summary>
public static class ForecastJson
{
    /// <param name="model">Null for a stream without a model.</param>
    /// <param name="version">Null outside the service, where bundles have no versions.</param>
    public static void Write(Utf8JsonWriter json, string id, string? model, int? version, Forecast forecast, bool withReasons = false)
    {
        json.WriteStartObject();
        json.WriteString("id", id);
        json.WriteString("model", model);
        if (version is { } number)
            json.WriteNumber("version", number);
        else
            json.WriteNull("version");

        WriteTimes(json, "times", forecast);
        WriteResult(json, forecast);
        withReasons &= forecast.Reasons is not null;
        if (forecast.Quantiles.Count > 0)
            WriteQuantiles(json, forecast, withReasons);
        if (forecast.Shadow is not null)
            WriteValues(json, "shadow", forecast.Variables, forecast.Shadow);
        if (withReasons && forecast.Quantiles.Count == 0)
            WriteReasons(json, forecast, quantile: 0);
        json.WriteEndObject();
    }

    public static string NameOf(QuantileForecast quantile) => quantile.Level.ToString(CultureInfo.InvariantCulture);

    /// <summary>The properties from <c>forecast</c> to <c>warnings</c>.</summary>
    public static void WriteResult(Utf8JsonWriter json, Forecast forecast)
    {
        WriteValues(json, "forecast", forecast.Variables, forecast.Values);
        WriteValues(json, "baseline", forecast.Variables, forecast.Baseline);
        json.WriteStartObject("intervals");
        foreach (Interval interval in forecast.Intervals)
        {
            json.WriteStartObject(Levels.Name(interval.Level));
            WriteValues(json, "lower", forecast.Variables, interval.Lower);
            WriteValues(json, "upper", forecast.Variables, interval.Upper);
            json.WriteEndObject();
        }

        json.WriteEndObject();
        json.WriteStartObject("firewall");
        json.WriteNumber("active", forecast.Active);
        json.WriteEndObject();
        json.WriteStartArray("warnings");
        foreach (string warning in forecast.Warnings)
            json.WriteStringValue(warning);
        json.WriteEndArray();
    }

    /// <summary>An object of arrays by name, with null for a gap.</summary>
    public static void WriteValues(Utf8JsonWriter json, string property, IEnumerable<string> names, IEnumerable<double[]> values)
    {
        json.WriteStartObject(property);
        foreach (var (name, series) in names.Zip(values))
        {
            json.WritePropertyName(name);
            json.WriteNumbers(series);
        }

        json.WriteEndObject();
    }

    public static void WriteTimes(Utf8JsonWriter json, string property, Forecast forecast)
    {
        json.WriteStartArray(property);
        for (int step = 0; step < forecast.Horizon; step++)
        {
            if (forecast.Grid is StepGrid)
                json.WriteNumberValue(forecast.Start + step);
            else
                json.WriteStringValue(forecast.TimeOf(step));
        }

        json.WriteEndArray();
    }

    private static void WriteQuantiles(Utf8JsonWriter json, Forecast forecast, bool withReasons)
    {
        json.WriteStartObject("quantiles");
        foreach (var (index, quantile) in forecast.Quantiles.Index())
        {
            json.WriteStartObject(NameOf(quantile));
            WriteValues(json, "forecast", forecast.Variables, quantile.Values);
            WriteValues(json, "baseline", forecast.Variables, quantile.Baseline);
            if (withReasons)
                WriteReasons(json, forecast, index);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    private static void WriteReasons(Utf8JsonWriter json, Forecast forecast, int quantile)
    {
        json.WriteStartObject("reasons");
        for (int v = 0; v < forecast.Variables.Count; v++)
        {
            var parts = ReasonWords.Parts(forecast, v, quantile).ToArray();
            json.WriteStartObject(forecast.Variables[v]);
            WriteValues(json, "by", parts.Select(part => part.Name), parts.Select(part => part.Change));
            json.WriteStartArray("reason");
            for (int step = 0; step < forecast.Horizon; step++)
                json.WriteStringValue(ReasonWords.Sentence(forecast, v, step, quantile));
            json.WriteEndArray();
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }
}
