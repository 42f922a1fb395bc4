using ForecastService.Core.Faults;
using ForecastService.Core.TimeSeries;
using ForecastService.Data.Grids;
using ForecastService.Data.KnownAhead;
using ForecastService.Data.Numbers;
using ForecastService.Data.Tables;

namespace ForecastService.Data.Logs;

/// <summary>Gathers the rows of a table with times of issue into one forecast for each.</summary>
internal static class IssuedForecasts
{
    /// <summary>The timeline, begun early enough to hold the first step after the first cutoff.</summary>
    public static RowPositions FromFirstCutoff(RowPositions timeline, IssueColumns columns, Reading reading)
    {
        long[] cutoffs = timeline.Cutoffs!;
        IEnumerable<int> placed = Enumerable.Range(0, cutoffs.Length).Where(row => timeline.Rows[row] >= 0);
        if (columns.AreCutoffs && placed.Where(row => cutoffs[row] >= timeline.Rows[row]).Take(1).ToArray() is [int early])
        {
            throw reading.Fault(
                $"The forecast for {timeline.TimeOf(early)} has the cutoff "
                + $"{timeline.Grid.Format(timeline.Start + cutoffs[early])}, which is not before it.",
                "A cutoff is the time of the last value known when the forecast was made. Correct it, or remove the row. "
                + "If the column holds times of issue, give --issued cutoff.");
        }

        long earlier = Math.Max(0, -1 - placed.Min(row => cutoffs[row]));
        if (earlier > Math.Max(ReadLimits.SmallGrid, timeline.Length))
        {
            throw reading.Fault(
                $"A {(columns.AreCutoffs ? "cutoff" : "time of issue")} lies {earlier} steps before the first forecast time.",
                "Correct or remove the stray date, or leave its column out with --ignore.");
        }

        return timeline.BegunEarlier((int)earlier);
    }

    /// <returns>Values run over [id, forecast or rival].</returns>
    public static IssuedForecast[] Gather(
        Table table, RowPositions timeline, ForecastColumns columns, KnownColumns inputs, int[] placeOfId, Reading reading)
    {
        long[] times = timeline.IssueTimes!, distinct = GridFinder.Distinct(times);
        int subjects = placeOfId.Length * columns.QuantileCount;
        int[] rows = new Repeats(table, timeline with { Rows = Ahead(timeline, reading) }, [.. columns.Columns, .. inputs.Columns], reading)
            .Merge(row => (long)Array.BinarySearch(distinct, times[row]) * subjects + columns.SubjectOf(row));
        List<Issue> issues = new IssueOrder(table, timeline, rows, columns.SubjectOf, reading).Sort();
        int variables = placeOfId.Length * columns.PerSeries;
        int steps = issues.Max(issue => issue.Rows.Max(row => rows[row]) - issue.First) + 1;
        reading.Limits.CheckCells((double)issues.Count * variables * columns.QuantileCount * steps, reading.Name);

        Dictionary<long, string> written = [];
        return [.. issues.Select(issue =>
        {
            string?[]? issued = table.First.Issue.AreCutoffs ? null : new string?[variables];
            foreach (int row in issued is null ? [] : issue.Rows)
            {
                int v = placeOfId[table.IdOf(row)] * columns.PerSeries;
                if (issued![v] is null)
                {
                    string time = written.GetValueOrDefault(times[row]) ?? (written[times[row]] = timeline.Describe!(times[row]));
                    Array.Fill(issued, time, v, columns.PerSeries);
                }
            }

            int lead = (int)(issue.First - issue.Cutoff);
            return columns.Place(issue.Rows, rows, issue.First, steps, placeOfId) with
            {
                Notice = Math.Max(0, lead - 1),
                Lead = lead,
                Known = inputs.Place(table, issue.Rows, rows, issue.First, steps, timeline.Start, reading),
                IssueTimes = issued,
            };
        })];
    }

    /// <summary>The rows' steps, with -1 for each that only repeats an actual.</summary>
    public static int[] MergeActuals(Table table, RowPositions timeline, NumberColumn[] actuals, Reading reading)
    {
        var repeats = new Repeats(table, timeline, actuals, reading);
        int[] rows = repeats.Merge(row => table.IdOf(row), copiesAreExpected: true);

        // Had the times been those forecast, the rows that share one would share its actual.
        if (table.First.Issue is { ReadsLeads: true, LeadsForward: false } && reading.Options.Time is null
            && repeats.Conflicts * 2 > rows.Count(row => row < 0))
        {
            string name = table.First.Heading.Names[table.First.Time!.Main];
            throw new InputException(
                "--issued",
                $"Rows with the same {Quoting.Quote(name)} have different actuals.",
                $"If it is the time of issue, give --issued \"{name}\"; if it is the time forecast, --time \"{name}\".");
        }

        return rows;
    }

    /// <summary>The rows' steps, with -1 for each whose step had passed when it was issued.</summary>
    private static int[] Ahead(RowPositions timeline, Reading reading)
    {
        int[] past = [.. Enumerable.Range(0, timeline.Rows.Length)
            .Where(row => timeline.Rows[row] >= 0 && timeline.Rows[row] < timeline.Cutoffs![row])];
        if (past.Length == timeline.Rows.Count(step => step >= 0))
        {
            throw new InputException(
                "--issued", "Every forecast was issued after its time.", "Check that --issued and --time are not the wrong way round.");
        }

        if (past.Length == 0)
            return timeline.Rows;

        reading.Warn($"Left out the forecasts in {Wording.Count(past.Length, "row")} issued after their time, "
            + $"starting with that for {timeline.TimeOf(past[0])}.");
        int[] rows = [.. timeline.Rows];
        Array.ForEach(past, row => rows[row] = -1);
        return rows;
    }
}
