using ForecastService.Data.Aggregates;
using ForecastService.Data.Formats;
using ForecastService.Data.Grids;
using ForecastService.Data.Headers;
using ForecastService.Data.KnownAhead;
using ForecastService.Data.Layouts;
using ForecastService.Data.Logs;
using ForecastService.Data.Numbers;
using ForecastService.Data.Quantiles;
using ForecastService.Data.Sources;
using ForecastService.Data.Times;

namespace ForecastService.Data.Tables;

/// <summary>The rows of all files, parsed but still in the order and number that the files have them.</summary>
internal sealed class Table
{
    private Table(ColumnRoles first, MissingValues missing, Reading reading)
    {
        First = first;
        Columns = [.. first.Values.Select(column =>
            new NumberColumn(first.Heading.Names[column], missing, reading)
            {
                Index = column,
                DashIsZero = first.Time is { Form: TimeForm.Year, Parts: [_] } time && first.Heading.Label(time.Main).Length == 0
                    && first.Heading.Body.KindOf(column) != CellKind.Text,
                Words = first.Known.Contains(column) ? new InputWords() : null,
            })];
        Ids = first.Ids.Length > 0 ? new SeriesIds() : null;
        Times = first.Time is not null && !reading.TakesRowsAsTheyAre ? [] : null;
        Cutoffs = first.Issue.Times is not null ? [] : null;
        Leads = first.Issue.ReadsLeads ? new LeadColumn(first.Heading.Names[first.Issue.Lead!.Value], reading) : null;
        Quantiles = first.Tags.Quantile is int quantile ? new QuantileColumn(first.Heading.Names[quantile], reading) : null;
        Locked = first.Tags.Locked is int locked ? new LockedColumn(first.Heading.Names[locked], reading) : null;
        if (Quantiles is not null && Times is null)
            throw reading.Fault("A column of quantiles needs times, to tell which rows go together.", "Name their column with --time.");
        if (reading.Options.Aggregate is { } kind)
            Aggregation = new Aggregation(this, Enum.Parse<AggregateKind>(kind, ignoreCase: true), reading);
    }

    /// <summary>The columns of the first file, which the others must match.</summary>
    public ColumnRoles First { get; }

    public int Rows { get; set; }

    public NumberColumn[] Columns { get; set; }

    public SeriesIds? Ids { get; }

    public List<WrittenTime>? Times { get; }

    public List<WrittenTime>? Cutoffs { get; }

    public LeadColumn? Leads { get; }

    public QuantileColumn? Quantiles { get; }

    public LockedColumn? Locked { get; }

    /// <summary>What takes the rows as they are read, if they are aggregated.</summary>
    public Aggregation? Aggregation { get; private set; }

    /// <summary>Where the rows lie, once they are the steps of an aggregation.</summary>
    public RowPositions? Aggregated { get; private set; }

    /// <summary>The first row of each file.</summary>
    public List<int> FileStarts { get; } = [];

    /// <param name="wanted">Of a header's columns the only ones to read, each with the option that names it; or null for all that
    /// hold values.</param>
    public static Table Read(
        IEnumerable<Source> files, Func<string[], IReadOnlyList<(string Name, string Option)>>? wanted, Reading reading)
    {
        var missing = new MissingValues(reading.Options.Missing);
        Table? table = null;
        string? firstName = null;
        foreach ((Sheet stored, long bytes) in Sheets.OpenAll(files, reading))
        {
            firstName ??= reading.Name;

            ColumnRoles RolesOf(Sheet arranged, Heading own)
            {
                Heading heading = LaterFiles.Named(own, table?.First);
                return ColumnRoles.Of(arranged, heading, wanted?.Invoke(heading.Names), reading);
            }

            (Sheet sheet, ColumnRoles roles) = SheetLayouts.Arrange(stored, RolesOf, missing, reading);
            if (reading.Options.Aggregate is not null)
                roles = roles.ForAggregating(wanted is not null, reading);
            roles = table is null ? roles : LaterFiles.Match(roles, table.First, firstName, reading);
            if (roles.Time is { } time)
                reading.StoredZone ??= sheet.Zones?.GetValueOrDefault(roles.Heading.Names[time.Main]);
            table ??= new Table(roles, missing, reading);
            new SheetLoader(table, sheet, roles, missing, reading).Load(bytes);
            reading.HasFirstFile = true;
        }

        if (table is null)
            throw reading.Fault("No file was given.", "Name a file, or - for standard input.");
        if (table.FileStarts.Count > 1)
            reading.Name = $"{firstName} and {table.FileStarts.Count - 1} more";
        if (table.Aggregation is not null)
            table.Aggregated = AggregatedRows.Put(table.Aggregation, table, reading);
        table.Aggregation = null;
        table.Quantiles?.Settle();
        return table;
    }

    /// <summary>Drops the rows, but keeps what they have shown of each column.</summary>
    public void Clear()
    {
        Rows = 0;
        Times?.Clear();
        Ids?.Replace([]);
        Array.ForEach(Columns, column => column.Truncate(0));
    }

    public int FileOf(int row) => FileStarts.BinarySearch(row) is var at && at >= 0 ? at : ~at - 1;

    public int IdOf(int row) => Ids?.Of(row) ?? 0;

    public bool IsEmpty(int row) => Columns.All(column => column.Numbers == 0 || double.IsNaN(column.Values[row]));
}
