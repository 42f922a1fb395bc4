using ForecastService.Core.Scoring;
using ForecastService.Core.Verdicts;

namespace ForecastService.UseCases.Reports;

/// <summary>The tables of a verdict, in the file's own units. One that has nothing to tell has no rows.</summary>
public sealed class VerdictTables(DetailedSummary summary, Loss loss)
{
    private const string Pairs = "Baseline → corrected, in your own units.";

    public ReportTable Overall() => ReportTable.Of<DetailedSummary>(
        "Summary", Pairs, [summary], [.. Measures<DetailedSummary>(), ValueAdded<DetailedSummary>(all => all.Naive)]);

    /// <param name="most">Evenly spaced ones are shown of more leads than this.</param>
    public ReportTable Leads(int most = int.MaxValue) => ReportTable.Of(
        "By lead",
        $"{Pairs} A lead counts steps from the time of issue, or else from the start of the forecast.",
        summary.SomeLeads(most),
        [("lead", CellKind.Count, lead => lead.Lead), .. Measures<LeadSummary>(), ValueAdded<LeadSummary>(lead => lead.Naive)]);

    public ReportTable Variables(IEnumerable<NamedSummary> worstFirst) =>
        Named("By variable", $"{Pairs} Those with the most error left come first.", "variable", worstFirst);

    public ReportTable Levels() => Named("By level", $"{Pairs} The headline is of the parts alone.", "level", summary.Levels);

    /// <summary>A total above its direct parts.</summary>
    public ReportTable Parts(NamedSummary total, IEnumerable<NamedSummary> parts) =>
        Named(total.Name, Pairs, "variable", [total, .. parts]);

    public ReportTable OwnTotals() => ReportTable.Of(
        "Your own totals",
        "Your forecast of each total beside the sum of its parts, on the values that both have.",
        summary.OwnTotals,
        ("total", CellKind.Text, total => total.Name),
        ("mean gap", CellKind.Number, total => total.Gap),
        ("its total error", CellKind.Number, total => total.Error),
        ("that of the sum", CellKind.Number, total => total.SumError));

    public ReportTable Quantiles() => Covering("By quantile", "quantile", "actuals at or below", summary.Quantiles);

    public ReportTable Intervals() => Covering("By interval", "interval", "actuals inside", summary.Intervals);

    public static ReportTable Changes(IEnumerable<CorrectedValue> largest) => ReportTable.Of(
        "Largest changes",
        "The largest corrections that have met their actual.",
        largest,
        ("variable", CellKind.Text, value => value.Variable),
        ("time", CellKind.Time, value => value.Time),
        ("forecast from", CellKind.Time, value => value.Start),
        ("baseline", CellKind.Number, value => value.Baseline),
        ("corrected", CellKind.Number, value => value.Forecast),
        ("actual", CellKind.Number, value => value.Actual),
        ("reason", CellKind.Text, value => value.Reason));

    private static ReportTable Covering(string title, string level, string share, IEnumerable<Coverage> coverage) => ReportTable.Of(
        title,
        "Baseline → corrected. The two shares should be alike.",
        coverage,
        (level, CellKind.Share, each => each.Level),
        (share, CellKind.Share, each => new BeforeAfter(each.Baseline, each.Corrected)));

    private static (string, CellKind, Func<T, object?>) ValueAdded<T>(Func<T, NaiveComparison?> naive) =>
        ("value added over naive", CellKind.Share, item => naive(item)?.ValueAdded);

    private ReportTable Named(string title, string hint, string heading, IEnumerable<NamedSummary> rows) =>
        ReportTable.Of(title, hint, rows, [(heading, CellKind.Text, row => row.Name), .. Measures<NamedSummary>()]);

    private (string, CellKind, Func<T, object?>)[] Measures<T>()
        where T : Comparison =>
    [
        ("values", CellKind.Count, row => row.Values),
        (loss.Label, CellKind.Number, row => new BeforeAfter(row.Error.Baseline / row.Values, row.Error.Corrected / row.Values)),
        ("gain", CellKind.Share, row => row.Gain),
        ("WAPE", CellKind.Share, row => row.Wape),
        ("bias", CellKind.Share, row => row.Bias),
        ("got worse", CellKind.Share, row => row.WorseShare),
    ];
}
