using ForecastService.Core.Faults;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.TimeSeries;
using ForecastService.Data.Numbers;

namespace ForecastService.Data.Logs;

/// <summary>The rows whose forecasts are to be served unchanged.</summary>
internal sealed class LockedColumn(string name, Reading reading)
{
    private readonly List<int> rows = [];

    public void Add(ReadOnlySpan<char> cell, int row, long line)
    {
        double? truth = cell switch
        {
            [] or "n" or "N" => 0,
            "x" or "X" or "y" or "Y" or "locked" or "Locked" => 1,
            _ => KnownWords.Truth(cell) ?? (NumberText.TryParsePlain(cell, out double number) ? number : null),
        };
        if (truth == 1)
        {
            rows.Add(row);
        }
        else if (truth != 0 && !MissingValues.Usual.IsWord(cell))
        {
            throw new InputException(
                "--locked",
                $"{new Example(cell.ToString(), line, reading.Name)}, in {Quoting.Quote(name)}, is neither yes nor no.",
                "Write true, yes, x or 1 where a forecast is locked, and false, no, 0 or nothing elsewhere.");
        }
    }

    /// <summary>1 where a row is locked and a gap elsewhere, so that rows which are merged are locked if any is.</summary>
    public NumberColumn AsNumbers(int count)
    {
        double[] values = Gaps.Empty(count);
        foreach (int row in rows.Where(row => row < count))
            values[row] = 1;
        var column = new NumberColumn(name, MissingValues.Usual, reading);
        column.Replace(values);
        return column;
    }
}
