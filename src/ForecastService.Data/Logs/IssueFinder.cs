using ForecastService.Core.Faults;
using ForecastService.Data.Formats;
using ForecastService.Data.Headers;
using ForecastService.Data.Times;

namespace ForecastService.Data.Logs;

/// <summary>Finds the two times of a forecast log, or the one and the lead.</summary>
/// <param name="taken">The columns that have another role.</param>
internal sealed class IssueFinder(Sheet sheet, Heading heading, int[] ids, int[] taken, Reading reading)
{
    private const int MostCandidates = 4;

    private readonly int[] free = [.. Enumerable.Range(0, heading.Names.Length).Except(taken)];

    public (TimeColumns? Time, IssueColumns Issue) Find()
    {
        int? lead = Named(reading.Options.Lead, reading.Conventions.Lead, "--lead");
        int? named = Named(reading.Options.Issued, reading.Conventions.Issued, "--issued");
        int? cutoff = named is null ? Named(null, "cutoff", "--issued") : null;
        int? issued = named ?? (cutoff == Named(reading.Options.Time, null, "--time") ? null : cutoff) ?? Detect(lead);
        (TimeColumns? time, IssueColumns found) = issued is int column
            ? With(column, lead)
            : (TimeWithout(lead), new IssueColumns(Lead: lead));
        if (found.Exist && time is null && lead is not null)
            throw reading.Fault($"'{reading.Name}' has leads, but no times.", "Name their column with --time or --issued.");

        found = found with { AreCutoffs = issued is not null && issued == cutoff && !found.ReadsLeads };
        reading.Conventions = reading.Conventions with
        {
            Issued = issued is null || found.AreCutoffs ? null : heading.Names[issued.Value],
            Lead = found.ReadsLeads ? heading.Names[found.Lead!.Value] : null,
        };
        if (issued is not null)
            reading.Detect("issued", Quoting.Quote(heading.Names[issued.Value]));
        if (found.Lead is int own)
            reading.Detect("lead", Quoting.Quote(heading.Names[own]) + (found.ReadsLeads ? "" : " (the two times say the same)"));
        return (time, found);
    }

    private (TimeColumns?, IssueColumns) With(int issued, int? lead)
    {
        TimeForm? form = Finder().FormOf(issued);
        lead ??= form is null ? null : Compare(issued, null)?.Lead;
        TimeColumns? time = Named(reading.Options.Time, null, "--time") == issued ? null : TimeWithout(issued, lead);
        if (lead is not null && (time is null || (time.Form == TimeForm.Count && form != TimeForm.Count)))
            return (Finder(lead).From(issued), new IssueColumns(Lead: lead) { LeadsForward = true });
        if (time is null && reading.Options.Issued is not null)
        {
            throw new InputException(
                "--issued",
                $"'{reading.Name}' has times of issue, but not the times that were forecast.",
                "Name their column with --time, or that of the leads with --lead.");
        }

        var times = new TimeColumns(issued, time?.Form == TimeForm.Count ? TimeForm.Count : form ?? TimeForm.Text);
        return (time, new IssueColumns(times, lead));
    }

    private int? Detect(int? lead)
    {
        int[] dated = [.. free.Where(column => column != lead && HoldsTimes(column))
            .OrderByDescending(column => LogWords.IsIssue(heading.Label(column)))];
        if (sheet.Time is not null || reading.TakesRowsAsTheyAre
            || (lead is null && reading.Options is not { HasAnchor: false, Aggregate: null }))
            return null;
        int? time = Named(reading.Options.Time, null, "--time");
        foreach (int column in dated.Where(column => column != time).Take(MostCandidates))
        {
            bool isNamed = LogWords.IsIssue(heading.Label(column));
            if (Compare(column, lead) is { } seen ? seen.ShowsIssues(isNamed, reading.Options.IsLatest) : isNamed && lead is not null)
                return column;
        }

        return null;
    }

    private bool HoldsTimes(int column) => heading.Body.KindOf(column) == CellKind.Time
        || (LogWords.IsIssue(heading.Label(column)) && Finder().FormOf(column) is TimeForm.Digits or TimeForm.Epoch or TimeForm.Serial);

    /// <summary>A column's times beside the other times of the file; null if there are no others.</summary>
    private TwoTimes? Compare(int issued, int? lead)
    {
        int[] leads = lead is int own ? [own] : [.. free.Where(column => LogWords.IsLead(heading.Label(column)))];
        try
        {
            TimeColumns? time = Finder([issued, .. leads.Cast<int?>()]).Find();
            TimeForm form = Finder().FormOf(issued)!.Value;

            // Forecasts in the tens of thousands look like a spreadsheet's dates.
            bool mayBeValues = form == TimeForm.Serial && (time?.Form != form || LogWords.Subject(heading.Label(issued)).Length == 0);
            return time is null or { Form: TimeForm.Count } || time.Main == issued || mayBeValues
                ? null
                : new TwoTimes(sheet, heading, new TimeColumns(issued, form), time, ids, leads, reading);
        }
        catch (InputException)
        {
            // Whatever is wrong with the times is told when they are read.
            return null;
        }
    }

    private TimeColumns? TimeWithout(params int?[] columns) => sheet.Time ?? Finder(columns).Find();

    private TimeFinder Finder(params int?[] without) => new(heading, [.. taken, .. without.OfType<int>()], ids.Length > 0, reading);

    /// <summary>The column that an option names, which must exist; or else the one that is remembered, which need not.</summary>
    private int? Named(string? given, string? remembered, string option)
    {
        int? column = (given ?? remembered) is { } name ? ColumnNames.Find(heading.Names, name) : null;
        if (given is null)
            return column is int found && taken.Contains(found) ? null : column;
        return column ?? (sheet.Time is not null && option == "--time"
            ? null
            : throw new InputException([ColumnNames.Unknown(heading.Names, given, option)]));
    }
}
