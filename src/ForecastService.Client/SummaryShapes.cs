namespace ForecastService.Client;

/// <summary>One measure of the forecasts as they came, and as they were served.</summary>
public sealed record MeasurePair(double Baseline, double Corrected);

/// <summary>Corrected forecasts beside their baseline, in their own units. Shares run from 0 to 1.</summary>
public record ErrorComparison
{
    public long Values { get; init; }

    /// <summary>The share of the total error that the correction removed.</summary>
    public double Gain { get; init; }

    /// <summary>The loss, summed over all values.</summary>
    public required MeasurePair Error { get; init; }

    /// <summary>Null if all actuals are zero, as <see cref="Bias"/> is.</summary>
    public MeasurePair? Wape { get; init; }

    /// <summary>The forecasts less the actuals, over the actuals.</summary>
    public MeasurePair? Bias { get; init; }

    public double WorseShare { get; init; }

    public double ChangedShare { get; init; }
}

/// <summary>The verdict on a stream's or a file's forecasts.</summary>
public record ForecastSummary : ErrorComparison
{
    public required CorrectionSize LargestCorrection { get; init; }

    /// <summary>The median of the variables' own gains; null where there is only one.</summary>
    public double? TypicalGain { get; init; }

    /// <summary>The variable that has far more than its share of the error, if one has.</summary>
    public ErrorShare? Dominant { get; init; }
}

public sealed record CorrectionSize(double Size, string? Variable);

public sealed record ErrorShare(string Name, double Share);
