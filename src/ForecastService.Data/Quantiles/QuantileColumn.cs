using ForecastService.Core.Faults;
using ForecastService.Data.Formats;
using ForecastService.Data.Headers;
using ForecastService.Data.Numbers;

namespace ForecastService.Data.Quantiles;

/// <summary>Each row's quantile, in a log with a row for each.</summary>
internal sealed class QuantileColumn(string name, Reading reading)
{
    private const string Option = "--quantile";

    private readonly OrderedDictionary<string, QuantileName> spellings = [];
    private readonly Dictionary<string, byte> numbers = [];
    private readonly List<byte> byRow = [];
    private byte[] placeOfSpelling = [];
    private int others;
    private Example? firstOther;

    /// <summary>Ascending, once settled.</summary>
    public double[] Levels { get; private set; } = [];

    /// <summary>The place of a row's level among <see cref="Levels"/>.</summary>
    public int this[int row] => placeOfSpelling[byRow[row]];

    /// <summary>Whether a row holds another kind of output, as a forecast hub's means, samples and probabilities do.</summary>
    public bool PassesOver(RowReader row, TagColumns columns)
    {
        ReadOnlySpan<char> level = row[columns.Quantile!.Value];
        if (!level.IsEmpty && !MissingValues.Usual.IsWord(level)
            && (columns.OutputType is not int type || row[type].Equals("quantile", StringComparison.OrdinalIgnoreCase)))
        {
            return false;
        }

        firstOther ??= new Example(string.Join(' ', row.ToArray().Take(20)), row.Line, reading.Name);
        others++;
        return true;
    }

    public void Add(ReadOnlySpan<char> cell, long line)
    {
        if (!numbers.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out byte number))
        {
            string text = cell.ToString();
            spellings[text] = QuantileName.Parse(text, isCell: true) ?? throw new InputException(
                Option,
                $"{new Example(text, line, reading.Name)}, in {Quoting.Quote(name)}, is no quantile.",
                "Write it like 0.1, 10% or P10, or leave the column out with --ignore.");
            if (spellings.Count > QuantileSet.MostLevels)
            {
                throw new InputException(
                    Option, $"{Quoting.Quote(name)} has more than {QuantileSet.MostLevels} levels.", "Keep those that you need.");
            }

            numbers[text] = number = (byte)numbers.Count;
        }

        byRow.Add(number);
    }

    /// <summary>Decides, now that all are known, whether the levels are fractions or percentages.</summary>
    public void Settle()
    {
        double[] levels = QuantileName.Levels([.. spellings.Values]);
        foreach ((string text, double level) in spellings.Keys.Zip(levels))
            QuantileSet.CheckLevel(level, $"{Quoting.Quote(text)}, in {Quoting.Quote(name)},", Option);
        Levels = [.. levels.Distinct().Order()];
        placeOfSpelling = Array.ConvertAll(levels, level => (byte)Array.IndexOf(Levels, level));
        if (others > 0)
            reading.Warn($"Left out {Wording.Count(others, "row")} without a quantile, starting with {firstOther}.");
    }
}
