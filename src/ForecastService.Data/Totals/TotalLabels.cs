using ForecastService.Core.Faults;
using ForecastService.Core.Totals;
using ForecastService.Data.Formats;
using ForecastService.Data.Grids;
using ForecastService.Data.Numbers;
using ForecastService.Data.Output;
using ForecastService.Data.Tables;

namespace ForecastService.Data.Totals;

/// <summary>Collects each series' cells in the columns of <c>--parent</c> and <c>--sum-by</c>, and makes the totals from them.</summary>
internal sealed class TotalLabels(string? parent, IReadOnlyList<string> sumBy)
{
    private const string Everything = "all", GrandTotal = "total", ParentOption = "--parent", SumOption = "--sum-by";

    /// <summary>By series, its cell in each of <see cref="columns"/>; empty where no row has filled it.</summary>
    private readonly Dictionary<string, string[]> cells = [];

    /// <summary>As the file spells them. The parents' comes first.</summary>
    private string[] columns = [];

    /// <summary>For each kind of sum, its places among <see cref="columns"/>; none for the sum of everything.</summary>
    private int[][] sums = [.. sumBy.Where(IsEverything).Take(1).Select(_ => Array.Empty<int>())];

    /// <summary>Finds its columns under a header, in the order in which <see cref="Add"/> takes them.</summary>
    public int[] Locate(IReadOnlyList<string> header)
    {
        int Find(string name, string option) =>
            ColumnNames.Find(header, name) ?? throw new InputException([ColumnNames.Unknown(header, name, option)]);
        int[][] crossings = [.. sumBy.Select(text => IsEverything(text) ? []
            : ColumnNames.Find(header, text) is int whole ? [whole]
            : text.Split(',').Select(name => Find(name, SumOption)).Distinct().ToArray())];
        int[] found = [.. (parent is null ? [] : new[] { Find(parent, ParentOption) }).Union(crossings.SelectMany(crossing => crossing))];
        columns = [.. found.Select(column => header[column])];
        sums = [.. crossings.DistinctBy(crossing => string.Join(' ', crossing.Order()))
            .Select(crossing => Array.ConvertAll(crossing, column => Array.IndexOf(found, column)))];
        return found;
    }

    public void Add(string series, RowReader row, int[] places, Reading reading)
    {
        if (!cells.TryGetValue(series, out string[]? own))
            cells[series] = own = [.. places.Select(_ => "")];
        for (int c = 0; c < places.Length; c++)
        {
            ReadOnlySpan<char> cell = CsvWriter.Unguard(row[places[c]]);
            if (cell.IsEmpty || cell.SequenceEqual(own[c]) || (ColumnNames.Tidy(cell.ToString()) is var label && label == own[c]))
                continue;
            if (own[c].Length > 0)
            {
                throw new InputException(
                    c == 0 && parent is not null ? ParentOption : SumOption,
                    $"{Quoting.Quote(series)} would be counted twice: its {Quoting.Quote(columns[c])} is {Quoting.Quote(own[c])}, "
                    + $"and also {new Example(label, row.Line, reading.Name)}.",
                    "Give each series one value there, or add the column to --id.");
            }

            own[c] = label;
        }
    }

    /// <summary>By total, its direct parts. A long file has each total once for each of its columns of values.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Of(Table table, IReadOnlyList<NumberColumn> values, Reading reading)
    {
        string[] series = table.Ids is { } ids
            ? [.. ids.Names(reading).Order(StringComparer.Ordinal)]
            : [.. values.Select(column => column.Name)];
        string option = parent is null ? SumOption : ParentOption;
        if (columns.Length > 0 && cells.Count == 0)
            throw new InputException(option, $"'{reading.Name}' has no column that names each row's series.", "Name it with --id.");

        Dictionary<string, IReadOnlyList<string>> totals = parent is null ? [] : ByParent(series);
        AddSums(totals, series, reading);
        if (totals.Count == 0)
            throw new InputException(option, $"No series has a value in {Quoting.List(columns)}.", "Fill it in, or name another column.");
        reading.Detect("totals", Quoting.List(Hierarchy.Of(totals, series, option).Order));
        return table.Ids is null || values.Count == 1
            ? totals
            : (from total in totals from column in values select (total, column)).ToDictionary(
                each => Gridding.NameOf(each.total.Key, each.column, values.Count),
                IReadOnlyList<string> (each) => [.. each.total.Value.Select(part => Gridding.NameOf(part, each.column, values.Count))]);
    }

    private static bool IsEverything(string text) => text.Equals(Everything, StringComparison.OrdinalIgnoreCase);

    private string Cell(string series, int column) => cells.GetValueOrDefault(series)?[column] ?? "";

    /// <summary>
    /// A parent needs no rows of its own. But where others have them, one that has none and stands above none of those is a slip.
    /// </summary>
    private Dictionary<string, IReadOnlyList<string>> ByParent(string[] series)
    {
        HashSet<string> known = [.. series];
        var totals = series.GroupBy(name => Cell(name, 0))
            .Where(parts => parts.Key.Length > 0 && (known.Contains(parts.Key) || !MissingValues.Usual.IsWord(parts.Key)))
            .ToDictionary(parts => parts.Key, IReadOnlyList<string> (parts) => [.. parts]);
        if (totals.Keys.Any(known.Contains))
        {
            InputException.ThrowIfAny([.. totals.Where(total => !known.Contains(total.Key) && !total.Value.Any(totals.ContainsKey))
                .Take(20).Select(total => new Fault(
                    ParentOption,
                    $"{Quoting.Quote(total.Key)}, the parent of {Quoting.List(total.Value)}, is no series, though other parents are.",
                    "Check its spelling, or give it rows of its own."))]);
        }

        return totals;
    }

    private void AddSums(Dictionary<string, IReadOnlyList<string>> totals, string[] series, Reading reading)
    {
        bool IsLabelled(string name, int[] sum) => sum.All(column => Cell(name, column).Length > 0);
        string NameOf(string name, int[] sum) => string.Join('/', sum.Select(column => $"{columns[column]}={Cell(name, column)}"));

        // A series with the name of a sum is the file's own figure for it, and no part.
        string grand = series.FirstOrDefault(name => name.Equals(GrandTotal, StringComparison.OrdinalIgnoreCase)) ?? GrandTotal;
        HashSet<string> above =
            [.. totals.Keys, .. sums.SelectMany(sum => sum.Length == 0 ? [grand] : series.Select(name => NameOf(name, sum)))];
        string[] leaves = [.. series.Where(name => !above.Contains(name))];
        foreach (int[] sum in sums)
        {
            foreach (var parts in leaves.Where(name => IsLabelled(name, sum)).GroupBy(name => sum.Length == 0 ? grand : NameOf(name, sum)))
            {
                if (!totals.TryAdd(parts.Key, [.. parts]))
                    throw new InputException(SumOption, $"{Quoting.Quote(parts.Key)} is already a parent.", "Leave out that --sum-by.");
            }

            if (leaves.Where(name => !IsLabelled(name, sum)).ToArray() is [_, ..] outside)
                reading.Warn($"In no total by {Quoting.List(sum.Select(c => columns[c]))}, for lack of a value: {Quoting.List(outside)}.");
        }
    }
}
