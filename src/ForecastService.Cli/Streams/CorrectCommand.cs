using System.CommandLine;
using System.CommandLine.Parsing;
using ForecastService.Api.Dashboard;
using ForecastService.Cli.Models;
using ForecastService.Cli.Reports;
using ForecastService.Cli.Service;
using ForecastService.Cli.Shell;
using ForecastService.Client;
using ForecastService.Core.Faults;
using ForecastService.Data.Output;
using ForecastService.Inference.Bundles;
using ForecastService.Inference.Forecasting;
using ForecastService.Inference.Runtime;
using ForecastService.Storage.Databases;
using ForecastService.UseCases.Replays;

namespace ForecastService.Cli.Streams;

internal sealed class CorrectCommand : Command
{
    private readonly Argument<string[]> files = CommonOptions.Files();
    private readonly Option<string> model =
        new("--model") { Description = "Start from this bundle, where there is no --stream.", HelpName = "MODEL" };
    private readonly Option<string> stream =
        new("--stream") { Description = "Send the file to this stream of a service, which 'backfill' has started.", HelpName = "ID" };
    private readonly ServerOption server = new();
    private readonly ScoringOptions scoring = new("the corrected forecasts");
    private readonly LogArguments log = new([LiveFile.ReplaceOption, .. ReplayOptions.ForReplay]);

    public CorrectCommand(Terminal terminal)
        : base(
            "correct",
            "Correct your latest forecasts, by what the earlier ones in the file or a service's stream have taught.\n" +
            "Example: forecast correct log.csv --actual demand --forecast plan --out corrected.csv")
    {
        Add(files);
        Add(stream);
        Add(server);
        Add(model);
        scoring.Out.Required = true;
        scoring.AddTo(this);
        log.AddTo(this);
        SetAction((parsed, cancellation) => parsed.GetValue(stream) is { } id
            ? SendAsync(id, parsed, terminal, cancellation)
            : Task.Run(() => RunAlone(parsed, terminal, cancellation), cancellation));
    }

    private static void Refuse(ParseResult parsed, string[] flags, string problem, string remedy) => InputException.ThrowIfAny(
    [
        .. flags.Where(flag => parsed.GetResult(flag) is OptionResult { Implicit: false })
            .Select(flag => new Fault(flag, $"{flag} {problem}", remedy)),
    ]);

    private async Task SendAsync(string id, ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        Names.Require(stream.Name, id);
        Refuse(
            parsed, ["--model", "--report", "--live-from", "--credit"], "is for a file that brings its own history.", "Leave out that or --stream.");
        string[] paths = parsed.GetRequiredValue(files);
        ScoringOptions.Outputs outputs = scoring.Output(parsed, log.Inputs(parsed, paths));
        var upload = new Upload(log.Files(parsed, paths), log.Values(parsed).With(scoring.Shape(parsed)));
        CorrectedTable table = await server.CallAsync(parsed, async client =>
        {
            using var progress = new ProgressLine(terminal);
            try
            {
                string type = outputs.Table!.Format.MediaType;
                return await upload.AwaitAsync(client.CorrectAsync(id, upload.Files, upload.Query, type, cancellation), progress, "correcting");
            }
            catch (ForecastServiceException absent) when (absent is { Status: 404, Faults: [{ Field: "id" } fault] })
            {
                throw new InputException(stream.Name, fault.Problem, "Start it from your past forecasts, with 'forecast backfill'.");
            }
        });

        terminal.Warn(table.Warnings);
        outputs.Table!.Write(table.Bytes);
        if (outputs.IsJson)
            terminal.WriteJson(new { table.Verdict, table.Warnings });
        else
            terminal.Say(table.Verdict);
    }

    private void RunAlone(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        Refuse(parsed, [server.Name, LiveFile.ReplaceOption.Flag], "is about a service's stream.", "Add --stream, or leave it out.");
        string[] paths = parsed.GetRequiredValue(files);
        string? path = parsed.GetValue(model);
        ScoringOptions.Outputs outputs = scoring.Output(parsed, [path ?? "", .. log.Inputs(parsed, paths)]);
        ReplayOptions options = ReplayOptions.Read(log.Values(parsed)).ForLatest() with { Known = log.Known(parsed) };
        using Forecaster? forecaster = path is null ? null : Forecaster.Load(Bundle.Load(path), Device.Cpu);
        if (forecaster?.Spec.IsOutside == false)
            throw new InputException(
                model.Name, "This model makes its own baseline, so there is none of yours to correct.", "Use 'forecast predict'.");

        ReplayPlan plan = LatestCycle.Live(ReplayPlan.Read(log.Files(parsed, paths), options, forecaster), options);
        outputs.Table!.Format.CheckSize(plan.CountRows());
        terminal.Warn(plan.Warnings);
        var history = LatestCycle.HistoryOf(plan)?.File;
        Trace? trace = history is null ? null : outputs.TraceOf(history);
        var cycle = LatestCycle.Correct(plan, trace is null ? null : trace.Add, cancellation);
        if (cycle.History is null && outputs.Report is not null)
            throw new InputException(
                "--report", "No earlier forecast has met an actual, so there is nothing to report.", "Leave out --report.");

        terminal.Warn(cycle.Warnings);
        outputs.Table.Write(writer =>
        {
            ForecastTable table = plan.File.Table(writer, outputs.Rows, RowExtras.Unscored);
            foreach (var (forecast, actuals) in cycle.Forecasts)
                table.Write(forecast, actuals);
        });
        if (cycle.History is not null)
            outputs.WriteReport(history!, cycle.History, trace);
        Show(terminal, plan, cycle, outputs.IsJson);
    }

    private static void Show(Terminal terminal, ReplayPlan plan, LatestCycle cycle, bool isJson)
    {
        string verdict = LatestCycle.Describe([.. cycle.Forecasts.Select(each => each.Forecast)]);
        if (isJson)
        {
            string[] warnings = [.. plan.Warnings, .. cycle.Warnings];
            terminal.WriteJson(new { verdict, cycle.History?.Summary, warnings });
            return;
        }

        terminal.Say(verdict);
        if (cycle.History?.Summary is not { } summary)
        {
            terminal.Say("No earlier forecast has met an actual, so there was nothing to learn from. Give a log that has past cycles too.");
            return;
        }

        terminal.Say("What to expect, from a replay of the earlier forecasts that starts with nothing learnt:");
        ScoreDisplay.Say(terminal, summary);
    }
}
