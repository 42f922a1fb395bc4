using System.CommandLine;
using ForecastService.Cli.Models;
using ForecastService.Cli.Reading;
using ForecastService.Cli.Reports;
using ForecastService.Cli.Shell;
using ForecastService.Core.Faults;
using ForecastService.Core.Forecasts;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Scoring;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Windows;
using ForecastService.Data;
using ForecastService.Data.Output;
using ForecastService.Inference.Bundles;
using ForecastService.Inference.Forecasting;
using ForecastService.Inference.Runtime;
using ForecastService.Training.Pipeline;

namespace ForecastService.Cli.Ahead;

/// <summary>Trains on a file and forecasts from its end, in one go.</summary>
internal sealed class AheadCommand : Command
{
    /// <summary>The interval that a report draws when none is asked for.</summary>
    private const decimal ReportLevel = 80;

    private readonly Argument<string[]> files = CommonOptions.Files();
    private readonly Option<int> horizon = new("--horizon")
    {
        Description = "Steps to forecast.",
        HelpName = "H",
        Required = true,
    };
    private readonly Option<string[]> level = CommonOptions.Level();
    private readonly Option<string> output = TableFile.OutOption("the forecast");
    private readonly ColumnsOption columns = new();
    private readonly ReportOption report = new();
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly Option<string> save = new("--save") { Description = "Write the model as a bundle too.", HelpName = "MODEL" };
    private readonly Option<Loss?> loss = CommonOptions.LossOption();
    private readonly Option<string> baseline = CommonOptions.Choice(
        "--baseline", [TrainingOptions.Auto, .. TrainingOptions.Baselines], "The baseline. [default: auto]");
    private readonly Option<int?> season = new("--season")
    {
        Description = "Steps in a season. [default: from the frequency]",
        HelpName = "STEPS",
    };
    private readonly Option<string[]> targets = new("--targets")
    {
        Description = "The series to forecast. [default: all]",
        HelpName = "A,B",
    };
    private readonly Option<bool> panel = new("--panel")
    {
        Description = "Train a panel model even where the other series could serve --targets as inputs.",
    };
    private readonly KnownArguments known = new();
    private readonly ReadingOptions reading = new();

    public AheadCommand(Terminal terminal)
        : base(
            "ahead",
            "Choose a model, fit it on all the data, and forecast each series from its last value.\n" +
            "Example: forecast ahead sales.csv --horizon 12 --level 80 --out next.csv")
    {
        Add(files);
        foreach (Option option in (Option[])
            [horizon, level, output, columns, report, json, save, loss, baseline, season, targets, panel])
            Add(option);
        known.AddTo(this);
        reading.AddTo(this);
        this.SetWork((parsed, cancellation) => Run(parsed, terminal, cancellation));
    }

    /// <summary>
    /// A model of named variables can read the others as inputs, which takes many rows that end together. In all other cases a
    /// panel model is the better one, even for one series, since it follows a level that moves.
    /// </summary>
    private static bool HasUsefulInputs(Series series, TrainingOptions options)
    {
        const int FewestRows = 1_000, FewestHorizons = 20;
        return options.Targets.Count > 0 && options.Targets.Distinct().Count() < series.Names.Count
            && series.Rows >= Math.Max(FewestRows, FewestHorizons * options.Horizon)
            && series.Values.Select(Gaps.EndOfKnown).Distinct().Count() == 1;
    }

    /// <summary>The series that ended before the others, and have no known inputs for the steps after that.</summary>
    private static string[] Unplanned(Series series, int horizon)
    {
        int last = series.Values.Max(Gaps.EndOfKnown);
        bool IsPlanned(string name, int end) => series.Known!.Inputs.All(input => Enumerable.Range(0, horizon)
            .All(step => series.Known.Find(name, input)!.Has((int)(series.Start + end + step - series.Known.Start))));
        return series.Known is null
            ? []
            : [.. series.Names.Where((name, v) => Gaps.EndOfKnown(series.Values[v]) is var end && end < last && !IsPlanned(name, end))];
    }

