using ForecastService.Core.Faults;
using ForecastService.Core.Forecasts;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.TimeSeries;

namespace ForecastService.UseCases.Ahead;

/// <summary>Runs <c>ahead</c> as it would have run at earlier times, on the rows before each alone.</summary>
internal static class RollingOrigins
{
    private const int FewestRows = 6;

    public static TrackRecord Run(
        Series series, AheadOptions options, ModelChoices choices, Func<Series, Outlook> forecastFrom, Action<string>? progress)
    {
        int[] origins = Origins(series, options, choices);
        Series whole = SummedSeries.Of(series);
        var actuals = whole.Names.Zip(whole.Values).ToDictionary();
        List<ScoredForecast> scored = [];
        foreach (var (index, origin) in origins.Index())
        {
            progress?.Invoke($"origin {index + 1} of {origins.Length}, {series.TimeOf(origin - 1)}");
            Outlook outlook = forecastFrom(series with { Values = [.. series.Values.Select(values => values[..origin])] });

            // A series that had ended by then is forecast from an earlier time, beside others that had gone on.
            scored.AddRange(outlook.Forecasts.Where(forecast => forecast.Start == series.Start + origin)
                .Select(forecast => Score(forecast, actuals[forecast.Variables[0]], origin, choices.Season, options.Cumulative)));
        }

        return TrackRecord.Of([.. origins.Select(origin => series.TimeOf(origin - 1))], scored, whole, options.Horizon);
    }

    /// <summary>A series with a value wherever any of these has one.</summary>
    public static double[] AnyValue(Series series) =>
        [.. Enumerable.Range(0, series.Rows).Select(row => series.Values.Any(values => !double.IsNaN(values[row])) ? 0 : double.NaN)];

    /// <summary>The rows at which forecasts start, oldest first. The last has a whole horizon of actuals after it.</summary>
    private static int[] Origins(Series series, AheadOptions options, ModelChoices choices)
    {
        int end = FutureRows.First(series, choices.Targets, options.Horizon);
        int[] afterValues = [.. AnyValue(series).Take(end).Index().Where(row => !double.IsNaN(row.Item)).Select(row => row.Index + 1)];
        int[] possible = [.. afterValues.Skip(FewestRows - 1).SkipLast(options.Horizon).Reverse().Where((_, i) => i % options.Every == 0)];
        return possible.Length >= options.Backtest
            ? [.. possible.Take(options.Backtest).Reverse()]
            : throw new InputException(
                "--backtest",
                $"The file has room for {Wording.Count(possible.Length, "origin")}, each with {FewestRows} rows before it " +
                $"and {options.Horizon} after; --backtest is {options.Backtest}.",
                "Ask for fewer, or for a shorter horizon.");
    }

    private static ScoredForecast Score(Forecast forecast, double[] values, int origin, int season, bool isCumulative)
    {
        double[] past = values[..origin];
        double last = Array.FindLast(past, double.IsFinite);
        double SameTimeBefore(int row)
        {
            while (row >= origin || (row >= 0 && double.IsNaN(past[row])))
                row -= season;
            return row < 0 ? last : past[row];
        }

        double[] BySteps(Func<int, double> at)
        {
            double[] steps = [.. Enumerable.Range(0, forecast.Horizon).Select(step => at(origin + (int)(OpenSteps.PositionOf(forecast, step) - forecast.Start)))];
            return isCumulative ? ForecastEdits.RunningSum(steps) : steps;
        }

        double[] Changes(int lag) => [.. past.Skip(lag).Zip(past, (a, b) => Math.Abs(a - b)).Where(double.IsFinite)];
        return new ScoredForecast(
            forecast,
            BySteps(row => row < values.Length ? values[row] : double.NaN),
            BySteps(_ => last),
            BySteps(SameTimeBefore),
            (Changes(season) is [_, ..] seasonal ? seasonal : Changes(1)).DefaultIfEmpty().Average());
    }
}
