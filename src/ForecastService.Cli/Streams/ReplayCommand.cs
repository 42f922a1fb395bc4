using System.CommandLine;
using ForecastService.Cli.Models;
using ForecastService.Cli.Reports;
using ForecastService.Cli.Shell;
using ForecastService.Inference.Bundles;
using ForecastService.Inference.Forecasting;
using ForecastService.Inference.Runtime;
using ForecastService.UseCases.Replays;

namespace ForecastService.Cli.Streams;

internal sealed class ReplayCommand : Command
{
    private readonly Argument<string[]> files = CommonOptions.Files();

    private readonly Option<string> model = new("--model")
    {
        Description = "Start from this bundle. Without one, give --actual and --forecast.",
        HelpName = "MODEL",
    };

    private readonly ScoringOptions scoring = new();
    private readonly LogArguments log = new(ReplayOptions.ForReplay);

    public ReplayCommand(Terminal terminal)
        : base(
            "replay",
            "Run a file through a stream, as the service would.\n" +
            "Example: forecast replay log.csv --actual demand --forecast dayahead")
    {
        Add(files);
        Add(model);
        scoring.AddTo(this);
        log.AddTo(this);
        this.SetWork((parsed, cancellation) => Run(parsed, terminal, cancellation));
    }

    private void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        string[] paths = parsed.GetRequiredValue(files);
        string? path = parsed.GetValue(model);
        ScoringOptions.Outputs outputs = scoring.Output(parsed, [path ?? "", .. log.Inputs(parsed, paths)]);
        ReplayOptions options = ReplayOptions.Read(log.Values(parsed)) with { Known = log.Known(parsed) };
        using Forecaster? forecaster = path is null ? null : Forecaster.Load(Bundle.Load(path), Device.Cpu);
        var plan = ReplayPlan.Read(log.Files(parsed, paths), options, forecaster);
        terminal.Warn(plan.Warnings);
        outputs.Table?.Format.CheckSize(plan.CountRows());
        outputs.Finish(terminal, plan.File, plan.Warnings, observe => plan.Score(observe, cancellation));
    }
}
