using ForecastService.Cli.Shell;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Scoring;
using ForecastService.Core.Verdicts;
using ForecastService.UseCases.Reports;

namespace ForecastService.Cli.Models;

internal static class ScoreDisplay
{
    private const int MostLeads = 8, MostRivals = 100;

    /// <summary>The verdict in words.</summary>
    public static void Say(Terminal terminal, DetailedSummary summary)
    {
        foreach (string sentence in summary.Findings.Prepend(summary.Verdict))
            terminal.Say(sentence);
    }

    public static void Show(Terminal terminal, IReadOnlyList<KnownContribution> known)
    {
        if (known.Count > 0)
        {
            terminal.WriteTable(
                ["known input", "mean size, in deviations", "share"],
                known.Select(part => new[] { part.Input, Terminal.Number(part.Size), Terminal.Percent(part.Share) }));
        }
    }

    /// <summary>A table with a column for each score that there is.</summary>
    public static void Show(Terminal terminal, params (string Period, Score? Score)[] periods)
    {
        Score[] scores = [.. periods.Select(period => period.Score).OfType<Score>()];
        if (scores.Length == 0)
            return;

        IEnumerable<string> Row(string label, Func<Score, string> cell) => scores.Select(cell).Prepend(label);
        static string Change(double before, double after) => $"{Terminal.Number(before)} → {Terminal.Number(after)}";
        static string Shares(double? before, double? after) =>
            (before, after) is ({ } from, { } to) ? $"{Terminal.Percent(from)} → {Terminal.Percent(to)}" : "none";
        terminal.WriteTable(["", .. periods.Where(period => period.Score is not null).Select(period => period.Period)],
        [
            Row("forecasts scored", score => $"{score.Windows}"),
            Row("MSE, standardised", score => Change(score.Baseline.Mse, score.Corrected.Mse)),
            Row("MAE, standardised", score => Change(score.Baseline.Mae, score.Corrected.Mae)),
            Row("RMSE, standardised", score => Change(score.Baseline.Rmse, score.Corrected.Rmse)),
            Row("NRMSE", score => Shares(score.Baseline.Nrmse, score.Corrected.Nrmse)),
            Row("MAPE", score => Shares(score.Baseline.Mape, score.Corrected.Mape)),
            Row("sMAPE", score => Shares(score.Baseline.Smape, score.Corrected.Smape)),
            Row("variables × steps no worse on average (NDR)", score => Terminal.Percent(score.Ndr)),
            Row("values corrected (active)", score => Terminal.Percent(score.Active)),
            Row(
                "worst variable, loss ratio",
                score => $"{score.WorstVariable.Name} {Terminal.Number(score.WorstVariable.Ratio)}"),
            .. scores.SelectMany(score => score.Coverage.Keys).Distinct().Select(level =>
                Row(
                    $"{level}% interval covered",
                    score => score.Coverage.TryGetValue(level, out double share) ? Terminal.Percent(share) : "")),
        ]);
    }

    /// <summary>The verdict's tables, and each rival's error and weight.</summary>
    public static void Show(Terminal terminal, DetailedSummary? summary, IReadOnlyList<RivalScore> rivals, Loss loss)
    {
        if (summary is not null)
        {
            var tables = new VerdictTables(summary, loss);
            ReportTable[] several = [tables.Leads(MostLeads), tables.Levels(), tables.Variables(summary.Variables), tables.Quantiles()];
            foreach (ReportTable table in several.Where(each => each.Rows.Count > 1).Prepend(tables.Overall()))
                terminal.WriteTable(
                    [.. table.Columns.Select(column => column.Name)], table.Texts(), table.Columns.Count(column => column.IsText));
        }

        string name = loss.Label;
        if (rivals.Count == 0)
            return;
        terminal.WriteTable(
            ["variable", "rival", $"its {name}, in your units", $"your {name}", "weight"],
            rivals.Take(MostRivals).Select(rival => new[]
            {
                rival.Variable, rival.Name, Terminal.Number(rival.Error), Terminal.Number(rival.BaselineError),
                Terminal.Percent(rival.Weight),
            }),
            textColumns: 2);
        if (rivals.Count > MostRivals)
            terminal.Say($"--json lists {rivals.Count - MostRivals} more.");
    }
}
