using System.CommandLine;
using ForecastService.Cli.Shell;
using ForecastService.Core.Models;
using ForecastService.Inference.Bundles;
using ForecastService.Inference.Forecasting;
using ForecastService.Training.Standalone;
using ForecastService.UseCases.Replays;

namespace ForecastService.Cli.Models;

internal sealed class ExportCommand : Command
{
    private readonly Argument<string> model = CommonOptions.Model();
    private readonly Option<string> output = new("--out")
    {
        Description = "The file to write.",
        HelpName = "FILE.onnx",
        Required = true,
    };
    private readonly Option<string[]> level = CommonOptions.Level();
    private readonly KnownArguments known = new();

    public ExportCommand(Terminal terminal)
        : base(
            "export",
            "Write one ONNX graph, scaling and firewall included, for any ONNX runtime.\n" +
            "Example: forecast export plant.forecast --out plant.onnx")
    {
        Add(model);
        Add(output);
        Add(level);
        known.AddTo(this);
        SetAction(parsed => Run(parsed, terminal));
    }

    private void Run(ParseResult parsed, Terminal terminal)
    {
        string path = parsed.GetRequiredValue(model);
        var file = new OutputFile(parsed.GetRequiredValue(output), output.Name, [path]);
        using Forecaster forecaster = ModelInput.Load(path);
        Bundle bundle = ModelFile.Knowing(forecaster.Bundle, known.Read(parsed), takesOthers: false);
        file.Write(StandaloneGraph.Build(bundle, CommonOptions.ReadLevels(parsed.GetValue(level))));

        ModelSpec spec = forecaster.Spec;
        terminal.Note($"Wrote {parsed.GetValue(output)}: 'series' [batch, {spec.Variables.Count}, {spec.Context}] in, " +
            $"'forecast' [batch, {spec.Targets}, {spec.Horizon}] out. " +
            "docs/export.md lists the other inputs.");
    }
}
