using ForecastService.Core.Calendars;

namespace ForecastService.Core.TimeSeries;

/// <summary>Named variables on one time grid, oldest value first. NaN is a gap.</summary>
/// <param name="Start">The grid position of the first row.</param>
/// <param name="Values">[variable][row]; every variable has the same number of rows.</param>
public sealed record Series(TimeGrid Grid, long Start, IReadOnlyList<string> Names, IReadOnlyList<double[]> Values)
{
    public int Rows => Values[0].Length;

    public string TimeOf(int row) => Grid.Format(Start + row);
}
