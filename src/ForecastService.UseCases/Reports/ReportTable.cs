using ForecastService.Core.Faults;
using ForecastService.Core.Scoring;

namespace ForecastService.UseCases.Reports;

public enum CellKind
{
    Text,

    /// <summary>As its grid writes it.</summary>
    Time,
    Count,
    Number,
    Share,
}

/// <param name="IsPair">Whether its cells are <see cref="BeforeAfter"/>.</param>
public sealed record ReportColumn(string Name, CellKind Kind, bool IsPair = false)
{
    public bool IsText => Kind is CellKind.Text or CellKind.Time;

    public string Format(object? cell) => cell switch
    {
        BeforeAfter pair => $"{Format(pair.Baseline)} → {Format(pair.Corrected)}",
        double share when Kind == CellKind.Share => Wording.Percent(share),
        double number => Wording.Number(number),
        _ => FormattableString.Invariant($"{cell}"),
    };
}

/// <summary>One table of a verdict, for the terminal, a page or a workbook.</summary>
/// <param name="Hint">What a reader needs to know of it.</param>
/// <param name="Rows">A cell is text, a whole number, a double, a <see cref="BeforeAfter"/>, or null.</param>
public sealed record ReportTable(string Title, string Hint, IReadOnlyList<ReportColumn> Columns, IReadOnlyList<object?[]> Rows)
{
    /// <summary>Leaves out the columns in which no item has a value.</summary>
    public static ReportTable Of<T>(
        string title, string hint, IEnumerable<T> items, params IEnumerable<(string Name, CellKind Kind, Func<T, object?> Cell)> columns)
    {
        T[] all = [.. items];
        var filled = columns.Where(column => all.Any(item => column.Cell(item) is not (null or ""))).ToList();
        return new(
            title,
            hint,
            [.. filled.Select(column => new ReportColumn(column.Name, column.Kind, all.Any(item => column.Cell(item) is BeforeAfter)))],
            [.. all.Select(item => filled.Select(column => column.Cell(item)).ToArray())]);
    }

    public IEnumerable<string[]> Texts() => Rows.Select(row => Columns.Zip(row, (column, cell) => column.Format(cell)).ToArray());
}
