using System.CommandLine;
using System.Text.RegularExpressions;
using ForecastService.Api.Hosting;
using ForecastService.Api.Streams;
using ForecastService.Cli.Models;
using ForecastService.Cli.Service;
using ForecastService.Cli.Shell;
using ForecastService.Core.Faults;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Models;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;
using ForecastService.Core.Verdicts;
using ForecastService.Core.Windows;
using ForecastService.Inference.Bundles;
using ForecastService.Inference.Forecasting;
using ForecastService.Training.Networks;
using ForecastService.Training.Pipeline;
using ForecastService.UseCases.Replays;

namespace ForecastService.Cli.Demo;

internal sealed partial class DemoCommand : Command
{
    /// <summary>The most forecasts × cells that are played through the stream, so that the demo starts soon.</summary>
    private const int MostForecasts = 200, MostValues = 500_000;

    private readonly Argument<string[]> files = new("FILE")
    {
        Description = "Your own series. [default: a generated sample]",
        Arity = ArgumentArity.ZeroOrMore,
    };
    private readonly Option<int?> horizon = new("--horizon")
    {
        Description = "Steps to forecast. [default: a season]",
        HelpName = "H",
    };
    private readonly TrainingArguments training = new();
    private readonly ListeningOptions listening = new();

    public DemoCommand(Terminal terminal)
        : base(
            "demo",
            "Train on a file or a generated sample, play it through a stream, and serve both.\nExample: forecast demo load.csv")
    {
        Add(files);
        Add(horizon);
        listening.AddTo(this);
        training.AddTo(this);
        SetAction((parsed, cancellation) => RunAsync(parsed, terminal, cancellation));
    }

    /// <summary>The test period, a forecast every horizon, so that the stream sees only what the model has not.</summary>
    private static Replay HeldOut(Bundle bundle, Timeline timeline)
    {
        ModelSpec spec = timeline.Spec;
        Period test = bundle.Manifest.TestRows(timeline.Series);
        IEnumerable<int> windows = timeline.Windows(test).Where(row => spec.IsOutside || (row - test.From) % spec.Horizon == 0);
        int most = Math.Clamp(MostValues / (spec.Targets * spec.Horizon), 1, MostForecasts);
        return new Replay(
            timeline.Series,
            timeline.Outside,
            [.. windows.TakeLast(most)],
            test.To,
            spec.Delay,
            spec.Context,
            [ReportScores.Level])
        {
            Horizon = spec.Horizon,
        };
    }

    private static async Task PlayAsync(
        ForecastHost host, string stream, StreamBody settings, Replay replay, Terminal terminal, CancellationToken cancellation)
    {
        var file = new FileActuals(replay, totals: null);
        var breakdown = new Breakdown(
            replay.Series, replay.Outside, replay.Series.Names, Loss.Parse(settings.Loss ?? "") ?? Loss.Mse, replay.Series.Grid.Season);
        try
        {
            if (replay.Windows.Count > 0)
                await host.ReplayAsync(stream, settings, replay, cancellation, forecast => file.Show(forecast, breakdown.Add));
            if (breakdown.Summarise($"the stream '{stream}'") is { } summary)
                terminal.Say(summary.Verdict);
        }
        catch (ConflictException)
        {
            terminal.Note($"The stream '{stream}' has had other forecasts, so it is left as it is.");
        }
    }

    [GeneratedRegex(@"[\p{L}\p{Nd}]+")]
    private static partial Regex Words();

    private async Task RunAsync(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        string[] paths = parsed.GetValue(files) ?? [];
        string name = paths is [var path, ..]
            ? string.Join('-', Words().Matches(Path.GetFileName(path).Split('.')[0]).Select(word => word.Value).Prepend("demo"))
            : DemoData.Name;
        name = name[..Math.Min(name.Length, 100)];
        TrainingJob job = paths.Length > 0
            ? training.Read(parsed, paths, parsed.GetValue(horizon), terminal)
            : SampleJob(parsed, terminal);
        Bundle bundle = job.Run(terminal, cancellation);
        TrainingSummary.Show(terminal, bundle);

        ServeOptions options = listening.Read(parsed) with { Bundles = [new NamedBundle(name, bundle.ToBytes(), name)] };
        await using ForecastHost host = await ForecastHost.StartAsync(options, cancellation);
        Timeline timeline = job.TimelineFor(bundle);
        string loss = timeline.Spec.Loss.Name;
        await PlayAsync(
            host,
            $"{name}-live",
            new StreamBody { Model = name, Loss = loss },
            HeldOut(bundle, timeline),
            terminal,
            cancellation);
        if (paths.Length == 0)
        {
            Replay own = DemoData.OwnForecasts();
            var settings = new StreamBody
            {
                Variables = own.Series.Names,
                Horizon = DemoData.Horizon,
                Frequency = own.Series.Grid.Frequency,
            };
            await PlayAsync(host, $"{name}-own-forecasts", settings, own, terminal, cancellation);
        }
        await host.ForecastAsync(name, FileRequest.Last(timeline), cancellation);
        terminal.Say($"Open {host.Urls[0]} for the dashboard, or {host.Urls[0]}/swagger for the API. Ctrl-C stops the service.");
        await host.WaitForShutdownAsync(cancellation);
    }

    private TrainingJob SampleJob(ParseResult parsed, Terminal terminal)
    {
        terminal.Say(
            "No file was given, so this is a generated sample: its figures say nothing about real data. Try 'demo FILE' next.");
        TrainingOptions options = training.Options(parsed, parsed.GetValue(horizon) ?? DemoData.Horizon);
        // A simple baseline leaves the corrector something to show.
        if (options is { Baseline: TrainingOptions.Auto, Lookback: null, Context: null, Season: null }
            && options.Network == new NetworkOptions())
            options = options with { Baseline = BaselineKinds.SeasonalNaive, Context = 8 * DemoData.Horizon };
        return new TrainingJob(DemoData.Actuals, null, options, [], null);
    }
}
