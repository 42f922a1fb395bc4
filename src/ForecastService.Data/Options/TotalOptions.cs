namespace ForecastService.Data.Options;

/// <summary>The options that say which series add up to which totals.</summary>
public static class TotalOptions
{
    public static IReadOnlyList<OptionInfo> All { get; } =
    [
        new("parent", OptionKind.Text, "COLUMN", "The column that names the total of which each series is a part."),
        new("sum-by", OptionKind.Texts, "COLUMN",
            "Make a total for each value of a column; A,B crosses two, and 'all' adds up everything. Repeat it for more."),
    ];

    /// <summary>The options for reading a file, with these.</summary>
    public static ReadOptions Reading(OptionValues values, ReadOptions options) =>
        options with { Parent = values.Text("parent"), SumBy = values.Texts("sum-by") };
}
