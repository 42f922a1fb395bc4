using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using ForecastService.Api.Streams;
using ForecastService.Core.Forecasts;
using ForecastService.Storage.Audit;

namespace ForecastService.Api.Audit;

/// <summary>What a reader of the audit log asks about: which records concern it, and what of each is shown.</summary>
/// <param name="Variable">Null for all.</param>
/// <param name="Times">The times that were forecast; null for all.</param>
/// <param name="Values">Whether to show the numbers of forecasts and settlements.</param>
internal sealed record AuditFocus(string? Variable, ForecastTimes? Times, bool Values, bool Reasons)
{
    public bool IsNarrow => Variable is not null || Times is not null;

    public bool Concerns(AuditRecord record)
    {
        if (record.Kind == AuditKinds.Forecast)
        {
            var (variables, times) = ForecastRecord.Subject(record);
            return (Variable is null || variables.Contains(Variable)) && times.Any(Holds);
        }

        return SettlementRecord.Is(record) ? Settled(record).Any() : Times is null && Mentions(JsonNode.Parse(record.Detail));
    }

    public bool Holds(string time) => Times?.Holds(time) ?? true;

    public Forecast Forecast(AuditRecord record)
    {
        Forecast forecast = ForecastRecord.Unpack(record, Reasons);
        return Variable is null ? forecast : forecast.Only(forecast.Variables.ToList().IndexOf(Variable));
    }

    public IEnumerable<SettledValue> Settled(AuditRecord record) =>
        SettlementRecord.Unpack(record).Where(value => (Variable is null || value.Variable == Variable) && Holds(value.Time));

    /// <summary>The detail of any other record. Of a list of variables, only the one that is asked about stays; and without values, the start of a long one.</summary>
    public string Detail(AuditRecord record)
    {
        if ((Variable is null && Values) || JsonNode.Parse(record.Detail) is not JsonObject detail || detail["variables"] is not JsonArray variables)
            return record.Detail;
        if (Variable is not null)
        {
            variables.RemoveAll(variable => !Mentions(variable));
        }
        else if (variables.Count > VariablePage.MostUnpaged)
        {
            detail["variableCount"] = variables.Count;
            variables.RemoveRange(VariablePage.UsualLimit, variables.Count - VariablePage.UsualLimit);
        }

        return detail.ToJsonString(ReplyJson.Options);
    }

    private bool Mentions(JsonNode? node) => node switch
    {
        JsonObject fields => fields.Any(field =>
            field.Key is "variable" or "variables" or "name" or "add" or "retire" or "relearn" or "settings" && Mentions(field.Value)),
        JsonArray items => items.Any(Mentions),
        _ => node?.GetValueKind() == JsonValueKind.String && (string?)node == Variable,
    };
}

/// <summary>A span of the times that are forecast. Ends without an offset are read on each stream's own clock.</summary>
internal sealed record ForecastTimes(ForecastTimes.Moment From, ForecastTimes.Moment To)
{
    public const string Forms = "a time such as 2024-03-01T12:00, a day, a step's number, or FROM/TO";

    /// <returns>Null if the text is none of the <see cref="Forms"/>.</returns>
    public static ForecastTimes? Parse(string text) => Array.ConvertAll(text.Split('/'), Moment.Parse) switch
    {
        [{ } only] => new(only, only with { Clock = only.Clock + (only.IsStep || text.Contains('T') ? 1 : TimeSpan.TicksPerDay) }),
        [{ } from, { } to] when from.IsStep == to.IsStep => new(from, to),
        _ => null,
    };

    public bool Holds(string time) => Moment.Parse(time) is { } moment && moment.IsStep == From.IsStep
        && !moment.IsBefore(From) && moment.IsBefore(To);

    /// <param name="Clock">The ticks that its clock shows, or a step's number.</param>
    internal readonly record struct Moment(long Clock, TimeSpan? Offset, bool IsStep)
    {
        public static Moment? Parse(string text) =>
            long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long step) ? new(step, null, true)
            : QueryFields.ParseClock(text) is not { } time ? null
            : new(time.Ticks, text.AsSpan("yyyy-MM-dd".Length).ContainsAny("Z+-") ? time.Offset : null, false);

        public bool IsBefore(Moment other) => Clock - ((Offset - other.Offset)?.Ticks ?? 0) < other.Clock;
    }
}
