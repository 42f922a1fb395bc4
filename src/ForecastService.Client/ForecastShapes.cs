namespace ForecastService.Client;

/// <summary>What a forecast is made from, in your own units. NaN is a gap.</summary>
public sealed record Window
{
    /// <summary>By variable, oldest first.</summary>
    public required IReadOnlyDictionary<string, double[]> Series { get; init; }

    /// <summary>The time of the last value, in ISO 8601.</summary>
    public string? End { get; init; }

    /// <summary>The first time to forecast, where a delay lies before it.</summary>
    public string? Start { get; init; }

    /// <summary>Interval levels, in percent.</summary>
    public IReadOnlyList<decimal>? Level { get; init; }

    /// <summary>Your own forecast, to be corrected.</summary>
    public IReadOnlyDictionary<string, double[]>? Baseline { get; init; }

    /// <summary>Your latest forecast for each time of the series.</summary>
    public IReadOnlyDictionary<string, double[]>? PastBaseline { get; init; }

    /// <summary>Other forecasts of the same steps, by rival and then by variable. Any may be missing.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, double[]>>? Rivals { get; init; }

    /// <summary>In a stream: take back the forecast with the same start, if none of its actuals has come.</summary>
    public bool? Replace { get; init; }

    /// <summary>
    /// One horizon of values for each known input, whose past is in <see cref="Series"/>. A category is 1 or 0, under a name like
    /// "weather=rain".
    /// </summary>
    public IReadOnlyDictionary<string, double[]>? Future { get; init; }

    /// <summary>In a stream of quantiles, in place of <see cref="Baseline"/>: your forecasts by quantile, then by variable.</summary>
    public IReadOnlyDictionary<decimal, IReadOnlyDictionary<string, double[]>>? Quantiles { get; init; }

    /// <summary>The values to serve unchanged: by variable, one mark for each step, or one for all.</summary>
    public IReadOnlyDictionary<string, bool[]>? Locked { get; init; }
}

public sealed record ForecastReply
{
    /// <summary>The id of its audit record.</summary>
    public required string Id { get; init; }

    public string? Model { get; init; }

    public int? Version { get; init; }

    public required IReadOnlyList<string> Times { get; init; }

    public required IReadOnlyDictionary<string, double[]> Forecast { get; init; }

    public required IReadOnlyDictionary<string, double[]> Baseline { get; init; }

    /// <summary>By level, such as "90".</summary>
    public required IReadOnlyDictionary<string, Bounds> Intervals { get; init; }

    public required FirewallShare Firewall { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>Of a stream of quantiles. <see cref="Forecast"/> and <see cref="Baseline"/> are then the middle one's.</summary>
    public IReadOnlyDictionary<decimal, QuantileValues>? Quantiles { get; init; }

    /// <summary>While a stream is paused, what it would have served.</summary>
    public IReadOnlyDictionary<string, double[]>? Shadow { get; init; }

    /// <summary>By variable, if they were asked for. A set of quantiles has them under each quantile.</summary>
    public IReadOnlyDictionary<string, ValueReasons>? Reasons { get; init; }
}

public sealed record QuantileValues
{
    public required IReadOnlyDictionary<string, double[]> Forecast { get; init; }

    public required IReadOnlyDictionary<string, double[]> Baseline { get; init; }

    public IReadOnlyDictionary<string, ValueReasons>? Reasons { get; init; }
}

public sealed record ValueReasons
{
    /// <summary>What each stage that acted added to each step. The parts add up to the forecast less the baseline.</summary>
    public required IReadOnlyDictionary<string, double[]> By { get; init; }

    /// <summary>Each step's main cause, in words.</summary>
    public required IReadOnlyList<string> Reason { get; init; }
}

public sealed record Bounds
{
    public required IReadOnlyDictionary<string, double[]> Lower { get; init; }

    public required IReadOnlyDictionary<string, double[]> Upper { get; init; }
}

public sealed record FirewallShare
{
    /// <summary>The share of the values that were corrected.</summary>
    public double Active { get; init; }
}

/// <summary>Predictive influence, which is not proof of cause.</summary>
public sealed record Explanation
{
    /// <summary>Strongest first.</summary>
    public required IReadOnlyList<VariableInfluence> Influences { get; init; }

    public IReadOnlyList<InputContribution> Known { get; init; } = [];
}

/// <summary>What one known input, or the holidays, added to some forecasts.</summary>
public sealed record InputContribution
{
    public required string Input { get; init; }

    /// <summary>The mean change that it made, against its usual value, in standard deviations.</summary>
    public double Size { get; init; }

    public double Share { get; init; }
}

public sealed record VariableInfluence
{
    public required string From { get; init; }

    public required string To { get; init; }

    public double Strength { get; init; }

    /// <summary>In steps.</summary>
    public int Delay { get; init; }
}
