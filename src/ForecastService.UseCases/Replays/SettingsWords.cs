using ForecastService.Core.Correction;
using static ForecastService.Core.Faults.Wording;

namespace ForecastService.UseCases.Replays;

/// <summary>What a replay was run with, for a report that is read long after.</summary>
internal static class SettingsWords
{
    private const int MostEntries = 4;

    public static string Of(ReplayPlan plan)
    {
        var (settings, replay) = (plan.Settings, plan.Replay);
        string?[] parts =
        [
            $"Forecasts from {replay.Series.TimeOf(plan.Rows.From)} to {replay.Series.TimeOf(replay.Windows[^1])}",
            Listed("actuals in", [.. plan.Pairs.Select(pair => pair.Actual)]),
            Listed("forecasts in", [.. plan.Pairs.Select(pair => pair.Forecast).Where(name => name != "*")]),
            $"horizon {Count(settings.Horizon, "step")} of {settings.Frequency}",
            $"delay {Count(settings.Delay, "step")}",
            settings.Quantiles.Count > 0 ? Count(settings.Quantiles.Count, "quantile") : $"loss {settings.Loss.Name}",
            $"tolerance {Percent(settings.Tolerance)}",
            plan.Model is null ? null : "from a trained model",
            replay.LiveFrom == 0 ? null : $"earlier forecasts as history, {(replay.Credit ? "with" : "without")} credit",
            Keyed("cap", settings.Cap, cap => cap.ToString()),
            Keyed("at least", settings.Limits?.Min, Number),
            Keyed("at most", settings.Limits?.Max, Number),
            replay.Outside?.Issued.Any(forecast => forecast.Locked is not null) == true ? "some values locked" : null,
            Listed("rivals", settings.Rivals),
            Listed("known inputs", settings.Known),
            settings.Holidays is null ? null : $"holidays {settings.Holidays.Source}",
            settings.Totals is null ? null : Count(settings.Totals.Count, "total"),
            settings.TimeZone is null ? null : $"time zone {settings.TimeZone}",
        ];
        return $"{string.Join("; ", parts.OfType<string>())}.";
    }

    private static string? Listed(string what, IReadOnlyList<string> names) => names.Count == 0 ? null : $"{what} {List(names)}";

    private static string? Keyed<T>(string what, IReadOnlyDictionary<string, T>? values, Func<T, string> format) => values switch
    {
        null or { Count: 0 } => null,
        { Count: > MostEntries } => $"{what} set for {Count(values.Count, "variable")}",
        _ => $"{what} {string.Join(", ", values.Select(own => format(own.Value) + (own.Key == StatedLimits.All ? "" : $" for '{own.Key}'")))}",
    };
}
