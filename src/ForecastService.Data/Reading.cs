using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Data.Totals;

namespace ForecastService.Data;

/// <summary>One reading in progress: what the user asked for, and what has been found and decided so far.</summary>
internal sealed class Reading(string name, ReadOptions options, ReadLimits limits)
{
    private readonly List<string> warnings = [];
    private readonly OrderedDictionary<string, string> detected = [];

    /// <summary>What messages call the input.</summary>
    public string Name { get; set; } = name;

    public ReadOptions Options { get; } = ReadChoices.Check(options);

    public ReadLimits Limits { get; } = limits;

    /// <summary>The grid of <see cref="ReadOptions.Frequency"/>, before it is aligned to the times.</summary>
    public TimeGrid? GivenGrid { get; } = options.Frequency is { } frequency ? Frequencies.Parse(frequency, "--frequency") : null;

    public bool TakesRowsAsTheyAre => GivenGrid is StepGrid;

    /// <summary>Starts as the remembered conventions, and takes each decision as it is made.</summary>
    public FileConventions Conventions { get; set; } = options.Remembered ?? new FileConventions();

    /// <summary>Whether layouts other than a row for each time are looked for.</summary>
    public bool DetectsLayouts => Conventions.Layout != ReadChoices.RowPerTime && !TakesRowsAsTheyAre;

    /// <summary>Whether it is a file of actuals alone, which has no quantiles and may lack some of the forecasts' ids.</summary>
    public bool HoldsActuals { get; set; }

    /// <summary>Whether a file has been read, which any other must continue.</summary>
    public bool HasFirstFile { get; set; }

    /// <summary>Whether a column may be taken for ids unasked. A model's training file, which gave it a grid, has settled that.</summary>
    public bool LooksForIds => !HasFirstFile && !TakesRowsAsTheyAre && Options is { Aggregate: null, Remembered: null or { Grid: null } };

    /// <summary>A step without a row has a count of 0, whatever else may be unknown.</summary>
    public bool AbsentIsZero => Options.Absent is { } absent ? absent == "zero" : Options.Aggregate == "count";

    /// <summary>The frequency that the format states.</summary>
    public CalendarGrid? StoredGrid { get; set; }

    /// <summary>The zone that the format stores with the column of times.</summary>
    public string? StoredZone { get; set; }

    /// <summary>The zone of the local clock. A model that was trained on times in UTC goes on getting them.</summary>
    public string? TimeZone =>
        Options.TimeZone ?? (Options.Remembered?.Grid is CalendarGrid { Zone: null, OffsetMinutes: 0 } ? null : StoredZone);

    /// <summary>What the rows say of the totals that their series belong to; null if none was asked for.</summary>
    public TotalLabels? Totals { get; } = options is { Parent: null, SumBy: [] } ? null : new TotalLabels(options.Parent, options.SumBy);

    /// <summary>The known inputs, as the file spells them.</summary>
    public IReadOnlyList<string>? KnownInputs { get; set; }

    public IReadOnlyList<string> Warnings => warnings;

    public IReadOnlyDictionary<string, string> Detected => detected;

    /// <summary>
    /// What the values mean stays an option. How this file was written is remembered, and a later file may differ.
    /// </summary>
    public ReadOptions Settled => new()
    {
        Missing = Options.Missing,
        Ignore = Options.Ignore,
        TimeZone = Options.TimeZone,
        Frequency = Options.Frequency,
        Aggregate = Options.Aggregate,
        Absent = Options.Absent,
        Known = KnownInputs,
        Remembered = Conventions,
    };

    /// <summary>Whether the training file had a variable of this name, which then stays one whatever it looks like.</summary>
    public bool WasVariable(string column) =>
        Options.Remembered is { Header: not false } earlier && earlier.Columns.Contains(column);

    public void Warn(string warning)
    {
        if (!warnings.Contains(warning))
            warnings.Add(warning);
    }

    public void Detect(string topic, string finding) => detected[topic] = finding;

    public InputException Fault(string problem, string remedy) => new(Name, problem, remedy);
}
