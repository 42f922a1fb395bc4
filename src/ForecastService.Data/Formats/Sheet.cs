using ForecastService.Data.Times;

namespace ForecastService.Data.Formats;

/// <summary>Rows and columns of cells, whatever the format, before anything is known of their meaning.</summary>
internal sealed record Sheet(Func<RowReader> Open)
{
    /// <summary>The number of lines, where that is known beforehand.</summary>
    public long Lines { get; init; }

    /// <summary>What separates the cells of text: a space for any run of spaces, a line end for a single column.</summary>
    public char? Separator { get; init; }

    /// <summary>Whether the format itself names the columns, which then come as the first row.</summary>
    public bool HasNames { get; init; }

    /// <summary>By column name, the time zones that the format stores.</summary>
    public IReadOnlyDictionary<string, string>? Zones { get; init; }

    /// <summary>The columns that were the names of folders. They may name a row's series or its time, but are no variables.</summary>
    public string[] Labels { get; init; } = [];

    /// <summary>The layout that the sheet was made from, in words.</summary>
    public string? Layout { get; init; }

    /// <summary>The column of times, where a layout has made it. <see cref="Ids"/> are then known too.</summary>
    public TimeColumns? Time { get; init; }

    public int[] Ids { get; init; } = [];

    /// <summary>The names of the columns that a layout has used up.</summary>
    public string[] UsedNames { get; init; } = [];
}
