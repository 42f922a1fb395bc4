using ForecastService.Core.Faults;
using ForecastService.Data.Headers;
using ForecastService.Data.Numbers;

namespace ForecastService.Data.Tables;

/// <summary>Decides which columns are variables, and tells the user about the rest.</summary>
internal static class Variables
{
    public static NumberColumn[] Choose(Table table, Reading reading)
    {
        Heading heading = table.First.Heading;
        NumberColumn[] unknown = [.. table.Columns.Where(column => !reading.WasVariable(column.Name))];
        NumberColumn[] text = [.. unknown.Where(column => column.IsMostlyText)];
        NumberColumn[] empty =
            [.. table.Columns.Except(text).Where(column => column.Texts == 0 && !column.Values.ContainsAnyExcept(double.NaN))];
        NumberColumn[] numeric = [.. table.Columns.Except(text).Except(empty)];
        NumberColumn[] counters = [.. numeric.Intersect(unknown).Where(column => numeric.Length > 1 && IsCounter(column, table))];
        NumberColumn[] labels = [.. numeric.Intersect(unknown).Except(counters).Where(column => IsLabel(column, table, reading))];
        labels = labels.Length + counters.Length < numeric.Length ? labels : [];
        NumberColumn[] chosen = [.. numeric.Except(counters).Except(labels)];
        SuggestIds(chosen, table);
        Check(chosen, reading);

        void SetAside(string reason, IEnumerable<NumberColumn> columns)
        {
            if (columns.Any())
                reading.Warn($"Set aside, {reason}: {Quoting.List(columns.Select(column => column.Name))}.");
        }

        SetAside("as text", text.Concat(labels.Where(column => column.Units.Count > 0)));
        SetAside("as ids", labels.Where(column => column.Units.Count == 0));
        SetAside("as row counters", counters);
        SetAside("for having no values", empty.Where(column => heading.Label(column.Index).Length > 0));
        if (chosen.Length == 0)
        {
            throw reading.Fault(
                $"'{reading.Name}' has no column of numbers"
                + (text is [var first, ..]
                    ? $": {Quoting.Quote(first.Name)} holds text such as {first.FirstText}."
                    : empty.Length > 0 ? $": there is no value in {Quoting.List(empty.Select(column => column.Name))}." : "."),
                "Give a table with a column of numbers for each variable, and name any word for no value with --missing.");
        }

        string[] names = [.. chosen.Select(column => heading.Label(column.Index)).Where(label => label.Length > 0)];
        if (names.CountBy(label => label).Where(label => label.Value > 1).Select(label => label.Key)
            .ToArray() is [_, ..] repeated)
        {
            reading.Warn($"More than one column is called {Quoting.List(repeated)}; the later ones were numbered.");
        }

        reading.Conventions = reading.Conventions with { Columns = [.. chosen.Select(column => column.Name)] };
        return chosen;
    }

    /// <summary>Refuses text among the numbers, and reports how unusual numbers were read.</summary>
    public static void Check(IReadOnlyList<NumberColumn> columns, Reading reading)
    {
        InputException.ThrowIfAny([.. columns.Where(column => column.FirstText is not null).Take(20).Select(column => new Fault(
            column.Name,
            $"{column.FirstText}, in {Quoting.Quote(column.Name)}, is not a number"
                + (column.Texts > 1 ? $", nor are {column.Texts - 1} more." : "."),
            "Correct it, name it with --missing if it stands for no value, or leave the column out with --ignore."))]);

        void Report(Func<NumberColumn, Example?> first, string what)
        {
            if (columns.Where(column => first(column) is not null).ToArray() is [var one, ..] all)
            {
                reading.Warn(
                    $"In {Quoting.List(all.Select(column => column.Name))}, {what}, as in {Quoting.Quote(first(one)!.Text)}.");
            }
        }

        Report(column => column.FirstNotFinite, "values that are not finite became gaps");
        Report(
            column => column.DashIsZero ? column.FirstDash : null,
            "a dash was read as 0, which statistical offices mean by it (--missing - makes it a gap)");
        Report(
            column => column is { DashIsZero: false, FirstDash: not null } && !column.Values.Contains(0) ? column.FirstDash : null,
            "which never has a 0, a dash was read as a gap (if it means none, write 0)");
        Report(column => column.FirstScaled, "K, M, B and T were read as thousands, millions, billions and trillions");
        Report(column => column.FirstWithUnit, "percent and currency signs were dropped and the numbers kept as written");
        ColumnUnits.Report([.. columns.Select(column => column.Units)], reading);
    }

    // Where times repeat, a column of codes with a word among them, such as 01, 02 and US, tells the series apart.
    private static void SuggestIds(NumberColumn[] columns, Table table)
    {
        Heading heading = table.First.Heading;
        bool timesRepeat = table.First.Time is { } time
            && heading.Body.DistinctBy(row => string.Join(' ', time.All.Select(part => row[part])))
                .Count() * 2 <= heading.Body.Count;
        InputException.ThrowIfAny([.. columns
            .Where(column => column.Texts > 0 && timesRepeat && CodeColumns.HoldsCodes(heading, column.Index))
            .Select(column => new Fault(
                "--id",
                $"{column.FirstText}, in {Quoting.Quote(column.Name)}, is not a number.",
                $"If the column names each row's series, give --id {column.Name}. Otherwise leave it out with --ignore."))]);
    }

    // A meter's number, or a size such as 500 g, describes a series and is none itself.
    private static bool IsLabel(NumberColumn column, Table table, Reading reading) => column.Units.Target is { } unit
        ? !unit.IsKnown || reading.Options.Remembered is not null || NeverChanges(column, table)
        : table.First.Heading.Header is not null && column.Texts == 0 && reading.Options.Aggregate is null
            && CodeColumns.HoldsCodes(table.First.Heading, column.Index) && NeverChanges(column, table)
            && column.Values.ContainsAnyExcept(0);

    private static bool NeverChanges(NumberColumn column, Table table)
    {
        Dictionary<int, double> byId = [];
        for (int row = 0; row < column.Values.Length; row++)
        {
            double value = column.Values[row];
            if (!double.IsNaN(value) && !byId.TryAdd(table.IdOf(row), value) && byId[table.IdOf(row)] != value)
                return false;
        }

        return column.Values.Length > byId.Count;
    }

    // A real variable may climb by one too, so the name or the place must agree.
    private static bool IsCounter(NumberColumn column, Table table)
    {
        string label = table.First.Heading.Label(column.Index);
        bool isIndex = table.First.Heading.Header is not null && HeaderWords.IsUnnamed(label)
            && (column.Index == 0 || label.Length > 0);
        bool leads = column.Index == 0 && (table.First.Time is not null || table.First.Heading.Header is null) && table.Rows >= 5;
        if (!isIndex && !leads && !HeaderWords.IsCounter(label))
            return false;

        double[] values = column.Values.ToArray();
        if (!values.All(double.IsInteger))
            return false;
        int steps = values.Zip(values.Skip(1))
            .Count(pair => Math.Abs(pair.Second - pair.First) == 1
                && pair.Second - pair.First == Math.Sign(values[1] - values[0]));
        Array.Sort(values);
        bool isDistinct = values.Zip(values.Skip(1)).All(pair => pair.First != pair.Second);
        bool counts = (isDistinct && values[^1] - values[0] == values.Length - 1)
            || (values.Length >= 10 && steps >= values.Length * 0.9);
        return isIndex ? isDistinct || counts : counts && (HeaderWords.IsCounter(label) || values[0] is 0 or 1);
    }
}
