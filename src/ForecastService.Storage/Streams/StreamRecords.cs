using ForecastService.Core.Streams;
using ForecastService.Storage.Audit;

namespace ForecastService.Storage.Streams;

/// <summary>The audit records of what one call did to a stream, apart from its forecast.</summary>
internal static class StreamRecords
{
    /// <summary>In a wider stream, firewalls that open or close for the same reason share one record.</summary>
    private const int FewVariables = 1_000;

    public static IEnumerable<AuditRecord> Of(StreamUpdate update, ForecastStream stream, AuditOrigin origin)
    {
        IReadOnlyList<string> names = stream.Settings.Variables;

        // The values that one call settles may be of forecasts from several versions; each forecast's record has its own.
        foreach (var values in update.Settlements.GroupBy(value => value.Kind))
            yield return SettlementRecord.Pack(values.Key, values, stream.Grid!, names, origin with { Version = null });

        var changes = update.Budget
            .Select(own => new { Name = names[own.Variable], own.Change.Held, own.Change.Released, own.Change.Earned, own.Change.Forfeited })
            .ToList();
        if (changes.Count > 0)
            yield return AuditRecord.Of(AuditKinds.Budget, origin, new { variables = changes });

        foreach (var events in update.Events.GroupBy(own => names.Count > FewVariables ? own with { Variable = "" } : own))
        {
            var (variable, start, state, reason) =
                (events.Key.Variable, stream.Grid!.Format(events.Key.Start), events.Key.IsOpen ? "open" : "closed", events.Key.Reason);
            yield return variable is ""
                ? AuditRecord.Of(AuditKinds.Firewall, origin, new { variables = events.Select(own => own.Variable), start, state, reason })
                : AuditRecord.Of(AuditKinds.Firewall, origin, new { variable, start, state, reason });
        }
    }
}
