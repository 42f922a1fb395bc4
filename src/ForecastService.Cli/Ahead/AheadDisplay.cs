using ForecastService.Cli.Models;
using ForecastService.Cli.Shell;
using ForecastService.Core.Forecasts;
using ForecastService.UseCases.Ahead;

namespace ForecastService.Cli.Ahead;

/// <summary>What <c>ahead</c> prints.</summary>
internal static class AheadDisplay
{
    private const int ShownSeries = 10, ShownLeads = 24;

    public static void Show(Terminal terminal, AheadResult result, bool withTable)
    {
        IReadOnlyList<Forecast> forecasts = result.Forecasts;
        if (withTable)
            PredictCommand.Show(terminal, [.. forecasts.Take(ShownSeries)]);
        if (withTable && forecasts.Count > ShownSeries)
            terminal.Say($"These are {ShownSeries} of {forecasts.Count} series; --out and --json give all.");
        foreach (string line in result.Plan.Options.Cumulative ? [] : TextPlot.Draw(result.HistoryOf(forecasts[0]), forecasts[0]))
            terminal.Say(line);
        ScoreDisplay.Show(terminal, result.Outlook.Bundle.Report.Known);
        if (result.Record is { } record)
            Show(terminal, record);
        foreach (string sentence in result.Notes.Append(result.Verdict))
            terminal.Say(sentence);
    }

    private static void Show(Terminal terminal, TrackRecord record)
    {
        string[] measures = ["MAE", "WAPE", "bias", "MASE"];
        static string Share(double? share) => share is { } known ? Terminal.Percent(known) : "";
        static string[] Cells(Accuracy own) =>
            [Terminal.Number(own.Mae), Share(own.Wape), Share(own.Bias), Terminal.Number(own.Mase ?? double.NaN)];
        void ShowRows(string by, IEnumerable<RecordRow> rows) => terminal.WriteTable(
            [by, .. measures, .. record.Overall.Coverage.Keys.Select(level => $"within {level}%"), "MAE, seasonal naive", "MAE, naive"],
            rows.Select(row => (string[])
            [
                row.Name ?? $"{row.Lead}",
                .. Cells(row.Forecast),
                .. record.Overall.Coverage.Keys.Select(level => row.Coverage.TryGetValue(level, out double held) ? Share(held) : ""),
                Terminal.Number(row.SeasonalNaive.Mae),
                Terminal.Number(row.Naive.Mae),
            ]));

        terminal.WriteTable(
            ["backtest", .. measures],
            [
                ["forecast", .. Cells(record.Overall.Forecast)],
                ["seasonal naive", .. Cells(record.Overall.SeasonalNaive)],
                ["naive", .. Cells(record.Overall.Naive)],
            ]);
        ShowRows("lead", record.Leads.Where((_, i) => i % (1 + (record.Leads.Count - 1) / ShownLeads) == 0));
        if (record.Series.Count > 1)
            ShowRows("series, worst first", record.Series.Take(ShownSeries));
        if (record.Series.Count > ShownSeries || record.Leads.Count > ShownLeads)
            terminal.Say("--json has every lead and series.");
    }
}
