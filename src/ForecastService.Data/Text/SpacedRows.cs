using ForecastService.Data.Formats;
using ForecastService.Data.Times;

namespace ForecastService.Data.Text;

/// <summary>Rows of text that is divided by spaces, or not at all.</summary>
internal sealed class SpacedRows(TextReader text, Spacing spacing) : RowReader
{
    private readonly List<Range> cells = [];
    private string line = "";

    public override bool Read()
    {
        if (text.ReadLine() is not { } next)
            return false;

        line = next.Trim();
        cells.Clear();
        for (int start = 0; start < line.Length;)
        {
            int end = EndOfCell(start);
            if (spacing == Spacing.OutsideTimes && cells.Count > 0 && ContinuesTime(start..end))
                cells[^1] = cells[^1].Start..end;
            else
                cells.Add(start..end);
            start = line.Length - line.AsSpan(end).TrimStart().Length;
        }

        Count = cells.Count;
        Line++;
        return true;
    }

    public override void Dispose() => text.Dispose();

    protected override ReadOnlySpan<char> Cell(int column) => DelimitedRows.Unquote(line.AsSpan(cells[column]));

    private int EndOfCell(int start)
    {
        if (spacing == Spacing.None)
            return line.Length;

        int from = line[start] == '"' ? Math.Max(start, line.IndexOf('"', start + 1)) : start;
        int length = spacing == Spacing.Wide ? line.AsSpan(from).IndexOf("  ") : line.AsSpan(from).IndexOfAny(' ', '\t');
        return length < 0 ? line.Length : from + length;
    }

    private bool ContinuesTime(Range cell) =>
        (line.AsSpan(cell).Contains(':') || line.AsSpan(cell) is "AM" or "PM" or "UTC")
        && TimeText.TryParse(line.AsSpan(cells[^1].Start..cell.End), out _);
}
