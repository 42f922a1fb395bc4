using System.Text.Json.Serialization;

namespace ForecastService.Data;

/// <summary>What a user says about a file that the file cannot say itself. Whatever is unset is detected.</summary>
public sealed record ReadOptions
{
    /// <summary>The column of times.</summary>
    public string? Time { get; init; }

    /// <summary>The columns that name a row's series, in the long layout.</summary>
    public IReadOnlyList<string> Ids { get; init; } = [];

    /// <summary>Numbers or words that stand for a missing value, beyond the usual words.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    /// <summary>Columns to leave out.</summary>
    public IReadOnlyList<string> Ignore { get; init; } = [];

    public string? TimeZone { get; init; }

    /// <summary>The grid to put the rows on; <c>step</c> takes them as they are.</summary>
    public string? Frequency { get; init; }

    public bool? DayFirst { get; init; }

    public bool? Header { get; init; }

    /// <summary>Whether <c>1,234</c> is a little over one rather than over a thousand.</summary>
    public bool? DecimalComma { get; init; }

    /// <summary>The name or number of the code page of text that is not Unicode.</summary>
    public string? Encoding { get; init; }

    /// <summary>The sheet of a workbook.</summary>
    public string? Sheet { get; init; }

    /// <summary>
    /// How the rows within a step of <see cref="Frequency"/> make its value: one of <see cref="ReadChoices.Aggregates"/>.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Aggregate { get; init; }

    /// <summary>What a step without a row is: one of <see cref="ReadChoices.Absences"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Absent { get; init; }

    /// <summary>What a row is: one of <see cref="ReadChoices.Layouts"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Layout { get; init; }

    /// <summary>What times such as <c>2011-12</c> are: one of <see cref="ReadChoices.TimeLabels"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? TimeLabels { get; init; }

    /// <summary>The column of the times at which forecasts were issued.</summary>
    [JsonIgnore]
    public string? Issued { get; init; }

    /// <summary>The column of the steps or durations from a forecast's issue to its time.</summary>
    [JsonIgnore]
    public string? Lead { get; init; }

    /// <summary>The column that gives each row's quantile.</summary>
    [JsonIgnore]
    public string? Quantile { get; init; }

    /// <summary>The column that marks the forecasts to serve unchanged.</summary>
    [JsonIgnore]
    public string? Locked { get; init; }

    /// <summary>The column that names the total of which each series is a part.</summary>
    [JsonIgnore]
    public string? Parent { get; init; }

    /// <summary>The columns for each of whose values there is a total. <c>A,B</c> crosses two, and <c>all</c> is everything.</summary>
    [JsonIgnore]
    public IReadOnlyList<string> SumBy { get; init; } = [];

    /// <summary>Whether it is known where forecasts start, so that no column is searched for times of issue.</summary>
    [JsonIgnore]
    public bool HasAnchor { get; init; }

    /// <summary>Whether the file is for its latest forecasts, so that it may have no actuals, and end within a horizon.</summary>
    [JsonIgnore]
    public bool IsLatest { get; init; }

    /// <summary>The steps before the first forecast that are taken from a file of actuals.</summary>
    [JsonIgnore]
    public int ActualsBefore { get; init; }

    /// <summary>The columns whose values are known ahead. They are read apart from the variables.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Known { get; init; }

    /// <summary>How the training file was written.</summary>
    [JsonPropertyName("Precedent")]
    public FileConventions? Remembered { get; init; }

    /// <summary>These options, with those that are unset taken from <paramref name="remembered"/>.</summary>
    public ReadOptions Or(ReadOptions remembered) => this with
    {
        Time = Time ?? remembered.Time,
        Ids = Ids.Count > 0 ? Ids : remembered.Ids,
        Missing = Missing.Count > 0 ? Missing : remembered.Missing,
        Ignore = Ignore.Count > 0 ? Ignore : remembered.Ignore,
        TimeZone = TimeZone ?? remembered.TimeZone,
        Frequency = Frequency ?? remembered.Frequency,
        DayFirst = DayFirst ?? remembered.DayFirst,
        Header = Header ?? remembered.Header,
        DecimalComma = DecimalComma ?? remembered.DecimalComma,
        Encoding = Encoding ?? remembered.Encoding,
        Sheet = Sheet ?? remembered.Sheet,
        Aggregate = Aggregate ?? remembered.Aggregate,
        Absent = Absent ?? remembered.Absent,
        Layout = Layout ?? remembered.Layout,
        TimeLabels = TimeLabels ?? remembered.TimeLabels,
        Known = Known ?? remembered.Known,
        Remembered = Remembered ?? remembered.Remembered,
    };
}
