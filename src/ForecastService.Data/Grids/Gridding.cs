using ForecastService.Core.TimeSeries;
using ForecastService.Data.Numbers;
using ForecastService.Data.Tables;

namespace ForecastService.Data.Grids;

/// <summary>Moves a table's columns onto the time grid: one variable for each column and id.</summary>
internal static class Gridding
{
    /// <summary>
    /// The names of the variables, id by id. Ids go in alphabetical order, so that the order of rows does not matter.
    /// </summary>
    public static (string[] Names, int[] PlaceOfId) Name(Table table, IReadOnlyList<NumberColumn> columns, Reading reading)
    {
        if (table.Ids is null)
            return ([.. columns.Select(column => column.Name)], [0]);

        string[] ids = table.Ids.Names(reading);
        string[] sorted = [.. ids.Order(StringComparer.Ordinal)];
        ReadLimits.CheckSeries((long)ids.Length * columns.Count, reading.Name);
        return (
            [.. sorted.SelectMany(id => columns.Select(column => NameOf(id, column, columns.Count)))],
            Array.ConvertAll(ids, id => Array.BinarySearch(sorted, id, StringComparer.Ordinal)));
    }

    public static string NameOf(string id, NumberColumn column, int columns) => columns == 1 ? id : $"{id}/{column.Name}";

    /// <summary>Empties the columns as it goes, so that a large file is not held twice.</summary>
    /// <param name="rows">For each row of the table, its step; -1 to leave it out.</param>
    public static Series Build(
        Table table, RowPositions positions, int[] rows, IReadOnlyList<NumberColumn> columns, Reading reading)
    {
        (string[] names, int[] placeOfId) = Name(table, columns, reading);
        reading.Limits.CheckCells((double)names.Length * positions.Length, reading.Name);
        bool isInPlace = table.Ids is null && rows.Length == positions.Length && IsIdentity(rows);

        double[][] values = new double[names.Length][];
        for (int c = 0; c < columns.Count; c++)
        {
            double[] column = columns[c].Release();
            if (isInPlace && column.Length == rows.Length)
            {
                values[c] = column;
                continue;
            }

            double[][] byId = Array.ConvertAll(placeOfId, place => values[place * columns.Count + c] = Gaps(positions.Length));
            for (int row = 0; row < Math.Min(rows.Length, column.Length); row++)
            {
                if (rows[row] >= 0)
                    byId[table.IdOf(row)][rows[row]] = column[row];
            }
        }

        var series = new Series(positions.Grid, positions.Start, names, values);
        AbsentRows.FillOrWarn(series, table, rows, placeOfId, reading);
        return series;
    }

    public static double[] Gaps(int length)
    {
        double[] values = GC.AllocateUninitializedArray<double>(length);
        Array.Fill(values, double.NaN);
        return values;
    }

    private static bool IsIdentity(int[] rows)
    {
        int row = 0;
        while (row < rows.Length && rows[row] == row)
            row++;
        return row == rows.Length;
    }
}
