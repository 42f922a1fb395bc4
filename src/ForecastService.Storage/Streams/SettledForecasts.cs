using ForecastService.Core.Adjustments;
using ForecastService.Core.TimeSeries;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Databases;
using Microsoft.EntityFrameworkCore;

namespace ForecastService.Storage.Streams;

/// <summary>Puts a stream's latest forecasts together again from its settlements in the audit log.</summary>
internal static class SettledForecasts
{
    private const int MostValues = 1_000_000, MostHorizons = 180;

    /// <summary>A forecast with fewer of its steps settled has lost its shape.</summary>
    private const double LeastShare = 0.75;

    public static async Task<Dictionary<string, List<PastForecast>>> ReadAsync(ForecastDb db, StreamInfo stream, CancellationToken cancellation)
    {
        int horizon = stream.Settings.Horizon;
        List<SettlementRecord.Packed> values = [];
        IQueryable<byte[]?> newestFirst = db.AuditLog.Where(record => record.Stream == stream.Id && record.Kind == AuditKinds.Settlement)
            .OrderByDescending(record => record.Sequence).Select(record => record.Numbers).Take(10_000);
        await foreach (byte[]? numbers in newestFirst.AsAsyncEnumerable().WithCancellation(cancellation))
        {
            values.AddRange(SettlementRecord.Values(numbers));
            if (values.Count >= MostValues || values[0].Start - values[^1].Start > (long)MostHorizons * Math.Max(horizon, 6))
                break;
        }

        var evidence = stream.Settings.Variables.ToDictionary(name => name, _ => new List<PastForecast>());
        foreach (var steps in values.GroupBy(value => (value.Start, value.Variable)).Where(steps => steps.Count() >= LeastShare * horizon).OrderBy(steps => steps.Key.Start))
        {
            var past = new PastForecast(steps.Key.Start, Gaps.Empty(horizon), Gaps.Empty(horizon));
            foreach (SettlementRecord.Packed value in steps)
                (past.Forecast[value.Step], past.Actuals[value.Step]) = (value.Forecast, value.Actual);
            evidence[stream.Settings.Variables[steps.Key.Variable]].Add(past);
        }
        return evidence;
    }
}
