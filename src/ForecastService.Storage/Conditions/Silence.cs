using ForecastService.Core.Calendars;
using ForecastService.Storage.Audit;
using ForecastService.Storage.Databases;
using ForecastService.Storage.Streams;
using Microsoft.EntityFrameworkCore;

namespace ForecastService.Storage.Conditions;

/// <summary>How long a stream may go without a forecast, going by the times that its forecasts are for.</summary>
internal static class Silence
{
    private static readonly TimeSpan Least = TimeSpan.FromSeconds(10), LongWeekend = TimeSpan.FromDays(4);
    private static readonly TimeSpan Week = TimeSpan.FromDays(7), Month = TimeSpan.FromDays(31);

    /// <summary>Before its first forecast, and for one that an earlier release served last, any call counts.</summary>
    public static DateTime LastHeard(StreamInfo stream) => stream.Status.LastForecast ?? stream.Updated;

    /// <param name="gapSeconds">If it is unknown, forecasts are expected each horizon, and at least each month or step.</param>
    public static DateTime BeginsAt(StreamInfo stream, double? gapSeconds)
    {
        TimeGrid grid = Frequencies.Parse(stream.Settings.Frequency, "frequency");
        double step = Seconds(grid, 0, 1) ?? Month.TotalSeconds;
        double gap = gapSeconds ?? Math.Min(step * stream.Settings.Horizon, Math.Max(step, Month.TotalSeconds));

        // Daily forecasts may leave out a weekend, and those of working hours a long one.
        double patience = Math.Max((gap < Week.TotalSeconds ? 3.5 : 1.5) * gap, (grid is BusinessGrid ? LongWeekend : Least).TotalSeconds);
        return LastHeard(stream).AddSeconds(Math.Min(patience, (DateTime.MaxValue - LastHeard(stream)).TotalSeconds / 2));
    }

    /// <summary>The shorter of the last two gaps between its forecasts' starts, so that one pause does not change it.</summary>
    public static async Task<double?> GapAsync(ForecastDb db, StreamInfo stream, CancellationToken cancellation)
    {
        if (stream.Status.Grid is not { } grid || grid is StepGrid)
            return null;

        // The empty text keeps the database on the stream's index, and off that of kinds.
        List<string> details = await db.AuditLog.Where(record => record.Stream == stream.Id && record.Kind + "" == AuditKinds.Forecast)
            .OfGeneration(stream.Generation).OrderByDescending(record => record.Sequence).Select(record => record.Detail)
            .Take(3).ToListAsync(cancellation);
        long[] starts = [.. details.Select(detail => StoredJson.Read<Started>(detail).Start).Distinct().Order()];
        return starts.Zip(starts.Skip(1), (from, to) => Seconds(grid, from, to)).Where(gap => gap > 0).Min();
    }

    private static double? Seconds(TimeGrid grid, long from, long to) =>
        (grid.WallClock(to)?.InUtc() - grid.WallClock(from)?.InUtc())?.TotalSeconds;

    private sealed record Started(long Start);
}
