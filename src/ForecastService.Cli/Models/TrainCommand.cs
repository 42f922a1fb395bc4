using System.CommandLine;
using ForecastService.Cli.Shell;
using ForecastService.Inference.Bundles;

namespace ForecastService.Cli.Models;

internal sealed class TrainCommand : Command
{
    private readonly Argument<string[]> files = CommonOptions.Files();
    private readonly Option<int> horizon = new("--horizon") { Description = "Steps to forecast.", HelpName = "H", Required = true };
    private readonly Option<string> output = new("--out") { Description = "The bundle to write.", HelpName = "MODEL", Required = true };
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly TrainingArguments training = new();

    public TrainCommand(Terminal terminal)
        : base("train", "Fit a baseline and its corrector, calibrate the firewall, test, and write a bundle.\nExample: forecast train load.csv --horizon 24 --out plant.forecast")
    {
        Add(files);
        Add(horizon);
        Add(output);
        Add(json);
        training.AddTo(this);
        this.SetWork((parsed, cancellation) => Run(parsed, terminal, cancellation));
    }

    private void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        string[] paths = parsed.GetRequiredValue(files);
        var file = new OutputFile(parsed.GetRequiredValue(output), output.Name, paths);
        Bundle bundle = training.Read(parsed, paths, parsed.GetValue(horizon), terminal).Run(terminal, cancellation);
        cancellation.ThrowIfCancellationRequested();
        file.Write(bundle.ToBytes());
        if (parsed.GetValue(json))
            terminal.WriteJson(TrainingSummary.Json(bundle));
        else
            TrainingSummary.Show(terminal, bundle);
    }
}
