namespace ForecastService.Client;

/// <summary>A file of forecasts or actuals, in any format that <c>forecast replay</c> reads.</summary>
public sealed record HistoryFile(string Name, byte[] Bytes)
{
    /// <summary>Whether it holds the actuals, apart from the forecasts.</summary>
    public bool HoldsActuals { get; init; }
}

/// <summary>A file's new forecasts, corrected, in the layout of <c>--out</c>.</summary>
/// <param name="Verdict">How many values were changed, in a sentence.</param>
public sealed record CorrectedTable(byte[] Bytes, string Verdict, IReadOnlyList<string> Warnings);

public sealed record HistoryReply
{
    /// <summary>That of its audit record.</summary>
    public required string Id { get; init; }

    public int Forecasts { get; init; }

    /// <summary>The start of the first forecast.</summary>
    public required string From { get; init; }

    /// <summary>The start of the last.</summary>
    public required string To { get; init; }

    /// <summary>Whether the books count it, and so whether it has earned a balance.</summary>
    public bool Credit { get; init; }

    public required IReadOnlyList<WarmedVariable> Variables { get; init; }

    public required NextForecast Next { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>In words: how good the past forecasts were, and how much live harm their credit allows.</summary>
    public IReadOnlyList<string> Findings { get; init; } = [];
}

public sealed record WarmedVariable
{
    public required string Name { get; init; }

    public double BaselineLoss { get; init; }

    public double Balance { get; init; }

    /// <summary>Why its firewall is ready to open, or is not.</summary>
    public required string Reason { get; init; }
}

/// <summary>The window that follows a history: its times, and the names that each of its tables needs.</summary>
public sealed record NextForecast
{
    public required string Start { get; init; }

    public required string End { get; init; }

    public int Horizon { get; init; }

    public required IReadOnlyList<string> Series { get; init; }

    public required IReadOnlyList<string> Baseline { get; init; }

    public required IReadOnlyList<string> Future { get; init; }

    public required IReadOnlyList<string> Rivals { get; init; }

    /// <summary>If there are any, the window has a table for each in place of the baseline.</summary>
    public IReadOnlyList<double> Quantiles { get; init; } = [];
}
