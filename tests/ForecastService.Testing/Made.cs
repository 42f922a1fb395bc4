using ForecastService.Core.Calendars;
using ForecastService.Core.TimeSeries;
using MathNet.Numerics.Distributions;

namespace ForecastService.Testing;

/// <summary>Generated series for tests.</summary>
public static class Made
{
    /// <summary>A Monday.</summary>
    public const string First = "2024-01-01T00:00:00";

    public static TimeGrid Hours { get; } = TimeGrid.Through("PT1H", First, "time");

    public static long Start { get; } = Hours.Locate(First, "time");

    public static double Gauss(this Random random) => Normal.Sample(random, 0, 1);

    /// <summary>Hourly variables named a, b, c…</summary>
    public static Series Hourly(params double[][] values) => new(Hours, Start, [.. values.Select((_, v) => $"{(char)('a' + v)}")], values);

    public static double[] Column(int rows, Func<int, double> value) => [.. Enumerable.Range(0, rows).Select(value)];

    /// <summary>A daily wave about 100, with noise.</summary>
    public static double[] Wave(int rows, int seed, double noise = 2)
    {
        var random = new Random(seed);
        return Column(rows, t => 100 + 20 * double.SinPi((t + 3 * seed) / 12.0) + noise * random.Gauss());
    }

    /// <summary>The five-variable system of Baccalá and Sameshima, which CALAS's appendix uses.</summary>
    public static Series FiveVariables(int rows)
    {
        var random = new Random(1);
        double[][] x = [.. Enumerable.Range(0, 5).Select(_ => new double[rows])];
        double r = Math.Sqrt(2);
        for (int n = 2; n < rows; n++)
        {
            x[0][n] = 0.95 * r * x[0][n - 1] - 0.9025 * x[0][n - 2] + random.Gauss();
            x[1][n] = -0.5 * x[0][n - 1] + random.Gauss();
            x[2][n] = 0.4 * x[1][n - 2] + random.Gauss();
            x[3][n] = -0.5 * x[2][n - 1] + 0.25 * r * (x[3][n - 1] + x[4][n - 1]) + random.Gauss();
            x[4][n] = 0.25 * r * (x[4][n - 1] - x[3][n - 1]) + random.Gauss();
        }
        return new Series(new StepGrid(), 0, ["a", "b", "c", "d", "e"], x);
    }

    public static string ToCsv(this Series series) => string.Concat(Enumerable.Range(0, series.Rows)
        .Select(row => string.Join(',', series.Values.Select(values => double.IsNaN(values[row]) ? "" : FormattableString.Invariant($"{values[row]}")).Prepend(series.TimeOf(row))))
        .Prepend(string.Join(',', series.Names.Prepend("time"))).Select(line => line + '\n'));
}
