using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Core.TimeSeries;
using ForecastService.Data.Grids;
using ForecastService.Data.Numbers;
using ForecastService.Data.Tables;

namespace ForecastService.Data.Logs;

/// <summary>A file of actuals, which is joined to that of the forecasts on time and id.</summary>
internal sealed class ActualsFile
{
    private const string Option = "--actuals-file";

    private readonly Reading log;
    private readonly Reading reading;
    private readonly Table table;

    /// <param name="log">The reading of the forecasts, which hears of whatever is repaired here.</param>
    public ActualsFile(InputFiles files, IReadOnlyList<(string Name, string Option)> wanted, Reading log)
    {
        this.log = log;
        reading = Begin(files, log);
        table = Table.Read(files.Sources, _ => wanted, reading);
    }

    public NumberColumn[] Columns => table.Columns;

    public static Reading Begin(InputFiles files, Reading log)
    {
        Reading reading = files.Begin(OptionsAfter(log));
        reading.HoldsActuals = true;
        return reading;
    }

    /// <summary>The options of the forecasts hold here too, but for those that name a part of that file alone.</summary>
    private static ReadOptions OptionsAfter(Reading log) => log.Options with
    {
        Time = null,
        Issued = null,
        Lead = null,
        Quantile = null,
        Locked = null,
        Parent = null,
        SumBy = [],
        Layout = null,
        Sheet = null,
        HasAnchor = true,
        Remembered = new FileConventions { Time = log.Conventions.Time, Ids = log.Conventions.Ids, DayFirst = log.Conventions.DayFirst },
    };

    /// <summary>The actuals of the forecasts' variables, at the forecasts' times.</summary>
    public Series Join(Table forecasts, RowPositions timeline)
    {
        (string[] names, int[] placeOfId) = Gridding.Name(forecasts, Columns, log);
        RowPositions positions = RowPositions.Of(table, reading);
        int[] rows = new Repeats(table, positions, Columns, reading).Merge(row => table.IdOf(row));
        Series own = Gridding.Build(table, positions, rows, Columns, reading);
        foreach (string warning in reading.Warnings)
            log.Warn($"In '{reading.Name}': {warning}");

        log.Limits.CheckCells((double)names.Length * timeline.Length, log.Name);
        int[] places = Match(timeline, own);
        Dictionary<string, double[]> byName = own.Names.Zip(own.Values).ToDictionary();
        if (forecasts.Ids is { } ids)
            Share(byName, ids, names, placeOfId);
        string[] lacking = [.. names.Where(name => !byName.ContainsKey(name))];
        if (lacking.Length == names.Length)
        {
            throw new InputException(
                Option,
                $"'{log.Name}' forecasts {Quoting.List(names)}, but '{reading.Name}' has {Quoting.List(own.Names)}.",
                "Write the ids the same way in both, and name their column with --id.");
        }

        if (lacking.Length > 0)
            log.Warn($"'{reading.Name}' has no actuals of {Quoting.List(lacking)}.");
        log.Detect("actuals", $"from '{reading.Name}', at {Wording.Count(places.Count(place => place >= 0), "time")}");
        return new Series(timeline.Grid, timeline.Start, names, [.. names.Select(name => byName.TryGetValue(name, out var values)
            ? Array.ConvertAll(places, place => place < 0 ? double.NaN : values[place])
            : Gaps.Empty(places.Length))]);
    }

    /// <summary>Series that differ only in an id which the actuals lack, such as who forecast them, have the same actuals.</summary>
    private void Share(Dictionary<string, double[]> byName, SeriesIds ids, string[] names, int[] placeOfId)
    {
        int?[] shared = [.. reading.Conventions.Ids.Select(id => ColumnNames.Find(log.Conventions.Ids, id))];
        if (shared.Contains(null) || shared.Length == log.Conventions.Ids.Count)
            return;
        foreach ((int id, string[] parts) in ids.Parts().Index())
        {
            string series = string.Join('/', shared.Select(part => parts[part!.Value]));
            foreach ((int c, NumberColumn column) in Columns.Index())
            {
                string name = shared.Length == 0 ? column.Name : Gridding.NameOf(series, column, Columns.Length);
                if (byName.TryGetValue(name, out double[]? values))
                    byName.TryAdd(names[placeOfId[id] * Columns.Length + c], values);
            }
        }

        log.Warn($"'{reading.Name}' has no column {Quoting.List(log.Conventions.Ids.Where((_, part) => !shared.Contains(part)))}, "
            + "so series that differ only in that have the same actuals.");
    }

    private static bool HasOffset(TimeGrid grid) => grid is CalendarGrid and not { Zone: null, OffsetMinutes: null };

    private static bool CountsDays(TimeGrid grid) =>
        grid is MonthGrid or FixedGrid { Step: >= Millis.Day } or BusinessGrid { Step: >= Millis.Day };

    /// <summary>For each step of the forecasts, the row of the actuals at the same time, or -1.</summary>
    private int[] Match(RowPositions timeline, Series own)
    {
        bool areDays = CountsDays(timeline.Grid) && CountsDays(own.Grid);
        if (!areDays && HasOffset(timeline.Grid) != HasOffset(own.Grid))
        {
            throw new InputException(
                "--timezone",
                $"Of '{log.Name}' and '{reading.Name}', only one has an offset in its times.",
                "Give the zone of the other's clock with --timezone.");
        }

        int[] On(Func<IsoTime, long> key)
        {
            long Key(TimeGrid grid, long position) => grid is StepGrid ? position : key(IsoTime.Parse(grid.Format(position), Option));
            Dictionary<long, int> rows = [];
            for (int row = 0; row < own.Rows; row++)
                rows[Key(own.Grid, own.Start + row)] = row;
            return [.. Enumerable.Range(0, timeline.Length)
                .Select(step => rows.GetValueOrDefault(Key(timeline.Grid, timeline.Start + step), -1))];
        }

        // A day is the same instant where both files give one, and else the same date, whatever the hour of its stamp.
        int[] places = On(time => time.Instant);
        if (areDays && On(time => Millis.Floor(time.Local, Millis.Day)) is var dates
            && dates.Count(place => place >= 0) > 2 * places.Count(place => place >= 0))
        {
            places = dates;
        }

        if (!places.Any(place => place >= 0) || timeline.Grid is StepGrid != own.Grid is StepGrid)
        {
            throw new InputException(
                Option,
                $"The files have no time in common: the forecasts run from {timeline.Grid.Format(timeline.Start)} to "
                + $"{timeline.Grid.Format(timeline.Start + timeline.Length - 1)}, and the actuals from {own.TimeOf(0)} to "
                + $"{own.TimeOf(own.Rows - 1)}.",
                "Give actuals of the times that were forecast, with each period labelled as it is there.");
        }

        if (own.Grid.Frequency != timeline.Grid.Frequency)
        {
            log.Warn($"The actuals' frequency is {own.Grid.Frequency} and the forecasts' {timeline.Grid.Frequency}, so only "
                + "actuals at the very times forecast were used. --frequency takes the mean of finer rows instead.");
        }

        return places;
    }
}
