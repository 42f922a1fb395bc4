using System.CommandLine;
using ForecastService.Api.Ahead;
using ForecastService.Cli.Models;
using ForecastService.Cli.Reading;
using ForecastService.Cli.Reports;
using ForecastService.Cli.Shell;
using ForecastService.Core.Faults;
using ForecastService.Data;
using ForecastService.Data.Options;
using ForecastService.Inference.Bundles;
using ForecastService.Training.Fitting;
using ForecastService.Training.Pipeline;
using ForecastService.UseCases.Ahead;

namespace ForecastService.Cli.Ahead;

/// <summary>Trains on a file and forecasts from its end, in one go.</summary>
internal sealed class AheadCommand : Command
{
    private readonly Argument<string[]> files = CommonOptions.Files();
    private readonly OptionSet options = new(AheadOptions.All.Select(option => option == AheadOptions.BaselineOption
        ? OptionInfo.Choice(option.Name, [TrainingOptions.Auto, .. TrainingOptions.Baselines], option.Description)
        : option));
    private readonly Option<string> output = TableFile.OutOption("the forecast, or those of a backtest,");
    private readonly ColumnsOption columns = new();
    private readonly ReportOption report = new();
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly Option<string> save = new("--save") { Description = "Write the model as a bundle too.", HelpName = "MODEL" };

    public AheadCommand(Terminal terminal)
        : base(
            "ahead",
            "Choose a model, fit it on all the data, and forecast each series from its last value.\n" +
            "Example: forecast ahead sales.csv --horizon 12 --level 80 --out next.csv")
    {
        Add(files);
        foreach (Option option in (Option[])[output, columns, report, json, save])
            Add(option);
        options.AddTo(this);
        this.SetWork((parsed, cancellation) => Run(parsed, terminal, cancellation));
    }

    private static AheadResult Forecast(AheadPlan plan, bool withChart, Terminal terminal, CancellationToken cancellation)
    {
        using var progress = new ProgressLine(terminal);
        return plan.Run(
            AheadFitting.With(plan.Options.Backtest > 0 ? null : progress),
            withChart,
            stage => progress.Report(new TrainingProgress(stage)),
            cancellation);
    }

    private void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        string[] paths = parsed.GetRequiredValue(files);
        var given = AheadOptions.Read(options.Values(parsed));
        string prefix = columns.Prefix(parsed, output);
        var rows = TableFile.Of(parsed, output, paths);
        string[] taken = [.. paths, parsed.GetValue(output) ?? ""];
        OutputFile? model = parsed.GetValue(save) is { } path ? new OutputFile(path, save.Name, taken) : null;
        OutputFile? page = report.File(parsed, [.. taken, parsed.GetValue(save) ?? ""]);

        var plan = AheadPlan.Read(InputFiles.OfPaths(paths), given with { Known = given.Known with { OpensFiles = true } });
        terminal.Warn(plan.Warnings);
        rows?.Format.CheckSize(plan.Rows);
        if (model is not null && plan.BeyondModel() is { } what)
            throw new InputException(save.Name, $"A saved model does not {what}.", $"Leave out {save.Name}.");
        AheadResult result = Forecast(plan, withChart: page is not null, terminal, cancellation);
        cancellation.ThrowIfCancellationRequested();

        terminal.Warn(result.Outlook.Warnings);
        rows?.Write(table => result.Write(table, prefix));
        Bundle bundle = result.Outlook.Bundle;
        model?.Write((bundle with { Manifest = bundle.Manifest.Remembering(plan.Settled) }).ToBytes());
        page?.WriteText(text => text.Write(AheadPage.Of(ReportOption.Title(Name, paths), result).ToHtml()));
        if (parsed.GetValue(json))
            terminal.WriteJson(writer => result.Write(writer));
        else
            AheadDisplay.Show(terminal, result, withTable: rows is null);
    }
}
