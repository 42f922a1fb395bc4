using ForecastService.Core.Faults;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.TimeSeries;
using ForecastService.Data;
using ForecastService.Data.Options;

namespace ForecastService.UseCases.Ahead;

/// <summary>A file that has been read for <c>ahead</c>, and is ready to be forecast.</summary>
/// <param name="Settled">How it was read.</param>
/// <param name="Warnings">Those of reading it.</param>
public sealed record AheadPlan(AheadOptions Options, Series Series, ModelChoices Choices, ReadOptions Settled, IReadOnlyList<string> Warnings)
{
    private ColumnLimits ColumnLimits { get; init; } = ColumnLimits.None;

    /// <summary>The fewest rows that the table will have.</summary>
    public long Rows => (long)(Choices.Targets.Count > 0 ? Choices.Targets.Count : Series.Names.Count) * Options.Horizon
        * Math.Max(1, Options.Backtest);

    public static AheadPlan Read(InputFiles files, AheadOptions options)
    {
        KnownOptions known = ColumnLimits.AsInputs(options.Known);
        SeriesFile file = SeriesReader.Read(files, known.Reading(options.Reading));
        Series series = file.Series;
        string[] targets = TargetOption.Read(options.Targets, series);
        List<string> warnings = [.. file.Warnings, .. FutureRows.Warnings(series, targets, options.Horizon)];
        var (holidays, limits) = known.For(series, targets, file.Settled, warnings);
        InputException.ThrowIfAny([.. targets.Except(series.Names).Select(target =>
            new Fault("--targets", $"The file has no variable '{target}'.", $"Choose from {Wording.List(series.Names)}."))]);

        bool isPanel = options.Panel || series.Totals is not null || !HasUsefulInputs(series, targets, options.Horizon);
        Series chosen = isPanel && targets.Length > 0 ? series.Only(targets) : series;
        if (series.Totals?.Keys.Except(chosen.Totals?.Keys ?? []).ToArray() is [_, ..] partial)
            warnings.Add($"Not forecast, since --targets leaves out some of their parts: {Wording.List(partial)}.");
        var choices = new ModelChoices(
            options.Horizon, options.Season ?? series.Grid.Season, options.Loss, options.Baseline, isPanel ? [] : targets, isPanel,
            holidays, limits);
        return new AheadPlan(options, chosen, choices, file.Settled, warnings)
        {
            ColumnLimits = ColumnLimits.Of(options.Known, chosen, file.Settled),
        };
    }

    /// <summary>Why a bundle alone would not give this plan's forecasts; null if it would.</summary>
    public string? BeyondModel() =>
        Series.Totals is not null ? "make totals add up" : ColumnLimits.IsEmpty ? null : "keep a limit that is a column";

    /// <param name="withChart">Whether it will be drawn, which takes an interval even if none is asked for.</param>
    /// <param name="progress">Told of each origin of a backtest.</param>
    public AheadResult Run(FitModel fit, bool withChart, Action<string>? progress, CancellationToken cancellation)
    {
        AheadOptions options = withChart && Options.Levels.Count == 0 ? Options with { Levels = [AheadOptions.UsualLevel] } : Options;
        var maker = new OutlookMaker(options, Choices, ColumnLimits, fit, cancellation);
        TrackRecord? record = Options.Backtest > 0 ? RollingOrigins.Run(Series, Options, Choices, maker.From, progress) : null;
        if (record is not null)
            progress?.Invoke("the forecast itself");
        return new AheadResult(this, maker.From(Series), record);
    }

    /// <summary>
    /// A model of named variables can read the others as inputs, which takes many rows that end together. In all other cases a
    /// panel model is the better one, even for one series, since it follows a level that moves.
    /// </summary>
    private static bool HasUsefulInputs(Series series, string[] targets, int horizon)
    {
        const int FewestRows = 1_000, FewestHorizons = 20;
        return targets.Length > 0 && targets.Distinct().Count() < series.Names.Count
            && series.Rows >= Math.Max(FewestRows, FewestHorizons * horizon)
            && series.Values.Select(Gaps.EndOfKnown).Distinct().Count() == 1;
    }
}
