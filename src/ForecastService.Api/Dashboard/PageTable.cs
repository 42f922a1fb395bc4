using ForecastService.Core.Scoring;
using ForecastService.Core.Verdicts;
using ForecastService.UseCases.Reports;

namespace ForecastService.Api.Dashboard;

/// <summary>A <see cref="ReportTable"/> as a page draws it.</summary>
/// <param name="Headings">That of a column of numbers starts with #.</param>
public sealed record PageTable(string Title, string Hint, IReadOnlyList<string> Headings, IReadOnlyList<string[]> Rows)
{
    private const int MostRows = 20, MostTotals = 100;

    /// <returns>Null if it has too few rows to be worth showing.</returns>
    public static PageTable? Of(ReportTable table, int leastRows = 1) => table.Rows.Count < leastRows ? null : new(
        table.Title,
        table.Hint,
        [.. table.Columns.Select(column => $"{(column.IsText ? "" : "#")}{char.ToUpperInvariant(column.Name[0])}{column.Name[1..]}")],
        [.. table.Texts()]);

    /// <summary>Those that have no chart beside them.</summary>
    public static PageTable[] Plain(VerdictTables tables, DetailedSummary summary, IEnumerable<CorrectedValue> changes) =>
    [
        .. new[]
        {
            Of(tables.Intervals()), Of(tables.Levels()), Of(tables.OwnTotals()), Of(tables.Variables(summary.Variables), leastRows: 2),
            Of(VerdictTables.Changes(changes.Take(MostRows / 2))),
        }.OfType<PageTable>(),
    ];

    /// <summary>The totals with the most error, each above its parts with the most.</summary>
    public static PageTable[] OfTotals(
        VerdictTables tables, DetailedScore score, IReadOnlyDictionary<string, IReadOnlyList<string>> totals) =>
    [
        .. score.WorstFirst.Where(own => totals.ContainsKey(own.Name)).Take(MostTotals).Select(total =>
            Of(tables.Parts(total, score.WorstFirst.IntersectBy(totals[total.Name], part => part.Name).Take(MostRows)))!),
    ];
}
