namespace ForecastService.Core.TimeSeries;

/// <summary>The forecasts that somebody else made for a series of actuals.</summary>
/// <param name="Issued">The forecasts, earliest first.</param>
/// <param name="Latest">[variable][row]: the latest forecast made for each row, or NaN.</param>
public sealed record OutsideForecasts(IReadOnlyList<IssuedForecast> Issued, IReadOnlyList<double[]> Latest)
{
    /// <summary>The forecasts of a file, which has either one a row or forecasts with their cutoffs.</summary>
    public static OutsideForecasts Of(Series actuals, Series? rows, IReadOnlyList<IssuedForecast>? issued, int horizon, long anchor) =>
        rows is null ? FromCutoffs(issued ?? [], horizon, actuals) : FromRows(rows with { Start = actuals.Start }, horizon, anchor);

    /// <summary>Cuts columns that hold one forecast a row into whole forecasts, which start every horizon from an anchor.</summary>
    public static OutsideForecasts FromRows(Series forecasts, int horizon, long anchor)
    {
        List<IssuedForecast> issued = [];
        int first = (int)(((anchor - forecasts.Start) % horizon + horizon) % horizon);
        for (int row = first; row + horizon <= forecasts.Rows; row += horizon)
            issued.Add(new IssuedForecast(row, [.. forecasts.Values.Select(values => values[row..(row + horizon)])]));
        return new OutsideForecasts([.. issued.Where(HasValues)], forecasts.Values);
    }

    /// <summary>Takes forecasts that carry their own starts, cut or padded to one horizon.</summary>
    public static OutsideForecasts FromCutoffs(IReadOnlyList<IssuedForecast> forecasts, int horizon, Series actuals)
    {
        IssuedForecast[] issued = [.. forecasts
            .Select(forecast => forecast with { Values = [.. forecast.Values.Select(values => Gaps.Slice(values, 0, horizon))] })
            .Where(HasValues)];
        double[][] latest = [.. actuals.Values.Select(_ => Gaps.Empty(actuals.Rows))];
        foreach (IssuedForecast forecast in issued)
        {
            for (int v = 0; v < latest.Length; v++)
            {
                for (int h = 0; h < horizon && forecast.Row + h < actuals.Rows; h++)
                {
                    if (!double.IsNaN(forecast.Values[v][h]))
                        latest[v][forecast.Row + h] = forecast.Values[v][h];
                }
            }
        }

        return new OutsideForecasts(issued, latest);
    }

    /// <summary>The same forecasts for the chosen variables, in the chosen order.</summary>
    public OutsideForecasts Select(IReadOnlyList<int> variables) => new(
        [.. Issued.Select(forecast => forecast with { Values = [.. variables.Select(v => forecast.Values[v])] })],
        [.. variables.Select(v => Latest[v])]);

    private static bool HasValues(IssuedForecast forecast) => forecast.Values.Any(values => values.Any(double.IsFinite));
}
