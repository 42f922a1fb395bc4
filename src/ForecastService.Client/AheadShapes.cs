namespace ForecastService.Client;

/// <summary>The forecast of a file's series, from a model that was fitted for it.</summary>
public sealed record AheadReply
{
    public required ChosenModel Model { get; init; }

    public required string Verdict { get; init; }

    public required IReadOnlyList<string> Notes { get; init; }

    /// <summary>Null if the series' times differ.</summary>
    public IReadOnlyList<string>? Times { get; init; }

    public required IReadOnlyDictionary<string, IReadOnlyList<string>> SeriesTimes { get; init; }

    public required IReadOnlyDictionary<string, double[]> Forecast { get; init; }

    public required IReadOnlyDictionary<string, double[]> Baseline { get; init; }

    /// <summary>By level, such as "90".</summary>
    public required IReadOnlyDictionary<string, Bounds> Intervals { get; init; }

    public required FirewallShare Firewall { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>By quantile, then by series.</summary>
    public required IReadOnlyDictionary<decimal, IReadOnlyDictionary<string, double[]>> Quantiles { get; init; }

    /// <summary>Each total's direct parts.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Totals { get; init; }

    public BacktestReply? Backtest { get; init; }
}

/// <summary>What was chosen, and how it did on the steps that chose it.</summary>
public sealed record ChosenModel(
    string Baseline,
    IReadOnlyDictionary<string, double> Mix,
    bool Panel,
    int Horizon,
    int Season,
    string Frequency,
    string Loss,
    IReadOnlyList<TriedBaseline> Leaderboard,
    IReadOnlyList<InputContribution> Known,
    string? ComparedWith,
    double? LossRatio,
    string Verdict);

public sealed record TriedBaseline(string Baseline, int Lookback, double Loss);

/// <summary>How forecasts from earlier origins came out: in all, by lead, and by series with the worst first.</summary>
public sealed record BacktestReply(
    string Verdict, IReadOnlyList<string> Origins, BacktestRow Overall, IReadOnlyList<BacktestRow> Leads, IReadOnlyList<BacktestRow> Series);

public sealed record BacktestRow(
    int? Lead,
    string? Name,
    int Values,
    BacktestErrors Forecast,
    BacktestErrors Naive,
    BacktestErrors SeasonalNaive,
    IReadOnlyDictionary<string, double> Coverage,
    IReadOnlyDictionary<string, double> QuantileCoverage);

public sealed record BacktestErrors(double Mae, double? Wape, double? Bias, double? Mase);
