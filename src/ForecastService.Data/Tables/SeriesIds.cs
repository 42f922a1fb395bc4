using System.Runtime.InteropServices;
using ForecastService.Core.Faults;
using ForecastService.Data.Formats;
using ForecastService.Data.Output;

namespace ForecastService.Data.Tables;

/// <summary>Which series each row of a long table belongs to. Several id columns make one name, joined by slashes.</summary>
internal sealed class SeriesIds
{
    // Cannot be typed in a cell, so that a/b + c and a + b/c stay apart.
    private const char Joint = '\0';

    private readonly Dictionary<string, int> numbers = [];
    private readonly Dictionary<string, int> spellings = [];
    private readonly List<int> byRow = [];
    private readonly List<string> names = [];
    private readonly List<char> buffer = [];
    private string[]? checkedNames;

    public int Count => numbers.Count;

    public int Of(int row) => byRow[row];

    public void Expect(int rows) => byRow.EnsureCapacity(byRow.Count + rows);

    /// <summary>Takes the series of other rows in place of those that were read.</summary>
    public void Replace(IEnumerable<int> ids)
    {
        byRow.Clear();
        byRow.AddRange(ids);
    }

    /// <returns>The name of the row's series.</returns>
    public string Add(RowReader row, int[] columns, Reading reading)
    {
        buffer.Clear();
        foreach (int column in columns)
        {
            buffer.AddRange(CsvWriter.Unguard(row[column]));
            buffer.Add(Joint);
        }

        ReadOnlySpan<char> key = CollectionsMarshal.AsSpan(buffer)[..^1];
        if (!spellings.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(key, out int number))
        {
            if (!key.ContainsAnyExcept(Joint))
            {
                throw reading.Fault(
                    $"Line {row.Line} of '{reading.Name}' has no id.", "Fill in the id on every row, or remove the row.");
            }

            string tidy = string.Join(Joint, key.ToString().Split(Joint).Select(ColumnNames.Tidy));
            if (numbers.TryAdd(tidy, numbers.Count))
                names.Add(tidy.Replace(Joint, '/'));
            spellings[key.ToString()] = number = numbers[tidy];
            ReadLimits.CheckSeries(numbers.Count, reading.Name);
        }

        byRow.Add(number);
        return names[number];
    }

    /// <summary>By number, the cells of the id columns.</summary>
    public IEnumerable<string[]> Parts() => numbers.OrderBy(id => id.Value).Select(id => id.Key.Split(Joint));

    /// <summary>The names, by number.</summary>
    public string[] Names(Reading reading)
    {
        if (checkedNames?.Length == names.Count)
            return checkedNames;
        if (names.CountBy(Plain).Where(name => name.Value > 1).ToArray() is [var first, ..] alike)
        {
            reading.Warn($"{Quoting.List(names.Where(name => Plain(name) == first.Key))} differ only in capitals, a final full stop or "
                + $"the width of letters{(alike.Length > 1 ? $", as do the spellings of {Wording.Count(alike.Length - 1, "other id")}" : "")}, "
                + "and were kept apart. If they are one series, write its id one way.");
        }

        return names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } twice
            ? throw reading.Fault(
                $"Two series would both be called {Quoting.Quote(twice)}.", "Replace the slashes in the id columns.")
            : checkedNames = [.. names];
    }

    // Japanese and Chinese keyboards have a full-width twin for each ASCII character.
    private static string Plain(string name) =>
        new string([.. name.Select(letter => letter is >= '\uFF01' and <= '\uFF5E' ? (char)(letter - 0xFEE0) : letter)])
            .TrimEnd('.').ToUpperInvariant();
}
