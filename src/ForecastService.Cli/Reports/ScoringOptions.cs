using System.CommandLine;
using System.Text;
using ForecastService.Api.Dashboard;
using ForecastService.Cli.Models;
using ForecastService.Cli.Shell;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;
using ForecastService.Data.Options;
using ForecastService.Data.Output;
using ForecastService.UseCases.Reports;

namespace ForecastService.Cli.Reports;

/// <summary>What <c>backtest</c>, <c>replay</c> and <c>correct</c> share: where the result goes.</summary>
/// <param name="rows">What <c>--out</c> writes, such as "every forecast".</param>
internal sealed class ScoringOptions(string rows = "every forecast")
{
    private readonly OptionSet shape = new(RowOptions.All);
    private readonly ReportOption report = new(takesWorkbook: true);
    private readonly Option<bool> json = CommonOptions.Json();

    public Option<string> Out { get; } = TableFile.OutOption(rows);

    public void AddTo(Command command)
    {
        command.Add(Out);
        shape.AddTo(command);
        command.Add(report);
        command.Add(json);
    }

    /// <summary>The options that shape the table, as they were given.</summary>
    public OptionValues Shape(ParseResult parsed) => shape.Values(parsed);

    public Outputs Output(ParseResult parsed, string[] inputs)
    {
        if (parsed.GetValue(Out) is null)
            RowOptions.Refuse(Shape(parsed), RowOptions.All, $"Add {Out.Name}.");
        return new(
            TableFile.Of(parsed, Out, inputs),
            RowOptions.Read(Shape(parsed)),
            report.File(parsed, [.. inputs, parsed.GetValue(Out) ?? ""]),
            report.IsWorkbook(parsed),
            ReportOption.Title(parsed.CommandResult.Command.Name, inputs),
            parsed.GetValue(json));
    }

    /// <param name="Title">That of the report.</param>
    internal sealed record Outputs(TableFile? Table, RowOptions Rows, OutputFile? Report, bool IsWorkbook, string Title, bool IsJson)
    {
        /// <summary>Null unless a page is wanted.</summary>
        public Trace? TraceOf(ScoredFile file) => Report is null || IsWorkbook ? null : new Trace(file);

        public void WriteReport(ScoredFile file, DetailedScore score, Trace? trace) => Report?.Write(stream =>
        {
            if (trace is not null)
                stream.Write(Encoding.UTF8.GetBytes(trace.Page(Title, score).ToHtml()));
            else
                TableFormat.Excel.Write(stream, book =>
                    VerdictWorkbook.Write(
                        book, score.Summary!, score.WorstFirst, score.LargestChanges, file.Loss, file.Series.Grid, Title, file.Settings));
        });

        /// <summary>Runs the forecasts, writes them if asked, and prints their verdict.</summary>
        /// <param name="warned">The warnings that have been shown already.</param>
        public void Finish(
            Terminal terminal, ScoredFile file, IEnumerable<string> warned, Func<Action<Forecast, double[][]>?, DetailedScore> run)
        {
            Trace? trace = TraceOf(file);
            DetailedScore Run(Action<Forecast, double[][]>? observe) => run(trace is null ? observe : observe + trace.Add);

            DetailedScore? score = null;
            Table?.Write(table => score = Run(file.Table(table, Rows).Write));
            score ??= Run(null);
            terminal.Warn(score.Warnings.Except(warned));
            WriteReport(file, score, trace);
            if (IsJson)
            {
                terminal.WriteJson(score);
                return;
            }

            ScoreDisplay.Say(terminal, score.Summary!);
            ScoreDisplay.Show(terminal, score.Summary, score.Rivals, file.Loss);
            ScoreDisplay.Show(terminal, score.Known);
            ScoreDisplay.Show(terminal, ("score", score));
        }
    }
}
