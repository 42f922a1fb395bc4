using ForecastService.Core.Models;

namespace ForecastService.Core.TimeSeries;

/// <summary>The forecasts that somebody else made for a series of actuals.</summary>
/// <param name="Issued">The forecasts, each issued and starting later than the one before.</param>
/// <param name="Latest">[variable][row]: the latest forecast made for each row, or NaN. Of quantiles, it is the middle one.</param>
public sealed record OutsideForecasts(IReadOnlyList<IssuedForecast> Issued, IReadOnlyList<double[]> Latest)
{
    public const string GuessedStarts = "The file does not say where your forecasts start, so each step's correction sees only " +
        "the forecasts up to its own time. The gain may still be flattered: give --anchor, a time at which a forecast starts.";

    /// <summary>
    /// False where the starts are a guess. What looks like one forecast may then hold part of the next, which knew later actuals,
    /// so a step's correction must not see the steps after it.
    /// </summary>
    public bool StartsStated { get; init; } = true;

    /// <summary>The levels of each forecast's quantiles, ascending; null for point forecasts.</summary>
    public IReadOnlyList<double>? Quantiles { get; init; }

    /// <summary>Those of <see cref="Series.Totals"/>.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Totals { get; init; }

    /// <summary>The names of the other forecasts that come with them.</summary>
    public IReadOnlyList<string> Rivals => [.. Issued.Take(1).SelectMany(forecast => forecast.Rivals.Keys)];

    /// <summary>Cuts columns that hold one forecast a row into whole forecasts, which start every horizon from an anchor.</summary>
    public static OutsideForecasts FromRows(Series forecasts, int horizon, long anchor) =>
        FromRows(new IssuedForecast(0, forecasts.Values), horizon, anchor - forecasts.Start);

    /// <param name="columns">All the rows, as if they were one forecast.</param>
    /// <param name="anchor">A row at which a forecast starts, or would.</param>
    /// <param name="middle">The place of the quantile that stands for the forecast.</param>
    public static OutsideForecasts FromRows(IssuedForecast columns, int horizon, long anchor, int middle = 0)
    {
        List<IssuedForecast> issued = [];
        for (int row = (int)((anchor % horizon + horizon) % horizon); row + horizon <= columns.Length; row += horizon)
            issued.Add(columns.Slice(row, horizon));
        return new OutsideForecasts([.. issued.Where(HasValues)], columns.Quantile(middle).Values);
    }

    /// <summary>Takes forecasts that carry their own starts, cut or padded to one horizon.</summary>
    public static OutsideForecasts FromLog(IReadOnlyList<IssuedForecast> forecasts, int horizon, Series actuals, int middle = 0)
    {
        IssuedForecast[] issued = [.. forecasts.Select(forecast => forecast.Slice(0, horizon)).Where(HasValues)];

        double[][] latest = [.. actuals.Values.Select(_ => Gaps.Empty(actuals.Rows))];
        foreach (IssuedForecast forecast in issued)
        {
            for (int v = 0; v < latest.Length; v++)
            {
                for (int h = 0; h < horizon && forecast.Row + h < actuals.Rows; h++)
                {
                    if (!double.IsNaN(forecast.Values[v][middle * horizon + h]))
                        latest[v][forecast.Row + h] = forecast.Values[v][middle * horizon + h];
                }
            }
        }

        return new OutsideForecasts(issued, latest);
    }

    /// <summary>The one delay that a model or a stream takes for all of them: the stated one, or the median notice if that is more.</summary>
    public int UsualDelay(int stated)
    {
        int median = Issued.Select(forecast => forecast.Notice).Order().ElementAtOrDefault((Issued.Count - 1) / 2);
        return stated < 0 ? stated : Math.Max(stated, Math.Min(median, ModelLimits.Context));
    }

    /// <summary>The same forecasts for the chosen variables, in the chosen order.</summary>
    public OutsideForecasts Select(IReadOnlyList<int> variables) => this with
    {
        Issued = [.. Issued.Select(forecast => forecast.Select(variables))],
        Latest = [.. variables.Select(v => Latest[v])],
    };

    private static bool HasValues(IssuedForecast forecast) => forecast.Values.Any(values => values.Any(double.IsFinite));
}
