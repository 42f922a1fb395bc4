using System.Collections;
using ForecastService.Core.KnownAhead;
using ForecastService.Data.KnownAhead;

namespace ForecastService.Data.Numbers;

/// <summary>A cell to show in a message.</summary>
internal sealed record Example(string Text, long Line, string File)
{
    public override string ToString() => $"{Quoting.Quote(Text)} on line {Line} of '{File}'";
}

/// <summary>
/// Collects a column's values, with the evidence of what kind of column it is and what its decimal mark may be.
/// </summary>
internal sealed class NumberColumn(string name, MissingValues missing, Reading reading)
{
    private readonly double[] codes = missing.Codes;
    private double[] buffer = [];
    private int count;
    private int expected;
    private int bareZeros;
    private Example? firstText;

    public string Name { get; } = name;

    /// <summary>The column's place in the first file.</summary>
    public int Index { get; init; }

    /// <summary>Null unless it is a known input, which may hold true and false, or categories.</summary>
    public InputWords? Words { get; init; }

    public Span<double> Values => buffer.AsSpan(0, Numbers > 0 ? count : 0);

    public int Numbers { get; private set; }

    public int Texts { get; private set; }

    public ColumnUnits Units { get; } = new(name, reading);

    /// <summary>Numbers with units count as text, unless the whole column has them.</summary>
    public bool IsMostlyText => FirstText is not null && Texts + Units.Count > Numbers - Units.Count;

    public Example? FirstText => firstText ?? (Units.IsMeasure && Numbers > Units.Count + bareZeros ? Units.First : null);

    /// <summary>Whether the table is a statistical office's, in which a dash stands for nothing at all and dots for no value.</summary>
    public bool DashIsZero { get; init; }

    public Example? FirstDash { get; private set; }

    public Example? FirstNotFinite { get; private set; }

    public Example? FirstScaled { get; private set; }

    public Example? FirstWithUnit { get; private set; }

    /// <summary>The marks seen in the current file.</summary>
    public MarkEvidence Marks { get; private set; } = new();

    /// <summary>Makes room for more rows. A column of text never takes it up.</summary>
    public void Expect(int rows) => expected = count + rows;

    public void Add(ReadOnlySpan<char> cell, bool isStoredNumber, long line)
    {
        if (!NumberText.TryParsePlain(cell, out double value) || !double.IsFinite(value))
            value = ParseTyped(cell, line);
        else if (!isStoredNumber)
            Marks.SeePlain(cell, value, count, line);

        bareZeros += value == 0 && char.IsAsciiDigit(cell[^1]) ? 1 : 0;
        if (double.IsNaN(value))
            AddGap();
        else
            AddNumber(value);
    }

    public void AddGap()
    {
        if (Numbers > 0)
            Store(double.NaN);
        count++;
    }

    public void Truncate(int rows) => count = rows;

    /// <summary>Takes other values in place of those that were read.</summary>
    public void Replace(double[] values)
    {
        buffer = values;
        count = values.Length;
        Numbers = Math.Max(Numbers, 1);
    }

    /// <summary>
    /// Reads this file's open marks by the decision, and applies the codes for missing to the values that result.
    /// </summary>
    public void Settle(bool decimalComma, int firstRow)
    {
        Span<double> values = Values;
        BitArray thousands = decimalComma ? Marks.OpenPoints : Marks.OpenCommas;
        for (int row = firstRow; row < Math.Min(thousands.Length, values.Length); row++)
        {
            if (thousands[row])
                values[row] = Math.Round(values[row] * 1000);
        }

        foreach (double code in codes)
            values[Math.Min(firstRow, values.Length)..].Replace(code, double.NaN);
        Units.Convert(values);
        Marks = new MarkEvidence();
    }

    /// <summary>Hands over the array of values, which may be longer than the column, or empty if it has no number.</summary>
    public double[] Release()
    {
        double[] values = buffer;
        buffer = [];
        return values;
    }

    private void AddNumber(double value)
    {
        if (Numbers++ == 0)
        {
            buffer = GC.AllocateUninitializedArray<double>(Math.Max(expected, count + 1));
            buffer.AsSpan(0, count).Fill(double.NaN);
        }

        Store(value);
        count++;
    }

    private void Store(double value)
    {
        if (count == buffer.Length)
            Array.Resize(ref buffer, expected > count ? expected : count + count / 2 + 16);
        buffer[count] = value;
    }

    private double ParseTyped(ReadOnlySpan<char> cell, long line)
    {
        if (cell.IsEmpty)
            return double.NaN;

        if (cell is "-" or "–" && Words is null && !reading.Options.Missing.Contains(cell.ToString()))
        {
            FirstDash ??= Example(cell, line);
            return DashIsZero ? 0 : double.NaN;
        }

        bool isNumber = NumberText.TryParse(cell, out WrittenNumber number);
        if (isNumber && double.IsFinite(number.Value))
        {
            Marks.See(number.Mark, cell, count, line);
            FirstScaled ??= number.IsScaled ? Example(cell, line) : null;
            FirstWithUnit ??= number.HasUnit ? Example(cell, line) : null;
            return number.Value;
        }

        if (Words is not null && KnownWords.Truth(cell) is { } truth)
            return truth;
        bool isWord = Words is not null && !isNumber && !MissingValues.IsNotFinite(cell)
            && (cell.Equals(InputWords.None, StringComparison.OrdinalIgnoreCase) || !missing.IsWord(cell))
            && !(Unit.TryParse(cell, out _, out ReadOnlySpan<char> suffix) && Unit.Named(suffix).IsKnown);
        if ((isWord && Words!.TryAdd(cell, count)) || missing.IsWord(cell))
            return double.NaN;
        if (Unit.TryParse(cell, out number, out ReadOnlySpan<char> unit) && Units.TryAdd(unit, count, cell, line))
        {
            Marks.See(number.Mark, cell, count, line);
            return number.Value;
        }

        if (isNumber || MissingValues.IsNotFinite(cell))
        {
            FirstNotFinite ??= Example(cell, line);
        }
        else
        {
            firstText ??= Example(cell, line);
            Texts++;
        }

        return double.NaN;
    }

    private Example Example(ReadOnlySpan<char> cell, long line) => new(cell.ToString(), line, reading.Name);
}
