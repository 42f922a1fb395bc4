using ForecastService.Core.Faults;
using ForecastService.Data.Formats;
using ForecastService.Data.Logs;
using ForecastService.Data.Times;

namespace ForecastService.Data.Headers;

/// <summary>What each column of a sheet is for.</summary>
/// <param name="Values">The columns to read as numbers; some may turn out to be text.</param>
internal sealed record ColumnRoles(Heading Heading, TimeColumns? Time, int[] Ids, IssueColumns Issue, int[] Values)
{
    /// <summary>Those of <see cref="Values"/> that are known inputs. They come last.</summary>
    public int[] Known { get; init; } = [];

    public TagColumns Tags { get; init; } = TagColumns.None;

    /// <summary>The columns of dates that are not the row's time.</summary>
    public IEnumerable<int> OtherTimes => Enumerable.Range(0, Heading.Names.Length).Except(Time?.All ?? [])
        .Where(column => Heading.Body.KindOf(column) == CellKind.Time);

    /// <param name="wanted">The only columns to read, each with the option that names it; or null for all that hold
    /// values.</param>
    public static ColumnRoles Of(Sheet sheet, Heading heading, IReadOnlyList<(string Name, string Option)>? wanted, Reading reading) =>
        Of(sheet, heading, wanted, found: null, reading);

    /// <param name="found">The ids that were found to tell the rows apart.</param>
    private static ColumnRoles Of(
        Sheet sheet, Heading heading, IReadOnlyList<(string Name, string Option)>? wanted, int[]? found, Reading reading)
    {
        string[] names = heading.Names;
        List<Fault> faults = [];
        int Find(string name, string option)
        {
            int? column = ColumnNames.Find(names, name);
            if (column is null)
                faults.Add(ColumnNames.Unknown(names, name, option));
            return column ?? -1;
        }

        int[] ids = found is not null ? found
            : sheet.Time is not null ? sheet.Ids
            : reading.Options.Ids.Count > 0 && !reading.HoldsActuals ? [.. reading.Options.Ids.Select(id => Find(id, "--id")).Distinct()]
            : UsualIds(names, reading);
        int[]? chosen = wanted?.Select(column => Find(column.Name, column.Option)).ToArray();
        int[] known = [.. (reading.Options.Known ?? []).Select(name => Find(name, "--known")).Distinct()];
        faults.AddRange(known.Where(column => column >= 0).Intersect([.. ids, .. chosen ?? []]).Select(column => new Fault(
            "--known", $"{Quoting.Quote(names[column])} is named twice.", "A known input has a column of its own.")));
        InputException.ThrowIfAny(faults);

        int? cutoff = ColumnNames.Find(names, "cutoff");
        int[] taken = [.. ids, .. chosen ?? [], .. known, .. Ignored(names, sheet.UsedNames, reading)];
        TagColumns tags = TagColumns.Of(heading, taken, chosen is not null && !reading.HoldsActuals, sheet.UsedNames is [], reading);
        int[] sums = [.. tags.Totals.Except(taken).Except(tags.Exclusive)];
        taken = [.. taken, .. tags.All];
        var finder = new TimeFinder(heading, cutoff is int c ? [.. taken, c] : taken, ids.Length > 0, reading);
        (TimeColumns? time, IssueColumns issue) = chosen is null
            ? (sheet.Time ?? finder.Find(), IssueColumns.None)
            : new IssueFinder(sheet, heading, ids, taken, reading).Find();

        reading.Conventions = reading.Conventions with
        {
            Time = time is null || issue.LeadsForward ? null : names[time.Main],
            Ids = [.. ids.Select(id => names[id])],
        };
        reading.Detect(
            "time",
            time is null ? "none" : $"{Quoting.List(time.All.Select(part => names[part]))} ({NumericTimes.Describe(time.Form)})");
        reading.Detect(
            "layout", sheet.Layout ?? (ids.Length == 0 ? "wide" : $"long, by {Quoting.List(reading.Conventions.Ids)}"));
        int[] rest = [.. Enumerable.Range(0, names.Length).Except(taken).Except(time?.All ?? [])];
        int[] folders = [.. rest.Where(column => sheet.Labels.Contains(names[column]))], free = [.. rest.Except(folders)];
        int[] values = chosen ?? (ids.Length > 0 ? Targets(names, free, reading) : free);
        var roles = new ColumnRoles(heading, time, ids, issue, [.. values, .. known]) { Known = known, Tags = tags };
        if (ids.Length > 0 || sheet.Time is not null || !reading.LooksForIds
            || new IdFinder(sheet, roles, [.. rest.Except(issue.All).Union(sums).Order()]).Evident() is not [_, ..] evident)
        {
            if (folders.Except(issue.All).ToArray() is [_, ..] unused && (ids.Length == 0 || chosen is null))
                reading.Warn($"Set aside, as names of folders: {Quoting.List(unused.Select(column => names[column]))}. --id makes a series of each.");
            return roles;
        }

        reading.Warn($"Times repeat, so each row's series was taken from {Quoting.List(evident.Select(id => names[id]))}. "
            + (issue.Exist ? "--id names another column." : "--id names another column, and --aggregate adds up transactions."));
        return Of(sheet, heading, wanted, evident, reading);
    }

