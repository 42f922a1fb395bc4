using ForecastService.Api.Audit;
using ForecastService.Core.Correction;
using ForecastService.Core.Forecasts;
using ForecastService.Storage.Audit;

namespace ForecastService.Api.Dashboard;

/// <param name="Quantile">Null in a point forecast.</param>
internal sealed record ForecastRow(string Variable, string Time, double? Quantile, double Baseline, double Served, string Reason);

/// <param name="Time">When it was served.</param>
internal sealed record ForecastOrigin(string? Stream, string? Model, DateTime Time, string Start, bool IsReplaced);

/// <summary>One page of an audited forecast's values, which may be too many to send to a browser.</summary>
/// <param name="Count">How many match the search.</param>
/// <param name="Warnings">Those that were served with it.</param>
internal sealed record ForecastRows(
    ForecastOrigin About, IReadOnlyList<ForecastRow> Rows, int Count, int Variables, IReadOnlyList<string> Warnings)
{
    private const int PageSize = 25;

    /// <param name="search">Text that the variable's name or the time holds.</param>
    public static async Task<ForecastRows> ReadAsync(string id, string? search, string? order, string? skip, HttpContext http, AuditLog log)
    {
        var (by, first) = QueryFields.Read(query =>
            (query.Choice("order", order, "change", "share", "name", "time"), (int)(query.Whole("skip", skip, 0, int.MaxValue) ?? 0)));
        AuditRecord record = await AuditRoutes.FindAsync(id, http, log);
        Forecast forecast = Unpack(record, withReasons: true);
        IReadOnlyList<QuantileForecast> sets = forecast.Quantiles.Count > 0 ? forecast.Quantiles : [new(0, forecast.Values, forecast.Baseline)];
        string[] times = [.. Enumerable.Range(0, forecast.Horizon).Select(forecast.TimeOf)];
        bool Holds(string text) => text.Contains(search ?? "", StringComparison.OrdinalIgnoreCase);
        bool[] isWanted = [.. times.Select(time => Holds(time.Replace('T', ' ')))];

        List<(int V, int H, int Q)> found =
        [
            .. from v in Enumerable.Range(0, forecast.Variables.Count)
               from h in Enumerable.Range(0, forecast.Horizon)
               where isWanted[h] || Holds(forecast.Variables[v])
               from q in Enumerable.Range(0, sets.Count)
               where !double.IsNaN(sets[q].Baseline[v][h])
               select (v, h, q),
        ];
        double Baseline((int V, int H, int Q) at) => sets[at.Q].Baseline[at.V][at.H];
        double Change((int V, int H, int Q) at) => Math.Abs(sets[at.Q].Values[at.V][at.H] - Baseline(at));
        IEnumerable<(int V, int H, int Q)> ordered = by switch
        {
            "name" => found.OrderBy(at => forecast.Variables[at.V], StringComparer.OrdinalIgnoreCase),
            "time" => found.OrderBy(at => at.H),
            "share" => found.OrderByDescending(at => Change(at) / Math.Abs(Baseline(at))),
            _ => found.OrderByDescending(Change),
        };
        bool isReplaced = record.Stream is not null && (await ReplacedStart.ReadAsync(record.Stream, record.Sequence, http, log))
            .Any(own => own.Generation == (record.Generation ?? 1) && own.Start == times[0]);
        return new ForecastRows(
            new ForecastOrigin(record.Stream, record.Model, record.Time, times[0], isReplaced),
            [.. ordered.Skip(first).Take(PageSize).Select(at => new ForecastRow(
                forecast.Variables[at.V],
                times[at.H],
                forecast.Quantiles.Count > 0 ? sets[at.Q].Level : null,
                Baseline(at),
                sets[at.Q].Values[at.V][at.H],
                ReasonWords.Sentence(forecast, at.V, at.H, at.Q)))],
            found.Count,
            forecast.Variables.Count,
            forecast.Warnings);
    }

    /// <exception cref="InputException">The record is no forecast's.</exception>
    public static Forecast Unpack(AuditRecord record, bool withReasons = false) => record.Kind == AuditKinds.Forecast
        ? ForecastRecord.Unpack(record, withReasons)
        : throw new InputException("id", $"The record is of the kind '{record.Kind}'.", "Give the id of a forecast.");
}
