using ForecastService.Cli.Shell;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Scoring;

namespace ForecastService.Cli.Models;

internal static class ScoreDisplay
{
    private const int MostLeads = 8;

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
            Row("MSE, standardised: baseline → corrected", score => Change(score.Baseline.Mse, score.Corrected.Mse)),
            Row("MAE, standardised", score => Change(score.Baseline.Mae, score.Corrected.Mae)),
            Row("RMSE, standardised", score => Change(score.Baseline.Rmse, score.Corrected.Rmse)),
            Row("NRMSE", score => Shares(score.Baseline.Nrmse, score.Corrected.Nrmse)),
            Row("MAPE", score => Shares(score.Baseline.Mape, score.Corrected.Mape)),
            Row("sMAPE", score => Shares(score.Baseline.Smape, score.Corrected.Smape)),
            Row("cells no worse (NDR)", score => Terminal.Percent(score.Ndr)),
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

    /// <summary>The errors by lead, with neighbours joined to keep the table short, and each rival's error and weight.</summary>
    public static void Show(Terminal terminal, IReadOnlyList<LeadScore> leads, IReadOnlyList<RivalScore> rivals, Loss loss)
    {
        string name = loss.Label;
        IEnumerable<string> Row(LeadScore[] some)
        {
            double Mean(Func<LeadScore, Errors> of) =>
                some.Sum(lead => lead.Values * loss.Mean(of(lead))) / some.Sum(lead => lead.Values);
            double before = Mean(lead => lead.Baseline), after = Mean(lead => lead.Corrected);
            return
            [
                some.Length == 1 ? $"{some[0].Lead}" : $"{some[0].Lead} to {some[^1].Lead}",
                $"{some.Sum(lead => lead.Values)}",
                $"{Terminal.Number(before)} → {Terminal.Number(after)}",
                before > 0 ? Terminal.Percent(1 - after / before) : "",
            ];
        }

        if (leads.Count > 1)
            terminal.WriteTable(["lead, in steps", "values", name, "gain"], leads.Chunk((leads.Count - 1) / MostLeads + 1).Select(Row));
        if (rivals.Count == 0)
            return;
        terminal.WriteTable(
            ["variable", "rival", $"its {name}, in your units", $"your {name}", "weight"],
            rivals.Select(rival => new[]
            {
                rival.Variable, rival.Name, Terminal.Number(rival.Error), Terminal.Number(rival.BaselineError),
                Terminal.Percent(rival.Weight),
            }),
            textColumns: 2);
    }
}
