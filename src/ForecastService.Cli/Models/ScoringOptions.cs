using System.CommandLine;
using ForecastService.Api.Dashboard;
using ForecastService.Cli.Reports;
using ForecastService.Cli.Shell;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Windows;
using ForecastService.Data.Output;

namespace ForecastService.Cli.Models;

/// <summary>What <c>backtest</c> and <c>replay</c> share: where the result goes.</summary>
internal sealed class ScoringOptions
{
    private readonly Option<string> output = TableFile.OutOption("every forecast");
    private readonly ColumnsOption columns = new();
    private readonly ReportOption report = new();
    private readonly Option<bool> json = CommonOptions.Json();

    public void AddTo(Command command)
    {
        foreach (Option option in (Option[])[output, columns, report, json])
            command.Add(option);
    }

    public Outputs Output(ParseResult parsed, string[] inputs) => new(
        TableFile.Of(parsed, output, inputs),
        columns.Prefix(parsed, output),
        report.File(parsed, [.. inputs, parsed.GetValue(output) ?? ""]),
        ReportOption.Title(parsed.CommandResult.Command.Name, inputs));

    /// <summary>Runs the forecasts, writes them if asked, and prints their score.</summary>
    public void Finish(
        ParseResult parsed,
        Terminal terminal,
        Outputs outputs,
        Scored scored,
        Func<Action<Forecast, double[][]>?, DetailedScore> run)
    {
        Trace? trace = outputs.Report is null ? null : new Trace(scored.Series, scored.Range, scored.Loss);
        DetailedScore Run(Action<Forecast, double[][]>? observe) => run(trace is null ? observe : observe + trace.Add);

        DetailedScore? score = null;
        var issueTimes = ForecastTable.IssueTimes(scored.Series, scored.Outside);
        outputs.Table?.Write(table =>
            score = Run(new ForecastTable(table, scored.Series.Grid, scored.Levels, outputs.IntervalPrefix, issueTimes).Write));
        score ??= Run(null);
        terminal.Warn(score.Warnings.Except(scored.Warned));
        ReportPage page = ReportPage.Of(outputs.Title, score, scored.Loss, scored.Tolerance);
        outputs.Report?.WriteText(text => text.Write(trace!.Fill(page).ToHtml()));
        if (parsed.GetValue(json))
        {
            terminal.WriteJson(score);
            return;
        }

        ScoreDisplay.Show(terminal, ("score", score));
        ScoreDisplay.Show(terminal, score.Leads, score.Rivals, scored.Loss);
        ScoreDisplay.Show(terminal, score.Known);
        terminal.Say(page.Verdict);
    }

    /// <param name="Title">That of the report.</param>
    internal sealed record Outputs(TableFile? Table, string IntervalPrefix, OutputFile? Report, string Title);

    /// <param name="Tolerance">A stream's; null for a frozen model.</param>
    /// <param name="Warned">The warnings that have been shown already.</param>
    internal sealed record Scored(
        Series Series, OutsideForecasts? Outside, Period Range, IReadOnlyList<decimal> Levels, Loss Loss, double? Tolerance,
        IReadOnlyList<string> Warned);
}
