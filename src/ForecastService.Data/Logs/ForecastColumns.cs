using System.Globalization;
using ForecastService.Core.Faults;
using ForecastService.Core.TimeSeries;
using ForecastService.Data.Numbers;
using ForecastService.Data.Tables;

namespace ForecastService.Data.Logs;

/// <summary>A table's columns of forecasts, and the variable and quantile that each cell of them belongs to.</summary>
internal sealed class ForecastColumns
{
    private readonly Table table;
    private readonly NumberColumn[] columns;
    private readonly NumberColumn? locked;
    private readonly int columnsPerForecast;

    /// <param name="columns">Each pair's forecast, or its quantiles side by side; then the rivals.</param>
    /// <param name="sideBySide">The levels of those quantiles.</param>
    public ForecastColumns(Table table, NumberColumn[] columns, double[]? sideBySide, Reading reading)
    {
        (this.table, this.columns) = (table, columns);
        locked = table.Locked?.AsNumbers(table.Rows);
        columnsPerForecast = sideBySide?.Length ?? 1;
        if (sideBySide is not null && table.Quantiles is not null)
            throw new InputException("--quantile", "Both the columns and the rows have quantiles.", "Name one column with --forecast.");

        // A column that never varies only says what the one forecast is.
        Levels = sideBySide ?? (table.Quantiles?.Levels is [_] && reading.Options.Quantile is null ? null : table.Quantiles?.Levels);
        if ((sideBySide ?? table.Quantiles?.Levels) is not { } levels)
            return;
        string written = string.Join(", ", levels.Select(level => level.ToString(CultureInfo.InvariantCulture)));
        reading.Detect("quantiles", written);
        if (Levels is null && levels is not [0.5])
            reading.Warn($"Every row has the quantile {written}, and was read as a point forecast. --quantile reads it as that quantile.");
    }

    /// <summary>Null for point forecasts.</summary>
    public double[]? Levels { get; }

    public int QuantileCount => Levels?.Length ?? 1;

    public NumberColumn[] Forecasts => columns;

    /// <summary>All whose values must be merged where rows repeat.</summary>
    public NumberColumn[] Columns => locked is null ? columns : [.. columns, locked];

    /// <summary>The forecasts and rivals of each series.</summary>
    public int PerSeries => columns.Length / columnsPerForecast;

    /// <summary>What a row forecasts, whatever its times: a quantile of a series.</summary>
    public int SubjectOf(int row) => table.IdOf(row) * QuantileCount + (table.Quantiles?[row] ?? 0);

    /// <summary>Makes one forecast of some rows. Its variables run over [id, forecast or rival].</summary>
    /// <param name="steps">For each row of the table, its step.</param>
    public IssuedForecast Place(IEnumerable<int> rows, int[] steps, int first, int length, int[] placeOfId)
    {
        // The series that an issue lacks share one row of gaps.
        double[] none = Gaps.Empty(QuantileCount * length);
        double[][] values = new double[placeOfId.Length * PerSeries][];
        Array.Fill(values, none);
        bool[]?[]? mask = locked is null ? null : new bool[values.Length][];
        foreach (int row in rows)
        {
            int series = placeOfId[table.IdOf(row)] * PerSeries, step = steps[row] - first, quantile = table.Quantiles?[row] ?? 0;
            for (int c = 0; c < columns.Length; c++)
            {
                ref double[] own = ref values[series + c / columnsPerForecast];
                own = own == none ? Gaps.Empty(none.Length) : own;
                if (columns[c].Numbers > 0)
                    own[(quantile + c % columnsPerForecast) * length + step] = columns[c].Values[row];
            }

            for (int v = series; locked?.Values[row] == 1 && v < series + PerSeries; v++)
                (mask![v] ??= new bool[length])[step] = true;
        }

        return new IssuedForecast(first, values) { QuantileCount = QuantileCount, Locked = mask };
    }
}
