using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Data.Headers;
using ForecastService.Data.Numbers;
using ForecastService.Data.Tables;

namespace ForecastService.Data.Grids;

/// <summary>Merges the rows that share a step of one series into the first of them.</summary>
internal sealed class Repeats(Table table, RowPositions positions, IReadOnlyList<NumberColumn> columns, Reading reading)
{
    private const double MostConflicts = 0.05;

    private readonly List<int> conflicting = [];
    private readonly HashSet<double> seen = [];
    private int copies;
    private int revisions;

    /// <summary>How many rows have contradicted an earlier one.</summary>
    public int Conflicts => conflicting.Count;

    /// <summary>The rows' positions, with -1 for each that was merged into another.</summary>
    /// <param name="copiesAreExpected">Whether the layout repeats values by design, as overlapping forecasts repeat their
    /// actuals.</param>
    public int[] Merge(Func<int, long> seriesOf, bool copiesAreExpected = false)
    {
        if (positions.Times is null || IsInOrder(seriesOf))
            return positions.Rows;

        int[] rows = [.. positions.Rows];
        int[] order = [.. Enumerable.Range(0, rows.Length).Where(row => rows[row] >= 0)];
        long[] keys = Array.ConvertAll(order, row => seriesOf(row) * positions.Length + rows[row]);
        Array.Sort(keys, order);
        for (int start = 0, end; start < order.Length; start = end)
        {
            for (end = start + 1; end < order.Length && keys[end] == keys[start];)
                rows[order[end++]] = -1;
            if (end - start > 1)
                MergeStep(order[start..end], order[start]);
        }

        Report(copiesAreExpected);
        return rows;
    }

    // Within each series, as in nearly every file.
    private bool IsInOrder(Func<int, long> seriesOf)
    {
        Dictionary<long, int> latest = [];
        (long series, int last) = (0, -1);
        for (int row = 0; row < positions.Rows.Length; row++)
        {
            if (seriesOf(row) is var next && next != series)
            {
                latest[series] = last;
                (series, last) = (next, latest.GetValueOrDefault(next, -1));
            }

            if (positions.Rows[row] <= last)
                return false;
            last = positions.Rows[row];
        }

        return true;
    }

    private void MergeStep(int[] rows, int kept)
    {
        long[] times = positions.Times!;
        Array.Sort(rows, (a, b) => times[a] != times[b] ? times[a].CompareTo(times[b]) : b.CompareTo(a));
        double[] means = new double[columns.Count];
        int[] counts = new int[columns.Count];
        for (int start = 0, end; start < rows.Length; start = end)
        {
            for (end = start + 1; end < rows.Length && times[rows[end]] == times[rows[start]];)
                end++;

            bool conflicts = false, revises = false;
            for (int c = 0; c < columns.Count; c++)
            {
                if (columns[c].Numbers == 0)
                    continue;
                double value = AtOneTime(columns[c].Values, rows.AsSpan(start..end), ref conflicts, ref revises);
                if (!double.IsNaN(value))
                    means[c] += (value - means[c]) / ++counts[c];
            }

            if (conflicts)
                conflicting.AddRange(rows.AsSpan((start + 1)..end));
            revisions += revises ? 1 : 0;
            copies += conflicts || revises ? 0 : end - start - 1;
        }

        for (int c = 0; c < columns.Count; c++)
        {
            if (counts[c] > 0)
                columns[c].Values[kept] = double.IsFinite(means[c]) ? means[c] : double.NaN;
        }
    }

    // The mean of the distinct values in the last file that has any. The rows come latest first.
    private double AtOneTime(Span<double> values, ReadOnlySpan<int> rows, ref bool conflicts, ref bool revises)
    {
        if (rows.Length == 1)
            return values[rows[0]];

        seen.Clear();
        int file = -1;
        foreach (int row in rows)
        {
            if (double.IsNaN(values[row]) || seen.Contains(values[row]))
                continue;
            file = file < 0 ? table.FileOf(row) : file;
            if (table.FileOf(row) == file)
                seen.Add(values[row]);
            else
                revises = true;
        }

        conflicts |= seen.Count > 1;
        return seen.Count switch { 0 => double.NaN, 1 => seen.First(), int count => seen.Order().Sum(value => value / count) };
    }

    private void Report(bool copiesAreExpected)
    {
        bool hasNoZone = positions.Grid is FixedGrid { Step: <= Millis.Hour, CountsElapsedTime: false };
        int atClockChange = hasNoZone ? conflicting.Count(row => ClockChanges.MayBeAt(positions.Times![row])) : 0;
        int others = conflicting.Count - atClockChange;
        if ((others > Math.Max(1, table.Rows * MostConflicts) && !copiesAreExpected) || revisions > Math.Max(2, table.Rows / 3))
            throw TooMany();

        if (conflicting.Count > 0)
        {
            reading.Warn($"The time of {Wording.Count(conflicting.Count, "row")} is repeated with other values, "
                + $"starting with {positions.TimeOf(conflicting[0])}; "
                + "each such step has their mean."
                + (atClockChange > 0 ? " That looks like daylight saving; --timezone keeps the two hours apart." : ""));
        }

        if (revisions > 0)
        {
            reading.Warn(
                $"The files overlap with other values at {Wording.Count(revisions, "time")}; the later file's were kept.");
        }

        if (copies > 0 && !copiesAreExpected)
        {
            reading.Warn($"Merged {Wording.Count(copies, "row")} that repeated another's time without contradicting it."
                + (copies > table.Rows * MostConflicts ? " If they are transactions, give --aggregate sum and --frequency." : ""));
        }
    }

    private InputException TooMany()
    {
        if (conflicting.Count < revisions)
        {
            return reading.Fault(
                $"The files have other values for {revisions} of the same times.",
                "Give files that continue one another, or add a column for --id.");
        }

        Heading heading = table.First.Heading;
        string[] labels = [.. Enumerable.Range(0, heading.Names.Length).Except(table.First.Ids).Except(table.First.Time!.All)
            .Except(table.First.Tags.Exclusive)
            .Where(column => CodeColumns.MayNameSeries(heading, column)).Select(column => heading.Names[column])];
        return new InputException(
            "--id",
            $"{conflicting.Count} rows of '{reading.Name}' repeat a time with other values, "
            + $"starting with {positions.TimeOf(conflicting[0])}.",
            "If the file holds several series, name each column that tells them apart with --id"
            + $"{(labels.Length > 0 ? $" (perhaps {Quoting.List(labels)})" : "")}. "
            + (table.First.Issue.Exist
                ? "Otherwise check --time and --issued."
                : "If it is a log of forecasts, name --actual and --forecast, and if need be --issued or --lead. "
                    + "If the rows are transactions, add them up with --aggregate sum --frequency P1D. "
                    + "Otherwise check --time, or give --frequency step."));
    }
}
