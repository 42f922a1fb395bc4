using ForecastService.Core.Calendars;
using ForecastService.Data.Quantiles;
using ForecastService.Data.Tables;
using ForecastService.Data.Times;

namespace ForecastService.Data.Grids;

/// <summary>Where each row of a table lies on the time grid.</summary>
/// <param name="Length">The steps from the first row to the last.</param>
/// <param name="Rows">For each row of the table, its step from <paramref name="Start"/>; -1 if it is left out.</param>
/// <param name="Times">For each row, its exact time, which tells a repeated row from a finer one. Null if rows have no
/// times.</param>
/// <param name="Cutoffs">For each row, the step of its cutoff, which may be before the start.</param>
internal sealed record RowPositions(
    TimeGrid Grid, long Start, int Length, int[] Rows, long[]? Times = null, long[]? Cutoffs = null)
{
    /// <summary>For each row, the exact time of its issue, on the axis of <see cref="Times"/>.</summary>
    public long[]? IssueTimes { get; private init; }

    /// <summary>Writes a time on that axis.</summary>
    public Func<long, string>? Describe { get; private init; }

    public static RowPositions Of(Table table, Reading reading)
    {
        RowPositions positions = table.Aggregated
            ?? (table.Times is null ? ByOrder(table, reading) : ByTime(table, table.Times, reading));
        reading.Conventions = reading.Conventions with { Grid = positions.Grid };
        return positions;
    }

    public string TimeOf(int tableRow) => Grid.Format(Start + Rows[tableRow]);

    /// <summary>The same rows, on a timeline with so many more steps before them.</summary>
    public RowPositions BegunEarlier(int steps) => steps == 0 ? this : this with
    {
        Start = Start - steps,
        Length = Length + steps,
        Rows = Array.ConvertAll(Rows, row => row < 0 ? row : row + steps),
        Cutoffs = Cutoffs is null ? null : Array.ConvertAll(Cutoffs, cutoff => cutoff + steps),
    };

    private static RowPositions ByOrder(Table table, Reading reading)
    {
        if (table.First.Issue.Exist)
        {
            throw reading.Fault(
                "A column of cutoffs, times of issue or leads needs times to count from.",
                "Name the column of times with --time, and give no --frequency step.");
        }

        if (reading.GivenGrid is CalendarGrid)
        {
            throw reading.Fault(
                $"'{reading.Name}' has no times to put on the frequency {reading.Options.Frequency}.",
                "Name their column with --time, or give --frequency step.");
        }

        int[] counts = new int[table.Ids?.Count ?? 1], rows = new int[table.Rows];
        for (int row = 0; row < rows.Length; row++)
            rows[row] = counts[table.IdOf(row)]++;
        if (counts.Distinct().Count() > 1)
            reading.Warn("The series differ in length and have no times, so they were lined up by their first rows.");
        return new RowPositions(new StepGrid(), 0, counts.Max(), rows);
    }

    private static RowPositions ByTime(Table table, List<WrittenTime> written, Reading reading)
    {
        TimeForm form = table.First.Time!.Form;
        if (form == TimeForm.Count)
            return ByCount(table, written, reading);

        long SeriesOf(int row) => table.IdOf(row) + ReadLimits.Series * ((table.Quantiles?[row] ?? 0)
            + QuantileSet.MostLevels * (table.Cutoffs?[row].Value ?? table.Leads?[row].GetHashCode() ?? 0));
        RowTimes rowTimes = RowTimes.Of(written, form == TimeForm.Epoch, SeriesOf, table.IsEmpty, reading);
        if (table.First.Time.AreHoursEnding && reading.GivenGrid is null or FixedGrid { Step: <= Millis.Hour })
            rowTimes = rowTimes.Later(Millis.Hour);
        written.Clear();
        written.TrimExcess();

        (GridChoice choice, long[]? issued) =
            table.First.Issue.LeadsForward ? table.Leads!.Forward(rowTimes) : (GridChoice.Of(rowTimes, reading), null);
        int[] rows =
            Placement.Rows(choice, choice.Describe, reading, out long start, out int length, SpanOfLongest(table, choice));
        if (rowTimes.Instants is null)
            ClockChanges.Warn(choice, reading);
        if (table.Ids is null && !table.First.Issue.Exist
            && !ReferenceEquals(choice.Times, choice.Distinct) && IsUnordered(choice.Times))
        {
            reading.Warn("The rows were not oldest first, and were sorted by time.");
        }

        issued ??= table.Leads?.Back(choice) ?? (table.Cutoffs is null ? null : OnAxis(table, rowTimes, choice.Grid, reading));
        table.Cutoffs?.Clear();
        table.Cutoffs?.TrimExcess();
        return new RowPositions(choice.Grid, start, length, rows, choice.Times).Issued(issued, choice.Grid, choice.Describe);
    }

    /// <summary>The times of issue, on the axis of the times forecast.</summary>
    private static long[] OnAxis(Table table, RowTimes times, CalendarGrid grid, Reading reading)
    {
        RowTimes issued =
            RowTimes.Of(table.Cutoffs!, table.First.Issue.Times!.Form == TimeForm.Epoch, row => row, _ => true, reading);
        if (issued.Instants is null != times.Instants is null
            && (grid.CountsElapsedTime || times.Local.Any(time => time % Millis.Day != 0)))
        {
            throw reading.Fault(
                "Of the times forecast and the times of issue, only one has an offset.",
                "Write both the same way, or give --timezone.");
        }

        // Days of a local clock may have been forecast at times in UTC.
        return grid.CountsElapsedTime ? issued.Instants!
            : issued.Zone is null && times.Instants is { } instants && issued.Instants?.SequenceEqual(issued.Local) == true
                ? [.. issued.Local.Select((time, row) => time + times.Local[row] - instants[row])]
            : issued.Local;
    }

    /// <summary>Series may lie centuries apart. A stray date shows as one series that is stretched.</summary>
    private static long? SpanOfLongest(Table table, GridChoice choice)
    {
        if (table.Ids is not { Count: > 1 } ids)
            return null;
        long[] first = new long[ids.Count], last = new long[ids.Count];
        Array.Fill(first, long.MaxValue);
        Array.Fill(last, long.MinValue);
        for (int row = 0; row < choice.Times.Length; row++)
        {
            int id = table.IdOf(row);
            first[id] = Math.Min(first[id], choice.Times[row]);
            last[id] = Math.Max(last[id], choice.Times[row]);
        }
        return first.Zip(last, (from, to) => from > to ? 0 : choice.Grid.Floor(to) - choice.Grid.Floor(from) + 1).Max();
    }

    // Numbers that count in ones are their own positions; others, such as elapsed seconds, count in their step.
    private static RowPositions ByCount(Table table, List<WrittenTime> written, Reading reading)
    {
        if (reading.GivenGrid is CalendarGrid)
        {
            throw reading.Fault(
                $"The times in '{reading.Name}' are plain numbers, not dates.",
                "Leave out --frequency, or name another column with --time.");
        }

        long[] own = [.. written.Select(time => time.Value)];
        long[] Shifted(int sign) => [.. own.Select((time, row) => time + sign * table.Leads![row].Steps * Millis.Second)];
        (long[] times, long[]? issued) = table.Leads is null ? (own, table.Cutoffs?.Select(cutoff => cutoff.Value).ToArray())
            : table.First.Issue.LeadsForward ? (Shifted(1), own)
            : (own, Shifted(-1));
        long[] distinct = GridFinder.Distinct(times);
        TimeSpacing? spacing = distinct.Length > 1 ? new TimeSpacing(distinct) : null;
        long step = spacing is null
            ? Millis.Second
            : spacing.ExactStep
                ?? (spacing.ShareOfCommonest >= 0.3 ? spacing.Commonest : throw GridChoice.Irregular(distinct, reading));
        var choice = new GridChoice(new FixedGrid(step).AlignedTo(distinct[0]), times, distinct);
        static string Describe(long time) => FormattableString.Invariant($"{time / 1000m}");
        int[] rows = Placement.Rows(choice, Describe, reading, out long start, out int length);
        return new RowPositions(new StepGrid(), start, length, rows, times).Issued(issued, choice.Grid, Describe);
    }

    private RowPositions Issued(long[]? times, CalendarGrid axis, Func<long, string> describe) => this with
    {
        IssueTimes = times,
        Cutoffs = times is null ? null : Array.ConvertAll(times, time => axis.Floor(time) - Start),
        Describe = describe,
    };

    // The hour that a clock repeats is not disorder.
    private static bool IsUnordered(long[] times) =>
        times[0] > times[^1]
            || times.Zip(times.Skip(1)).Any(pair => pair.Second < pair.First && !ClockChanges.MayBeAt(pair.Second));
}
