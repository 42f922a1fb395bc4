using System.CommandLine;
using ForecastService.Cli.Reports;
using ForecastService.Cli.Shell;
using ForecastService.Core.Faults;
using ForecastService.Inference.Bundles;

namespace ForecastService.Cli.Models;

internal sealed class TrainCommand : Command
{
    private readonly Argument<string[]> files = CommonOptions.Files();
    private readonly Option<int?> horizon = new("--horizon")
    {
        Description = "Steps to forecast. Only a log of forecasts with times of issue can do without it.",
        HelpName = "H",
    };
    private readonly Option<string> output = new("--out")
    {
        Description = "The bundle to write.",
        HelpName = "MODEL",
        Required = true,
    };
    private readonly ReportOption report = new(takesWorkbook: true);
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly TrainingArguments training = new();

    public TrainCommand(Terminal terminal)
        : base(
            "train",
            "Fit a baseline and its corrector, calibrate the firewall, test, and write a bundle.\n" +
            "Example: forecast train load.csv --horizon 24 --out plant.forecast")
    {
        Add(files);
        Add(horizon);
        Add(output);
        Add(report);
        Add(json);
        training.AddTo(this);
        this.SetWork((parsed, cancellation) => Run(parsed, terminal, cancellation));
    }

    private void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        string[] paths = parsed.GetRequiredValue(files);
        if (parsed.GetValue(horizon) is null && !training.Log.Read(parsed).AreGiven(training.Log.Files(parsed, paths)))
        {
            throw new InputException(
                horizon.Name,
                "Option '--horizon' is required.",
                "Give the steps to forecast; or, for a log of your own forecasts, --actual and --forecast.");
        }

        string[] inputs = training.Log.Inputs(parsed, paths);
        var file = new OutputFile(parsed.GetRequiredValue(output), output.Name, inputs);
        OutputFile? page = report.File(parsed, [.. inputs, parsed.GetRequiredValue(output)]);
        TrainingJob job = training.Read(parsed, paths, parsed.GetValue(horizon), terminal);
        Bundle bundle = job.Run(terminal, cancellation);
        var held = page is null ? null : new TrainingReport(bundle, job.TimelineFor(bundle), cancellation);
        string title = ReportOption.Title(Name, paths);
        byte[]? content = report.IsWorkbook(parsed) ? held?.Workbook(title) : held?.Page(title);
        cancellation.ThrowIfCancellationRequested();
        file.Write(bundle.ToBytes());
        page?.Write(content!);
        if (parsed.GetValue(json))
            terminal.WriteJson(TrainingSummary.Json(bundle));
        else
            TrainingSummary.Show(terminal, bundle);
    }
}
