using ForecastService.Core.Faults;
using ForecastService.Data.Grids;
using ForecastService.Data.Tables;

namespace ForecastService.Data.Logs;

/// <summary>The rows of the table that make one forecast.</summary>
/// <param name="Cutoff">The step in which it was issued.</param>
/// <param name="First">Its first step.</param>
internal sealed record Issue(long Cutoff, int First, List<int> Rows);

/// <summary>Sorts a log's rows into forecasts, each of which was issued no earlier, and starts later, than the one before.</summary>
/// <param name="steps">For each row of the table, its step; -1 if it is left out.</param>
/// <param name="subjectOf">The series, and the quantile of it, that a row forecasts.</param>
internal sealed class IssueOrder(Table table, RowPositions timeline, int[] steps, Func<int, int> subjectOf, Reading reading)
{
    public List<Issue> Sort() => InOrder(Joined(Unreplaced(ByTime())));

    /// <summary>Rows that were written moments apart are one forecast, unless they forecast the same thing twice.</summary>
    private List<Issue> ByTime()
    {
        List<(long Cutoff, List<int> Rows)> issues = [];
        HashSet<(int Subject, int Step)> filled = [];
        IEnumerable<(int, int)> Cells(List<int> rows) => rows.Select(row => (subjectOf(row), steps[row]));
        foreach (List<int> rows in RowsOfEachTime())
        {
            long cutoff = timeline.Cutoffs![rows[0]];
            bool mayJoin = issues.Count > 0 && issues[^1].Cutoff == cutoff;
            if (mayJoin && filled.Count == 0)
                filled.UnionWith(Cells(issues[^1].Rows));
            if (mayJoin && !filled.Overlaps(Cells(rows)))
            {
                issues[^1].Rows.AddRange(rows);
                filled.UnionWith(Cells(rows));
            }
            else
            {
                issues.Add((cutoff, rows));
                filled.Clear();
            }
        }

        return issues.ConvertAll(issue => new Issue(issue.Cutoff, issue.Rows.Min(row => steps[row]), issue.Rows));
    }

    private IEnumerable<List<int>> RowsOfEachTime()
    {
        IEnumerable<int> placed = Enumerable.Range(0, steps.Length).Where(row => steps[row] >= 0);
        var rows = placed.CountBy(row => timeline.IssueTimes![row]).ToDictionary(time => time.Key, time => new List<int>(time.Value));
        foreach (int row in placed)
            rows[timeline.IssueTimes![row]].Add(row);
        return rows.OrderBy(time => time.Key).Select(time => time.Value);
    }

    /// <summary>A later issue with the same first step takes the place of an earlier one, in the series that it has.</summary>
    private List<Issue> Unreplaced(List<Issue> issues)
    {
        int replaced = 0;
        foreach (var alike in issues.GroupBy(issue => issue.First).Where(alike => alike.Count() > 1))
        {
            HashSet<int> later = [];
            foreach (Issue issue in alike.Reverse())
            {
                replaced += issue.Rows.RemoveAll(row => later.Contains(table.IdOf(row))) > 0 ? 1 : 0;
                issue.Rows.ForEach(row => later.Add(table.IdOf(row)));
            }
        }

        if (replaced > 0)
            reading.Warn($"Left out {Wording.Count(replaced, "forecast")} that a later issue replaced, from the same first step.");
        return issues.FindAll(issue => issue.Rows.Count > 0);
    }

    /// <summary>Series that were issued apart for the same first step are one forecast, which knows what the earliest knew.</summary>
    private List<Issue> Joined(List<Issue> issues)
    {
        List<Issue> joined = [];
        Dictionary<int, int> placeOfFirst = [], placeOfId = [];
        bool losesActuals = false;
        foreach (Issue issue in issues)
        {
            if (placeOfFirst.TryGetValue(issue.First, out int place)
                && issue.Rows.TrueForAll(row => placeOfId.GetValueOrDefault(table.IdOf(row), -1) < place))
            {
                joined[place].Rows.AddRange(issue.Rows);
                losesActuals |= joined[place].Cutoff != issue.Cutoff;
            }
            else
            {
                placeOfFirst[issue.First] = place = joined.Count;
                joined.Add(issue);
            }

            issue.Rows.ForEach(row => placeOfId[table.IdOf(row)] = place);
        }

        if (losesActuals)
            reading.Warn("Some series were issued at different times for the same first step, and count as issued with the earliest.");
        return joined;
    }

    /// <summary>A forecast that starts after a later one does, as tomorrow's may after this afternoon's, begins with gaps.</summary>
    private List<Issue> InOrder(List<Issue> issues)
    {
        for (int i = issues.Count - 2; i >= 0; i--)
            issues[i] = issues[i] with { First = Math.Min(issues[i].First, issues[i + 1].First - 1) };
        if (issues.RemoveAll(issue => issue.First < 0) is > 0 and var count)
            reading.Warn($"Left out the first {Wording.Count(count, "forecast")}, since a later issue starts before them.");
        return issues;
    }
}
