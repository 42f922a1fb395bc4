using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Data.Grids;
using ForecastService.Data.Numbers;
using ForecastService.Data.Tables;
using NodaTime;

namespace ForecastService.Data.Aggregates;

/// <summary>Puts the whole steps of an aggregation back into its table, as one row for each series and step.</summary>
internal static class AggregatedRows
{
    private const int NoRows = -1;

    public static RowPositions Put(Aggregation aggregation, Table table, Reading reading)
    {
        List<(int Id, long Step, int Place)> rows = WholeSteps(aggregation, reading);
        if (aggregation.FilesOverlap())
            reading.Warn("The files overlap in time. Every row was counted, so check that none is in two of them.");
        if (aggregation.Kind == AggregateKind.Sum)
            WarnOfLowSums(aggregation, table, rows, reading);

        double[] Values(Func<int, double> valueAt, double none = 0) =>
            [.. rows.Select(row => row.Place == NoRows ? none : valueAt(row.Place))];
        if (aggregation.Kind == AggregateKind.Count)
        {
            table.Columns = [new NumberColumn("count", MissingValues.Usual, reading) { Index = table.First.Time!.Main }];
            table.Columns[0].Replace(Values(place => aggregation.Steps[place].Count));
        }
        else
        {
            foreach ((int index, NumberColumn column) in table.Columns.Index().Where(column => column.Item.Numbers > 0))
            {
                double none = column.Words is null ? 0 : double.NaN;
                column.Replace(Values(place => aggregation.TotalOf(index, place).Result(aggregation.KindOf(column)), none));
            }
        }

        table.Ids?.Replace(rows.Select(row => row.Id));
        table.Rows = rows.Count;
        long count = aggregation.Steps.Sum(step => (long)step.Count);
        reading.Detect(
            "aggregate", $"{reading.Options.Aggregate} of {Wording.Count(count, "row")}, by {aggregation.Grid.Schedule}");

        long[] times = [.. rows.Select(row => aggregation.Grid.TimeAt(row.Step))];
        var choice = new GridChoice(aggregation.Grid, times, GridFinder.Distinct(times));
        int[] steps = Placement.Rows(choice, choice.Describe, reading, out long start, out int length);
        return new RowPositions(aggregation.Grid, start, length, steps);
    }

    private static List<(int Id, long Step, int Place)> WholeSteps(Aggregation aggregation, Reading reading)
    {
        CalendarGrid grid = aggregation.Grid;
        StepRows[] all = [.. aggregation.Steps.AggregateBy(rows => rows.Step, default(StepRows), Join).Select(step => step.Value)
            .OrderBy(rows => rows.Step)];
        long[] partial = [.. Coverage.PartialSteps(all, grid).Distinct()];
        if (partial.Length == all.Length)
        {
            throw new InputException(
                "--frequency", $"The rows of '{reading.Name}' cover no whole step of {grid.Schedule}.",
                "Give a shorter --frequency.");
        }

        foreach (long step in partial)
            reading.Warn($"Dropped the step from {grid.Format(step)}, which the rows cover only in part.");

        // A meter may join or leave within a step. A product's first sale may come on any day, and nothing is lacking.
        HashSet<(int, long)> ownEnds = reading.AbsentIsZero
            ? []
            : [.. aggregation.Steps.GroupBy(rows => rows.Id).SelectMany(series =>
            Coverage.PartialSteps([.. series.OrderBy(rows => rows.Step)], grid, onlyIfRegular: true).Except(partial)
                .Where(_ => series.Count() > 2).Select(step => (series.Key, step)))];
        if (ownEnds.Count > 0)
            reading.Warn($"Dropped {Wording.Count(ownEnds.Count, "step")} within which a series begins or ends.");

        List<(int Id, long Step, int Place)> kept = [.. aggregation.Steps.Select((rows, place) => (rows.Id, rows.Step, place))
            .Where(row => !partial.Contains(row.Step) && !ownEnds.Contains((row.Id, row.Step)))];
        if (kept.Count == 0)
            throw reading.Fault($"No series in '{reading.Name}' covers a whole step.", "Give a shorter --frequency.");
        if (reading.AbsentIsZero)
        {
            ExtendToDroppedSteps(kept, aggregation, partial.Contains(all[0].Step) ? all[0].Step : null,
                partial.Contains(all[^1].Step) ? all[^1].Step : null);
        }

        return kept;
    }

    // The zeros between a dropped step and the nearest kept row are known all the same.
    private static void ExtendToDroppedSteps(
        List<(int Id, long Step, int Place)> kept, Aggregation aggregation, long? first, long? last)
    {
        if (last is long end && kept.TrueForAll(row => row.Step < end - 1))
            kept.Add((kept[0].Id, end - 1, NoRows));
        HashSet<int> begun = [.. kept.Where(row => row.Step == first + 1).Select(row => row.Id)];
        kept.AddRange(aggregation.Steps.Where(rows => rows.Step == first && !begun.Contains(rows.Id))
            .Select(rows => (rows.Id, rows.Step + 1, NoRows)));
    }

    private static StepRows Join(StepRows sum, StepRows next) => sum.Count == 0
        ? next
        : new(sum.Id, sum.Step, Math.Min(sum.First, next.First), Math.Max(sum.Last, next.Last), sum.Count + next.Count);

    // Where most steps have the same number of values for their length, the rows are readings, and some are lacking.
    private static void WarnOfLowSums(
        Aggregation aggregation, Table table, List<(int Id, long Step, int Place)> rows, Reading reading)
    {
        CalendarGrid grid = aggregation.Grid;
        DateTimeZone? zone = grid is { Zone: { } name, CountsElapsedTime: false } ? TimeZones.Find(name, "--timezone") : null;
        long Start(long step) => zone?.InstantsAt(grid.TimeAt(step)).Earlier ?? grid.TimeAt(step);
        long Length(long step) => grid is BusinessGrid business ? business.Step : Start(step + 1) - Start(step);
        foreach ((int index, NumberColumn column) in table.Columns.Index()
            .Where(column => column.Item.Numbers > column.Item.Texts && column.Item.Words is null))
        {
            (long Step, int Count)[] steps = [.. rows.Where(row => row.Place != NoRows
                && aggregation.TotalOf(index, row.Place).Count > 0)
                .Select(row => (row.Step, aggregation.TotalOf(index, row.Place).Count))];
            (long usual, int count) = steps.CountBy(step => Length(step.Step) / step.Count).DefaultIfEmpty().MaxBy(spacing => spacing.Value);

            // A step lacks a value only if there is room for a whole one more: a week that the clocks lengthen still has seven days.
            long[] low = [.. steps.Where(step => Length(step.Step) >= (step.Count + 1) * usual).Select(step => step.Step)];
            if (count * 2 > steps.Length && low.Length > 0 && !reading.AbsentIsZero)
            {
                reading.Warn($"{Quoting.Quote(column.Name)} has fewer values than usual in {Wording.Count(low.Length, "step")}, "
                    + $"starting with {grid.Format(low.Min())}, so those sums may be too low.");
            }
        }
    }
}
