using ForecastService.Core.Faults;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;

namespace ForecastService.UseCases.Replays;

/// <summary>A log's last forecast, corrected by a stream that has had the others as its history.</summary>
/// <param name="Forecasts">With their actuals, [variable][step], where the log has any.</param>
/// <param name="History">What a stream would have made of the earlier forecasts; null if none of them has met an actual.</param>
public sealed record LatestCycle(
    IReadOnlyList<(Forecast Forecast, double[][] Actuals)> Forecasts, DetailedScore? History, IReadOnlyList<string> Warnings)
{
    /// <summary>The plan with only its last forecast live, unless the options have said which are.</summary>
    public static ReplayPlan Live(ReplayPlan plan, ReplayOptions options) =>
        options.LiveFrom is null ? plan.LiveFrom(plan.Replay.Windows[^1]) : plan;

    /// <summary>The forecasts before the live ones, as a replay of their own; null if there is none.</summary>
    public static ReplayPlan? HistoryOf(ReplayPlan live) =>
        live.Replay.Windows.Where(row => row < live.Replay.LiveFrom).ToArray() is [_, ..] earlier
            ? live with { Replay = live.Replay with { Windows = earlier, LiveFrom = 0 } }
            : null;

    /// <param name="observe">Sees each forecast of the history's own replay.</param>
    public static LatestCycle Correct(ReplayPlan live, Action<Forecast, double[][]>? observe, CancellationToken cancellation)
    {
        List<(Forecast, double[][])> forecasts = [];
        string[] warnings = live.PlayLive(
            new ForecastStream(live.Settings), (forecast, actuals) => forecasts.Add((forecast, actuals)), cancellation);
        return forecasts.Count == 0
            ? throw NothingToRead()
            : new(forecasts, HistoryOf(live)?.TryScore(observe, "the history", cancellation), warnings);
    }

    /// <summary>What was changed, in a sentence.</summary>
    public static string Describe(IReadOnlyList<Forecast> forecasts)
    {
        var values = forecasts.SelectMany(each => each.Quantiles is [] ? [new(0.5, each.Values, each.Baseline)] : each.Quantiles)
            .SelectMany(each => each.Baseline.Zip(each.Values))
            .SelectMany(variable => variable.First.Zip(variable.Second)).Where(value => !double.IsNaN(value.First)).ToList();
        string which = forecasts.Count == 1 ? "the forecast" : Wording.Count(forecasts.Count, "forecast");
        return $"Corrected {values.Count(value => value.First != value.Second)} of {Wording.Count(values.Count, "value")} " +
            $"in {which} from {forecasts[0].TimeOf(0)}.{(forecasts[0].Shadow is null ? "" : " The stream is paused.")}";
    }

    internal static InputException NothingToRead() =>
        new("file", "The last forecast has no actuals before it for the model to read.", "Add the latest actuals.");
}
