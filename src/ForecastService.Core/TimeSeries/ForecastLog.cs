using ForecastService.Core.Faults;

namespace ForecastService.Core.TimeSeries;

/// <summary>Somebody else's forecasts as a file has them, before they are cut to a horizon.</summary>
/// <param name="Forecasts">One for each time of issue, oldest first; or, if the file has no such times, all its rows as one.</param>
public sealed record ForecastLog(Series Actuals, IReadOnlyList<IssuedForecast> Forecasts, bool HasIssueTimes)
{
    /// <summary>The steps of the longest forecast; null without times of issue.</summary>
    public int? Horizon => HasIssueTimes ? Forecasts.Max(forecast => forecast.Length) : null;

    /// <summary>The levels of each forecast's quantiles, ascending; null for point forecasts.</summary>
    public IReadOnlyList<double>? Quantiles { get; init; }

    /// <summary>The place of the quantile nearest the median.</summary>
    public int Middle => Quantiles?.Index().MinBy(level => Math.Abs(level.Item - 0.5)).Index ?? 0;

    /// <summary>A warning, if a horizon leaves out the ends of forecasts.</summary>
    public string[] LeftOutBy(int horizon) => Horizon > horizon
        ? [$"The forecasts have up to {Horizon} steps. Those after the first {horizon} were left out."]
        : [];

    /// <param name="anchor">For a file without times of issue: a row at which a forecast starts, or would.</param>
    public OutsideForecasts Cut(int horizon, long anchor)
    {
        OutsideForecasts cut = HasIssueTimes
            ? OutsideForecasts.FromLog(Forecasts, horizon, Actuals, Middle)
            : OutsideForecasts.FromRows(Forecasts[0], horizon, anchor, Middle);
        return cut with { Quantiles = Quantiles, Totals = Actuals.Totals };
    }

    /// <summary>For a caller that takes plain point forecasts, and would otherwise pass over the rest in silence.</summary>
    /// <param name="taker">Such as "A trained model".</param>
    public void RefuseAllButPoints(string taker)
    {
        Actuals.RefuseTotals(taker);
        if (Quantiles is not null)
        {
            throw new InputException(
                "--quantile", $"{taker} does not correct sets of quantiles.", "Keep the rows of one quantile, or name its column alone.");
        }

        if (Forecasts.Any(forecast => forecast.Locked is not null))
            throw new InputException("--locked", $"{taker} does not keep locked values.", "Leave out --locked.");
    }
}
