namespace ForecastService.Client;

/// <summary>What a stream would have made of past forecasts.</summary>
public sealed record ReplayReply
{
    /// <summary>Null where only totals were scored.</summary>
    public ReplaySummary? Summary { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }
}

public sealed record ReplaySummary : ForecastSummary
{
    /// <summary>The change in total error, in words.</summary>
    public required string Verdict { get; init; }

    /// <summary>What was wrong, what got worse, and what to try.</summary>
    public required IReadOnlyList<string> Findings { get; init; }

    public NaiveScore? Naive { get; init; }

    /// <summary>The share of whole forecasts whose error the correction raised.</summary>
    public double WorseForecastShare { get; init; }

    public ForecastRun? WorstForecast { get; init; }

    /// <summary>Of seven forecasts in a row.</summary>
    public ForecastRun? WorstRun { get; init; }

    /// <summary>Why little was corrected: "history", "habit", "budget" or "cap".</summary>
    public string? Cause { get; init; }

    /// <summary>By stage, the further share of the error that would have gone had it held nothing back.</summary>
    public required IReadOnlyDictionary<string, double> Forgone { get; init; }

    public GainUnderMae? UnderMae { get; init; }

    public RivalGain? BetterRival { get; init; }

    public required IReadOnlyList<LeadComparison> Leads { get; init; }

    /// <summary>The twenty with the most error left, worst first.</summary>
    public required IReadOnlyList<NamedComparison> Variables { get; init; }

    /// <summary>For each quantile, the share of actuals at or below it.</summary>
    public required IReadOnlyList<CoveredShare> Quantiles { get; init; }

    /// <summary>For each pair of quantiles about the median, the share of actuals between them.</summary>
    public required IReadOnlyList<CoveredShare> Intervals { get; init; }

    /// <summary>Each level of totals, from the top down.</summary>
    public required IReadOnlyList<NamedComparison> Levels { get; init; }

    /// <summary>Your own forecasts of totals that are not the sum of their parts'.</summary>
    public required IReadOnlyList<TotalGap> OwnTotals { get; init; }
}

public sealed record NamedComparison(string Name) : ErrorComparison;

public sealed record LeadComparison(int Lead, NaiveScore? Naive) : ErrorComparison;

/// <param name="Method">"last" or "season".</param>
/// <param name="Wape">The naive forecast's.</param>
/// <param name="ValueAdded">That less the baseline's, and less the corrected forecasts'.</param>
public sealed record NaiveScore(string Method, double Wape, MeasurePair ValueAdded);

/// <summary>Forecasts in a row, by the start of the first and of the last.</summary>
public sealed record ForecastRun(string From, string To, MeasurePair Error, double Gain);

/// <summary>What the same replay gains under absolute error, on all variables or a sample of them.</summary>
public sealed record GainUnderMae(double Gain, int Variables, bool IsSample);

/// <summary>A rival that by itself gains more than the corrected forecasts.</summary>
public sealed record RivalGain(string Name, double Gain, double CorrectedGain);

public sealed record CoveredShare(double Level, double Baseline, double Corrected);

/// <summary>A total's mean distance from the sum of its parts, its loss, and the loss of that sum.</summary>
public sealed record TotalGap(string Name, double Gap, double Error, MeasurePair SumError);
