using System.Collections;

namespace ForecastService.Data.Numbers;

/// <summary>What the numbers of one column say about its decimal mark, and which of them wait on the answer.</summary>
internal sealed class MarkEvidence
{
    private const int ManyNumbers = 10;

    private int open;
    private bool hasSmallWholeNumber;

    public bool SawPoint { get; private set; }

    public bool SawComma { get; private set; }

    /// <summary>By row, the numbers like <c>1.234</c>.</summary>
    public BitArray OpenPoints { get; } = new(0);

    public BitArray OpenCommas { get; } = new(0);

    public (string Text, long Line)? FirstOpen { get; private set; }

    /// <summary>Whole numbers below a thousand beside many with three digits after the mark, and never one or two.</summary>
    public bool SuggestsThousands => hasSmallWholeNumber && open >= ManyNumbers;

    public void SeePlain(ReadOnlySpan<char> cell, double value, int row, long line)
    {
        if (NumberText.HasOpenPoint(cell))
            See(Mark.OpenPoint, cell, row, line);
        else if (SawPoint)
            return;
        else if (cell.Contains('.'))
            SawPoint = true;
        else
            hasSmallWholeNumber |= Math.Abs(value) is >= 100 and < 1000;
    }

    public void See(Mark mark, ReadOnlySpan<char> cell, int row, long line)
    {
        SawPoint |= mark == Mark.Point;
        SawComma |= mark == Mark.Comma;
        if (mark is not (Mark.OpenPoint or Mark.OpenComma))
            return;

        BitArray rows = mark == Mark.OpenPoint ? OpenPoints : OpenCommas;
        if (row >= rows.Length)
            rows.Length = row * 2 + 64;
        rows[row] = true;
        FirstOpen ??= (cell.ToString(), line);
        open++;
    }
}
