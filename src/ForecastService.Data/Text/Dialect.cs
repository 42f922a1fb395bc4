using ForecastService.Data.Formats;

namespace ForecastService.Data.Text;

/// <summary>How lines of text divide into cells.</summary>
/// <param name="Separator">A character; a space for runs of spaces; a line end where each line is one cell.</param>
internal sealed record Dialect(char Separator)
{
    public static Dialect OneColumn { get; } = new('\n');

    /// <summary>False where quotation marks are ordinary characters, as in <c>12" pipe</c>.</summary>
    public bool HasQuoting { get; init; } = true;

    public Spacing Spacing { get; init; }

    public string Description => Separator switch
    {
        '\n' => "text, one column",
        ',' => "text, separated by commas",
        ';' => "text, separated by semicolons",
        '\t' => "text, separated by tabs",
        ' ' => "text, separated by spaces",
        _ => $"text, separated by '{Separator}'",
    };

    public RowReader Open(TextReader text, string name) =>
        Separator is ' ' or '\n' ? new SpacedRows(text, Spacing) : new DelimitedRows(text, this, name);
}

/// <summary>Which spaces divide a line.</summary>
internal enum Spacing
{
    None,
    Every,

    /// <summary>All but the one between a date and its time of day.</summary>
    OutsideTimes,

    /// <summary>Two or more in a row, as in a printed table whose names have spaces.</summary>
    Wide,
}
