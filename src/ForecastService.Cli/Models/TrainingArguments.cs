using System.CommandLine;
using ForecastService.Cli.Shell;
using ForecastService.Core.Faults;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Scoring;
using ForecastService.Core.TimeSeries;
using ForecastService.Data;
using ForecastService.Data.Options;
using ForecastService.Training.Correction;
using ForecastService.Training.Pipeline;
using ForecastService.Training.Search;
using ForecastService.UseCases;

namespace ForecastService.Cli.Models;

/// <summary>The options of a training run, and the run that they describe.</summary>
internal sealed class TrainingArguments
{
    private readonly Option<string> baseline = new("--baseline")
    {
        Description = "The baseline; auto picks or mixes on validation. [default: auto]",
        HelpName = string.Join('|', TrainingOptions.Baselines.Prepend(TrainingOptions.Auto)),
    };

    private readonly Option<int?> lookback = new("--lookback")
    {
        Description = "Steps of history for the baseline. [default: chosen on validation]",
        HelpName = "L",
    };
    private readonly Option<int?> context = new("--context")
    {
        Description = "Steps of history for the corrector, at least L. [default: chosen on validation]",
        HelpName = "C",
    };
    private readonly Option<int?> season = new("--season")
    {
        Description = "Steps in a season. [default: from the frequency]",
        HelpName = "STEPS",
    };
    private readonly Option<string[]> targets = new("--targets")
    {
        Description = "The variables to forecast; the others are inputs only. [default: all]",
        HelpName = "A,B",
    };
    private readonly Option<Loss?> loss = CommonOptions.LossOption();
    private readonly Option<int> seed = new("--seed")
    {
        Description = "The same seed and data give the same model. [default: 0]",
        HelpName = "N",
    };
    private readonly Option<string> split = new("--split")
    {
        Description = "Training, validation and test, as shares or row counts. [default: 0.6,0.2,0.2]",
        HelpName = "A,B,C",
    };
    private readonly Option<double?> timeLimit =
        CommonOptions.Real("--time-limit", "SECONDS", "Stop the networks early, to finish in about this time.");
    private readonly Option<string> device = new("--device")
    {
        Description = "Where to train. [default: auto]",
        HelpName = "auto|cpu|cuda",
    };
    private readonly Option<string[]> without = new("--without")
    {
        Description = $"Switch off parts of the corrector: {string.Join(", ", Parts.All)}.",
        HelpName = "PARTS",
    };
    private readonly Option<string> search = CommonOptions.Choice(
        "--search", SearchOptions.Rules, "How the search for adjustments picks a transform. [default: halving]");
    private readonly Option<string> tuner =
        CommonOptions.Choice("--tuner", SearchOptions.Tuners, "How it tunes a transform. [default: random]");
    private readonly Option<int?> searchBudget = new("--search-budget")
    {
        Description = "Its evaluations for each link of a chain. [default: 160]",
        HelpName = "N",
    };
    private readonly Option<bool> panel = new("--panel")
    {
        Description = "One model for all series, which forecasts any series by any name.",
    };
    private readonly Option<bool> refit = new("--refit") { Description = "After testing, fit the model again on all rows." };
    private readonly NetworkArguments network = new();

    public LogArguments Log { get; } = new([.. LogOptions.All, .. KnownOptions.All]);

    public void AddTo(Command command)
    {
        foreach (Option option in (Option[])
        [
            baseline,
            lookback,
            context,
            season,
            targets,
            loss,
            seed,
            split,
            panel,
            refit,
            timeLimit,
            device,
            without,
            search,
            tuner,
            searchBudget,
            .. network.Options,
        ])
            command.Add(option);
        Log.AddTo(command);
    }

    /// <summary>Reads the files, showing what was repaired.</summary>
    /// <param name="horizon">Null chooses one from the data.</param>
    public TrainingJob Read(ParseResult parsed, string[] paths, int? horizon, Terminal terminal)
    {
        KnownOptions known = Log.Known(parsed);
        LogOptions log = Log.Read(parsed).Knowing(known);
        InputFiles files = Log.Files(parsed, paths);
        bool isOutside = log.AreGiven(files);
        TrainingOptions options = Options(parsed, horizon ?? 1);
        InputException.ThrowIfAny([.. options.Check(isOutside)]);
        if (!isOutside && log.Anchor is not null)
            throw new InputException(
                "--anchor", "--anchor applies to outside forecasts only.", "Add --actual and --forecast, or leave it out.");

        if (!isOutside)
        {
            SeriesFile file = SeriesReader.Read(files, log.Reading);
            file.Series.RefuseTotals("A trained model");
            terminal.Warn(file.Warnings);
            options = options with
            {
                Horizon = horizon ?? NaturalHorizon(file.Series),
                Targets = TargetOption.Read(parsed.GetValue(targets) ?? [], file.Series),
            };
            terminal.Warn(FutureRows.Warnings(file.Series, options.Targets, options.Horizon));
            return new TrainingJob(file.Series, null, options, [], file.Settled).Knowing(known, terminal);
        }

        var (given, forecasts, steps, anchor) = log.Read(files, horizon);
        given.Log.RefuseAllButPoints("A trained model");
        terminal.Warn(given.Warnings);
        options = options with { Horizon = steps, Anchor = anchor, Targets = TargetOption.Read(parsed.GetValue(targets) ?? [], given.Log.Actuals) };
        return new TrainingJob(given.Log.Actuals, forecasts, options, given.Pairs, given.Settled).Knowing(known, terminal);
    }

    public TrainingOptions Options(ParseResult parsed, int horizon) => new()
    {
        Horizon = horizon,
        Baseline = parsed.GetValue(baseline)?.ToLowerInvariant() ?? TrainingOptions.Auto,
        Lookback = parsed.GetValue(lookback),
        Context = parsed.GetValue(context),
        Season = parsed.GetValue(season),
        Loss = parsed.GetValue(loss) ?? Loss.Mse,
        Seed = parsed.GetValue(seed),
        Split = parsed.GetValue(split) is { } text ? Split.Parse(text) : Split.Default,
        Panel = parsed.GetValue(panel),
        Refit = parsed.GetValue(refit),
        TimeLimit = parsed.GetValue(timeLimit) is { } seconds ? TimeSpan.FromSeconds(Math.Clamp(seconds, 0, 1e9)) : null,
        Device = parsed.GetValue(device)?.ToLowerInvariant() ?? TrainingOptions.Auto,
        Delay = Log.Read(parsed).Delay ?? 0,
        Network = network.Read(parsed),
        Search = new SearchOptions
        {
            Rule = parsed.GetValue(search)?.ToLowerInvariant() ?? SearchOptions.Rules[0],
            Tuner = parsed.GetValue(tuner)?.ToLowerInvariant() ?? SearchOptions.Tuners[0],
            Budget = parsed.GetValue(searchBudget) ?? new SearchOptions().Budget,
        },
        Without = CommonOptions.Lists(parsed.GetValue(without)).ToHashSet(),
    };

    /// <summary>One season ahead, as far as the rows allow.</summary>
    private static int NaturalHorizon(Series series) =>
        Math.Clamp(series.Rows / 20, 1, series.Grid.Season > 1 ? Math.Min(series.Grid.Season, 96) : 12);
}
