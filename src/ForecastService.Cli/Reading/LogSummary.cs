using ForecastService.Core.Faults;
using ForecastService.Core.TimeSeries;
using ForecastService.Data;

namespace ForecastService.Cli.Reading;

/// <summary>What a log with times of issue holds. Leads are in steps from the issue.</summary>
/// <param name="Delay">The steps that usually lie between the issue and the first step.</param>
/// <param name="Options">The options that name its columns.</param>
internal sealed record LogSummary(int Forecasts, int Horizon, int Delay, int FirstLead, int LastLead, string Options)
{
    public static LogSummary? Of(ForecastLog log, ColumnSurvey named)
    {
        if (log.Horizon is not int horizon)
            return null;
        OutsideForecasts outside = log.Cut(horizon, 0);
        outside = outside with { Issued = [.. outside.Issued.Select(forecast => forecast.Quantile(log.Middle))] };
        return new LogSummary(
            outside.Issued.Count,
            horizon,
            outside.UsualDelay(0),
            outside.Issued.Min(forecast => forecast.Lead + forecast.Values.Min(values => Gaps.FirstKnown(values))) ?? 0,
            outside.Issued.Max(forecast => forecast.Lead + forecast.Values.Max(Gaps.EndOfKnown) - 1) ?? 0,
            named.InOptions());
    }

    public string Describe() =>
        $"A log of {Wording.Count(Forecasts, "forecast")} of up to {Wording.Count(Horizon, "step")}, "
        + $"at leads {FirstLead} to {LastLead}, read with: {Options}";
}
