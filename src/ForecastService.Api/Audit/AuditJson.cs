using System.Text.Json;
using ForecastService.Api.Forecasts;
using ForecastService.Core.Forecasts;
using ForecastService.Storage.Audit;

namespace ForecastService.Api.Audit;

/// <summary>Audit records in the shapes of <see cref="AuditReply"/> and <see cref="AuditEntry"/>.</summary>
internal static class AuditJson
{
    public static void Write(Utf8JsonWriter json, AuditPage page, AuditFocus focus)
    {
        json.WriteStartObject();
        json.WriteStartArray("records");
        foreach (AuditRecord record in page.Records)
            Write(json, record, focus);
        json.WriteEndArray();
        json.WriteString("next", page.Next is { } next ? $"{next}" : null);
        json.WriteEndObject();
    }

    public static void Write(Utf8JsonWriter json, AuditRecord record, AuditFocus focus)
    {
        json.WriteStartObject();
        json.WriteNumber("sequence", record.Sequence);
        json.WriteString("id", record.Id);
        json.WriteString("time", record.Time);
        json.WriteString("kind", record.Kind);
        json.WriteString("model", record.Model);
        json.WritePropertyName("version");
        JsonSerializer.Serialize(json, record.Version);
        json.WriteString("stream", record.Stream);
        json.WritePropertyName("generation");
        JsonSerializer.Serialize(json, record.Stream is null ? null : (int?)(record.Generation ?? 1));
        json.WriteString("actor", record.Actor);
        json.WritePropertyName("detail");
        if (record.Kind == AuditKinds.Forecast)
            WriteForecast(json, record, focus);
        else if (SettlementRecord.Is(record))
            WriteSettlement(json, record, focus);
        else
            json.WriteRawValue(focus.Detail(record));
        json.WriteEndObject();
    }

    private static void WriteSettlement(Utf8JsonWriter json, AuditRecord record, AuditFocus focus)
    {
        int count = focus.IsNarrow ? focus.Settled(record).Count() : SettlementRecord.Count(record);
        JsonSerializer.Serialize(json, new { count, values = focus.Values ? focus.Settled(record) : null }, ReplyJson.Options);
    }

    private static void WriteForecast(Utf8JsonWriter json, AuditRecord record, AuditFocus focus)
    {
        Forecast forecast = focus.Forecast(record);
        if (focus.Values)
            new ServedForecast(record.Id, record.Model, record.Version, forecast).Write(json);
        else
            JsonSerializer.Serialize(
                json,
                new { start = forecast.TimeOf(0), firewall = new FirewallShare(forecast.Active), forecast.Warnings },
                ReplyJson.Options);
    }
}
