using ForecastService.Core.Calendars;
using ForecastService.Core.Streams;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Testing;

/// <summary>Generated hourly actuals of 'load' and 'temp', and forecasts of them that are off by a bias.</summary>
public static class BiasedForecaster
{
    public const int Horizon = 6;

    public static StreamSettings Settings { get; } = new() { Variables = ["load", "temp"], Horizon = Horizon, Frequency = "PT1H" };

    /// <param name="flipAt">The forecast from which the bias has the other sign.</param>
    public static Replay Replay(int forecasts, int flipAt = int.MaxValue)
    {
        const string First = "2024-01-01T00:00:00";
        var random = new Random(7);
        var grid = TimeGrid.Through("PT1H", First, "time");
        int rows = forecasts * Horizon;
        double[][] Columns(Func<int, double> departure) =>
            [.. Settings.Variables.Select((_, v) => Enumerable.Range(0, rows).Select(t => 100.5 * (v + 1) + 20 * double.SinPi(t / 12.0) + departure(t)).ToArray())];

        var actuals = new Series(grid, grid.Locate(First, "time"), Settings.Variables, Columns(_ => 4 * (random.NextDouble() - 0.5)));
        var outside = OutsideForecasts.FromRows(actuals with { Values = Columns(t => t / Horizon < flipAt ? -5 : 5) }, Horizon, actuals.Start);
        return new Replay(actuals, outside, [.. outside.Issued.Select(forecast => forecast.Row)], rows, Delay: 0, Context: 0, Levels: [80]);
    }
}
