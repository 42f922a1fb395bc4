using ForecastService.Core.Calendars;
using ForecastService.Core.Correction;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams.Requests;

namespace ForecastService.Core.Streams.Pipeline;

/// <summary>The forecast that a stream serves.</summary>
internal static class ServedForecasts
{
    public static Forecast Of(StreamState stream, TimeGrid shown, RequestedForecast request, List<VariableDraft> drafts, List<string> warnings)
    {
        LossSet losses = stream.Shape.Losses;
        Forecast forecast = Of(
            stream, shown, request.Start, [.. drafts.Select(draft => draft.Request)], [.. drafts.Select(draft => draft.Trace.Values)], warnings);
        return forecast with
        {
            Intervals = StreamIntervals.Set(stream, drafts, request.Levels, request.Length, warnings),
            Shadow = drafts.Exists(draft => draft.Shadow is not null)
                ? [.. drafts.Select(draft => losses.MiddleOf(draft.Shadow ?? draft.Baseline))]
                : null,
            Reasons = [.. drafts.Select(draft => draft.Input?.Shared is { } own
                ? draft.Trace.Reasons with { RecentError = own.RecentError, RecentSteps = own.RecentSteps, IsByPhase = own.IsByPhase }
                : draft.Trace.Reasons)],
        };
    }

    /// <summary>The forecast of a call that was set aside.</summary>
    public static Forecast Unchanged(StreamState stream, TimeGrid shown, RequestedForecast request, List<string> warnings) =>
        Of(stream, shown, request.Start, request.Variables, [.. request.Variables.Select(own => own.Baseline)], warnings) with
        {
            Reasons = [.. request.Variables.Select(_ => Reasons.None)],
        };

    private static Forecast Of(StreamState stream, TimeGrid shown, long start, VariableRequest[] given, double[][] served, List<string> warnings)
    {
        var (settings, losses) = (stream.Shape.Settings, stream.Shape.Losses);
        QuantileForecast Row(int row, double level) =>
            new(level, [.. served.Select(values => losses.Row(values, row))], [.. given.Select(own => losses.Row(own.Baseline, row))]);
        QuantileForecast[] quantiles = [.. settings.Quantiles.Select((level, row) => Row(row, level))];
        QuantileForecast middle = quantiles.Length > 0 ? quantiles[losses.Middle] : Row(0, 0);
        return new Forecast(
            shown, start, [.. given.Select(own => settings.Variables[own.Variable])], middle.Values, middle.Baseline, [], warnings)
        {
            Quantiles = quantiles,
        };
    }
}
