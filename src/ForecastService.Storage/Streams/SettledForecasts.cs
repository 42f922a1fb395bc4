using System.Runtime.CompilerServices;
using ForecastService.Core.Adjustments;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Streams;
using ForecastService.Core.TimeSeries;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Databases;
using ForecastService.Storage.Memory;
using Microsoft.EntityFrameworkCore;

namespace ForecastService.Storage.Streams;

/// <summary>Puts a stream's latest forecasts together again from its settlements and its history in the audit log.</summary>
public sealed class SettledForecasts(Database database)
{
    private const int MostValues = 1_000_000, MostRecords = 10_000, EvidenceHorizons = 180, FirstPage = 12;

    /// <summary>The memory for a value: as it is read, in its group, and in its forecast.</summary>
    private const int BytesPerValue = 200;

    /// <summary>A forecast with fewer of its steps settled has lost its shape.</summary>
    private const double LeastShare = 0.75;

    /// <summary>By variable, the forecasts as they were served, in order of time.</summary>
    public async Task<Dictionary<string, List<PastForecast>>> EvidenceAsync(StreamInfo stream, CancellationToken cancellation)
    {
        var evidence = stream.Settings.Variables.ToDictionary(name => name, _ => new List<PastForecast>());
        foreach (Settled settled in await ReadAsync(stream, only: null, EvidenceSteps(stream.Settings), cancellation))
            evidence[stream.Settings.Variables[settled.Variable]].Add(new PastForecast(settled.Start, settled.Served, settled.Actuals));
        return evidence;
    }

    /// <summary>One variable's forecasts of the last so many steps, each with its actuals.</summary>
    public async Task<IEnumerable<(Forecast, double[][])>> LatestAsync(
        StreamInfo stream, int variable, int steps, CancellationToken cancellation) =>
        from settled in await ReadAsync(stream, variable, steps, cancellation)
        let names = new[] { stream.Settings.Variables[variable] }
        select (
            new Forecast(stream.Status.Grid!, settled.Start, names, [settled.Served], [settled.Baseline], [], []),
            new[] { settled.Actuals });

    /// <summary>The actuals of one variable of an audited forecast, as last reported; NaN where the log has none.</summary>
    public Task<double[]> ActualsAsync(AuditRecord issued, Forecast forecast, string variable, CancellationToken cancellation) =>
        database.ReadAsync(async (db, token) =>
        {
            double[] actuals = Gaps.Empty(forecast.Horizon);
            long passed = forecast.Start + forecast.Horizon + StreamSettings.DefaultExpiry(forecast.Horizon);
            IQueryable<AuditRecord> later = db.AuditLog.AsNoTracking().OfGeneration(issued.Generation ?? 1)
                .Where(record => record.Stream == issued.Stream)
                .Where(record => record.Kind + "" == AuditKinds.Settlement || record.Kind + "" == AuditKinds.Revision);
            await foreach (AuditRecord record in InPagesAsync(later, issued.Sequence, isForward: true, token))
            {
                int v = SettlementRecord.Variables(record).ToList().IndexOf(variable);
                SettlementRecord.Packed[] values = SettlementRecord.Values(record.Numbers);
                foreach (SettlementRecord.Packed value in values.Where(value => value.Variable == v))
                {
                    if (value.Start + value.Step - forecast.Start is >= 0 and var step && step < actuals.Length)
                        actuals[step] = value.Actual;
                }

                if (values[^1].Start + values[^1].Step > passed)
                    break;
            }

            return actuals;
        }, cancellation);

    /// <summary>How far back feedback is judged.</summary>
    internal static long EvidenceSteps(StreamSettings settings) => EvidenceHorizons * Math.Max(settings.Horizon, 6L);

    /// <summary>
    /// Reads in pages that grow, since PostgreSQL would send all the rest of a result that is left unread. Callers add empty text
    /// to the kind, which keeps the database on the stream's index.
    /// </summary>
    private static async IAsyncEnumerable<AuditRecord> InPagesAsync(
        IQueryable<AuditRecord> log, long from, bool isForward, [EnumeratorCancellation] CancellationToken cancellation)
    {
        for (int read = 0, asked = 0; read == asked && read < MostRecords;)
        {
            long cursor = from;
            int count = Math.Max(FirstPage, read / 2);
            asked += count;
            IQueryable<AuditRecord> page = isForward
                ? log.Where(record => record.Sequence > cursor).OrderBy(record => record.Sequence)
                : log.Where(record => record.Sequence < cursor).OrderByDescending(record => record.Sequence);
            await foreach (AuditRecord record in page.Take(count).AsAsyncEnumerable().WithCancellation(cancellation))
            {
                read++;
                from = record.Sequence;
                yield return record;
            }
        }
    }

    /// <param name="only">Null for all variables, and their history too.</param>
    /// <param name="steps">How far back to read.</param>
    private Task<List<Settled>> ReadAsync(StreamInfo stream, int? only, long steps, CancellationToken cancellation) =>
        database.ReadAsync(async (db, token) =>
        {
            List<SettlementRecord.Packed> values = [];
            IQueryable<AuditRecord> settlements = db.AuditLog.AsNoTracking().OfGeneration(stream.Generation)
                .Where(record => record.Stream == stream.Id)
                .Where(record => record.Kind + "" == AuditKinds.Settlement || (only == null && record.Kind + "" == AuditKinds.History));
            var places = stream.Settings.Variables.Index().ToDictionary(own => own.Item, own => own.Index);
            await foreach (AuditRecord record in InPagesAsync(settlements, long.MaxValue, isForward: false, token))
            {
                int before = values.Count;
                IReadOnlyList<string> names = record.Kind == AuditKinds.History ? stream.Settings.Variables : SettlementRecord.Variables(record);

                // A variable that was added since the stream was read is left out.
                values.AddRange(SettlementRecord.Values(record.Numbers)
                    .Select(value => value with { Variable = places.GetValueOrDefault(names[value.Variable], -1) })
                    .Where(value => value.Variable >= 0 && value.Variable == (only ?? value.Variable) && value.Step < stream.Settings.Horizon));
                MemoryBudget.Claim((long)BytesPerValue * (values.Count - before));
                if (values.Count >= MostValues || (values.Count > 0 && values[0].Start - values[^1].Start > steps))
                    break;
            }

            int horizon = stream.Settings.Horizon;
            var forecasts = values.GroupBy(value => (value.Start, value.Variable));
            return forecasts.Where(own => own.Count() >= LeastShare * horizon).OrderBy(own => own.Key.Start).Select(own =>
            {
                var settled =
                    new Settled(own.Key.Start, own.Key.Variable, Gaps.Empty(horizon), Gaps.Empty(horizon), Gaps.Empty(horizon));
                foreach (SettlementRecord.Packed value in own)
                {
                    settled.Baseline[value.Step] = value.Baseline;
                    settled.Served[value.Step] = value.Forecast;
                    settled.Actuals[value.Step] = value.Actual;
                }
                return settled;
            }).ToList();
        }, cancellation);

    private sealed record Settled(long Start, int Variable, double[] Baseline, double[] Served, double[] Actuals);
}
