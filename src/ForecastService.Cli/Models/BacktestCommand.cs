using System.CommandLine;
using ForecastService.Cli.Reports;
using ForecastService.Cli.Shell;
using ForecastService.Core.Models;
using ForecastService.Core.Windows;
using ForecastService.Data.Output;
using ForecastService.Inference.Bundles;
using ForecastService.Inference.Forecasting;
using ForecastService.UseCases;
using ForecastService.UseCases.Replays;

namespace ForecastService.Cli.Models;

internal sealed class BacktestCommand : Command
{
    private readonly Argument<string> model = CommonOptions.Model();
    private readonly Argument<string[]> files = CommonOptions.Files();
    private readonly OptionSet range = new([LevelOption.Info, .. ScoredRange.Options]);
    private readonly ScoringOptions scoring = new();
    private readonly ModelInput input = new();

    public BacktestCommand(Terminal terminal)
        : base(
            "backtest",
            "Score a frozen model on a file.\nExample: forecast backtest plant.forecast load.csv --level 90 --out forecasts.csv")
    {
        Add(model);
        Add(files);
        range.AddTo(this);
        scoring.AddTo(this);
        input.AddTo(this);
        this.SetWork((parsed, cancellation) => Run(parsed, terminal, cancellation));
    }

    private void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        var path = parsed.GetRequiredValue(model);
        var paths = parsed.GetRequiredValue(files);
        var levels = LevelOption.Read(range.Values(parsed));
        ScoringOptions.Outputs outputs = scoring.Output(parsed, [path, .. input.Log.Inputs(parsed, paths)]);
        using Forecaster forecaster = input.Load(parsed, path);
        var (timeline, read) = input.Read(parsed, forecaster.Bundle.Manifest, paths);
        List<string> warnings = [.. read, .. levels.Select(forecaster.Bundle.Intervals.Shortfall).OfType<string>()];

        ModelSpec spec = timeline.Spec;
        Manifest manifest = forecaster.Bundle.Manifest;
        var chosen = ScoredRange.Read(range.Values(parsed));
        Period period = chosen.Rows(timeline.Series, manifest.RefittedUntil ?? manifest.ValidationEnd, warnings);
        terminal.Warn(warnings);
        int[] windows = timeline.Windows(period);
        HashSet<int> rows =
            [.. chosen.Spaced([.. windows.Select(timeline.RowOf).Distinct()], spec.Anchor is null ? 1 : spec.Horizon)];
        var backtest = new Backtest(
            timeline, [.. windows.Where(window => rows.Contains(timeline.RowOf(window)))], period.To, levels);
        outputs.Table?.Format.CheckSize(timeline.Outside is { } outside
            ? ForecastTable.CountRows(timeline.Series, outside, backtest.Windows, period.To)
            : (long)backtest.Windows.Count * spec.Targets * spec.Horizon);
        outputs.Finish(
            terminal,
            new(timeline.Series, timeline.Outside, period, levels, spec.Loss, Tolerance: null),
            warnings,
            observe => (backtest.Run(forecaster, observe, cancellation) ?? throw ScoredRange.NothingScored()) with
            {
                Known = spec.Known is null ? [] : forecaster.Explain(timeline, backtest.Windows).Known,
                Warnings = warnings,
            });
    }
}