    /// <summary>The roles for <c>--aggregate</c>: no ids among the values, and for a count no values at all.</summary>
    public ColumnRoles ForAggregating(bool areValuesChosen, Reading reading)
    {
        if (Time is null or { Form: TimeForm.Count })
            throw reading.Fault($"'{reading.Name}' has no dates to aggregate by.", "Name their column with --time.");
        if (Issue.Exist || Tags is not { Quantile: null, Locked: null } || (areValuesChosen && reading.Options.Aggregate == "count"))
        {
            throw new InputException(
                "--aggregate", "Forecasts cannot be counted, nor aggregated across cutoffs, quantiles or locks.", "Give --aggregate none.");
        }

        if (Known.Length > 0 && reading.Options.Aggregate == "count")
            throw new InputException("--known", "A count of rows has no other column.", "Leave out --known, or sum a column of ones.");
        return areValuesChosen ? this
            : reading.Options.Aggregate == "count" ? this with { Values = [] }
            : this with { Values = [.. CodeColumns.Without(Heading, [.. Values.Except(Known)], reading), .. Known] };
    }

    private static int[] UsualIds(string[] names, Reading reading)
    {
        int?[] earlier = [.. (reading.Options.Ids is [_, ..] given ? given : reading.Conventions.Ids)
            .Select(id => ColumnNames.Find(names, id))];
        if (earlier.Any(id => id is not null) && (reading.HoldsActuals || !earlier.Contains(null)))
            return [.. earlier.OfType<int>()];
        return ColumnNames.Find(names, "unique_id") is int id ? [id] : [];
    }

    // No fault for an unknown name, because a bundle remembers the option and a later file may lack the column.
    private static int[] Ignored(string[] names, string[] used, Reading reading)
    {
        string[] all = [.. names, .. used];
        if (reading.Options.Remembered is null
            && reading.Options.Ignore.Where(name => ColumnNames.Find(all, name) is null).ToArray() is [_, ..] unknown)
        {
            reading.Warn($"There is no column {Quoting.List(unknown)} to ignore.");
        }

        return [.. reading.Options.Ignore.Select(name => ColumnNames.Find(names, name)).OfType<int>()];
    }

    // By the convention of the long layout, a column called y is the series, and the others only describe it.
    private static int[] Targets(string[] names, int[] rest, Reading reading)
    {
        if (ColumnNames.Find(names, "y") is not int y || !rest.Contains(y))
            return rest;
        if (rest.Length > 1)
        {
            reading.Warn(
                $"Set aside, because 'y' holds the series: {Quoting.List(rest.Except([y]).Select(column => names[column]))}.");
        }

        return [y];
    }
}
