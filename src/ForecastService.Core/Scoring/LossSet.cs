namespace ForecastService.Core.Scoring;

/// <summary>
/// The loss of each row of a forecast: one for a point forecast, and a pinball loss for each of a set of quantiles. Forecasts are laid
/// out [row, step], and a step's loss is the sum over its rows. A row that is NaN counts for nothing.
/// </summary>
internal sealed class LossSet
{
    private readonly Loss[] rows;

    public LossSet(Loss loss, IReadOnlyList<double> quantiles)
    {
        rows = quantiles.Count == 0 ? [loss] : [.. quantiles.Select(Loss.Quantile)];
        Middle = Array.IndexOf(rows, loss);
    }

    public int Count => rows.Length;

    /// <summary>The row that stands for the forecast.</summary>
    public int Middle { get; }

    public int Degree => rows[0].Degree;

    /// <summary>Whether a row belongs elsewhere than at the centre of the actuals.</summary>
    public bool IsLopsided => Count > 1 || rows[0].Level is not (null or 0.5);

    public Loss this[int row] => rows[row];

    public double Of(double actual, double[] forecast, int step)
    {
        double sum = 0;
        for (int row = 0, at = step; row < rows.Length; row++, at += forecast.Length / rows.Length)
            sum += double.IsNaN(forecast[at]) ? 0 : rows[row].Of(actual - forecast[at]);
        return sum;
    }

    /// <summary>The most that an error of this size can cost, if all rows have it.</summary>
    public double OfSize(double size)
    {
        double sum = 0;
        foreach (Loss row in rows)
            sum += Math.Max(row.Of(size), row.Of(-size));
        return sum;
    }

    public double Hold(double[] baseline, double[] served, int step, double tolerance)
    {
        double sum = 0;
        for (int row = 0, at = step; row < rows.Length; row++, at += served.Length / rows.Length)
            sum += served[at].Equals(baseline[at]) ? 0 : rows[row].Hold(served[at] - baseline[at], tolerance);
        return sum;
    }

    public double[] MiddleOf(double[] forecast) => Row(forecast, Middle);

    public double[] Row(double[] forecast, int row) =>
        Count == 1 ? forecast : forecast.AsSpan(row * (forecast.Length / Count), forecast.Length / Count).ToArray();

    /// <summary>All rows of a forecast, moved as far as its middle one has.</summary>
    public double[] Shifted(double[] forecast, double[] middle) => Count == 1
        ? middle
        : [.. forecast.Select((value, at) => value + (middle[at % middle.Length] - forecast[Middle * middle.Length + at % middle.Length]))];

    /// <summary>The forecast with each step's rows in ascending order; the same array if they are already.</summary>
    public double[] Sorted(double[] forecast)
    {
        double[] sorted = forecast;
        for (int step = 0, length = forecast.Length / Count; step < length && Count > 1; step++)
        {
            if (!Crosses(forecast, step))
                continue;
            sorted = ReferenceEquals(sorted, forecast) ? [.. forecast] : sorted;
            int[] places = [.. Enumerable.Range(0, Count).Select(row => row * length + step).Where(at => !double.IsNaN(forecast[at]))];
            foreach (var (at, value) in places.Zip(places.Select(at => forecast[at]).Order()))
                sorted[at] = value;
        }

        return sorted;
    }

    private bool Crosses(double[] forecast, int step)
    {
        double highest = double.NegativeInfinity;
        for (int at = step; at < forecast.Length; at += forecast.Length / Count)
        {
            if (forecast[at] < highest)
                return true;
            highest = double.MaxNumber(highest, forecast[at]);
        }

        return false;
    }
}