    private static IEnumerable<string> EndWarnings(Series series, string[] unplanned)
    {
        if (unplanned.Length > 0)
            yield return $"Not forecast, having ended without known inputs for the steps after: {Wording.List(unplanned)}.";
        series = series.Only(series.Names.Except(unplanned));
        int[] ends = [.. series.Values.Select(Gaps.EndOfKnown)];
        int last = ends.Max();
        if (series.Names.Where((_, v) => ends[v] == 0).ToArray() is [_, ..] empty)
            yield return $"Not forecast, for want of any value: {Wording.List(empty)}.";
        int[] early = [.. Enumerable.Range(0, ends.Length).Where(v => ends[v] > 0 && ends[v] < last)];
        if (early is [var first, ..])
        {
            string others = early.Length > 1 ? $", and {early.Length - 1} more series before {series.TimeOf(last - 1)}" : "";
            yield return $"'{series.Names[first]}' ended on {series.TimeOf(ends[first] - 1)}{others}. " +
                $"Each series is forecast from its own last value.";
        }
    }

    private void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        string[] paths = parsed.GetRequiredValue(files);
        decimal[] levels = CommonOptions.ReadLevels(parsed.GetValue(level));
        string prefix = columns.Prefix(parsed, output);
        var rows = TableFile.Of(parsed, output, paths);
        string[] taken = [.. paths, parsed.GetValue(output) ?? ""];
        OutputFile? model = parsed.GetValue(save) is { } path ? new OutputFile(path, save.Name, taken) : null;
        OutputFile? page = report.File(parsed, [.. taken, parsed.GetValue(save) ?? ""]);

        TrainingJob job = Read(parsed, paths, terminal);
        rows?.Format.CheckSize((long)(job.Options.Targets is [_, ..] chosen ? chosen : job.Series.Names).Count * job.Options.Horizon);
        Bundle bundle = job.Run(terminal, cancellation);
        using var forecaster = Forecaster.Load(bundle, Device.Cpu);
        Timeline timeline = job.TimelineFor(bundle);
        string[] unplanned = job.Options.Panel ? Unplanned(timeline.Series, job.Options.Horizon) : [];
        ForecastRequest[] requests = job.Options.Panel
            ? [.. FileRequest.FromOwnEnds(timeline.Series.Only(timeline.Series.Names.Except(unplanned)), job.Options.Horizon)]
            : [FileRequest.Last(timeline)];
        var result = new AheadResult(
            bundle, requests, [.. requests.Select(request => forecaster.Forecast(request with { Levels = levels }))]);
        string[] warnings = [.. EndWarnings(timeline.Series, unplanned), .. result.Warnings()];
        cancellation.ThrowIfCancellationRequested();

        terminal.Warn(warnings);
        rows?.Write(table => result.Write(new ForecastTable(table, result.Forecasts[0].Grid, levels, prefix)));
        model?.Write(bundle.ToBytes());
        page?.WriteText(text =>
            text.Write(
                result.Page(ReportOption.Title(Name, paths), forecaster, levels is [] ? ReportLevel : levels[0]).ToHtml()));
        if (parsed.GetValue(json))
            terminal.WriteJson(writer => result.WriteJson(writer, warnings));
        else
            result.Show(terminal, withTable: rows is null);
    }

    private TrainingJob Read(ParseResult parsed, string[] paths, Terminal terminal)
    {
        var options = new TrainingOptions
        {
            Horizon = parsed.GetValue(horizon),
            Baseline = parsed.GetValue(baseline)?.ToLowerInvariant() ?? TrainingOptions.Auto,
            Season = parsed.GetValue(season),
            Loss = parsed.GetValue(loss) ?? Loss.Mse,
            Split = new Split(0.8m, 0.2m, 0),
            Refit = true,
        };
        InputException.ThrowIfAny([.. options.Check(outside: false)]);
        SeriesFile file = SeriesReader.Read(paths, known.Read(parsed).Reading(reading.Read(parsed)));
        terminal.Warn(file.Warnings);
        options = options with { Targets = TrainingArguments.Targets(parsed.GetValue(targets), file.Series) };
        if (parsed.GetValue(panel) || !HasUsefulInputs(file.Series, options))
            options = options with { Panel = true, ValidatesOnEnds = true };
        terminal.Warn(FutureRows.Warnings(file.Series, options.Targets, options.Horizon));
        return new TrainingJob(file.Series, null, options, [], file.Settled).Knowing(known.Read(parsed), terminal);
    }
}
