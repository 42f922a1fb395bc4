namespace ForecastService.Client;

/// <summary>A model, or variables, horizon and frequency.</summary>
public sealed record StreamOptions
{
    public string? Model { get; init; }

    public IReadOnlyList<string>? Variables { get; init; }

    public int? Horizon { get; init; }

    public string? Frequency { get; init; }

    public int? Delay { get; init; }

    public int? Season { get; init; }

    /// <summary>Each variable's total loss stays within 1 + this times the baseline's.</summary>
    public double? Tolerance { get; init; }

    /// <summary>"mse", "mae", or a quantile such as "quantile:0.75".</summary>
    public string? Loss { get; init; }

    public int? ExpireAfter { get; init; }

    /// <summary>The names of other forecasts that windows may carry.</summary>
    public IReadOnlyList<string>? Rivals { get; init; }

    /// <summary>The names of inputs whose values windows give for the horizon.</summary>
    public IReadOnlyList<string>? Known { get; init; }

    /// <summary>The holidays to learn from: a code such as "US" or "DE-BY", dates, or both, as in "DE,2024-12-24".</summary>
    public string? Holidays { get; init; }

    /// <summary>By variable, or "*" for all: the least that forecasts and intervals may be.</summary>
    public IReadOnlyDictionary<string, double>? Min { get; init; }

    public IReadOnlyDictionary<string, double>? Max { get; init; }

    /// <summary>The zone of its clock, such as "Europe/Berlin".</summary>
    public string? Timezone { get; init; }

    /// <summary>Whether a variable that a window brings joins the stream.</summary>
    public bool? AddNew { get; init; }

    /// <summary>By variable, or "*" for all: the most that a correction may be, as "5%" of the baseline or an amount such as "200".</summary>
    public IReadOnlyDictionary<string, string>? Cap { get; init; }

    /// <summary>The quantiles that each forecast has, such as 0.1, 0.5 and 0.9.</summary>
    public IReadOnlyList<double>? Quantiles { get; init; }

    /// <summary>Each total's parts, which are variables or other totals.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Totals { get; init; }
}

/// <summary>A change to a running stream. What it does not name is untouched, and open forecasts keep their holds.</summary>
public sealed record StreamPatch
{
    /// <summary>New variables, or retired ones, which resume their books.</summary>
    public IReadOnlyList<string>? Add { get; init; }

    /// <summary>Variables to forecast no longer. They keep their books.</summary>
    public IReadOnlyList<string>? Retire { get; init; }

    /// <summary>Variables that forget what they have learnt, and keep their books.</summary>
    public IReadOnlyList<string>? Relearn { get; init; }

    /// <summary>True serves the baseline while the stream goes on learning, and false resumes.</summary>
    public bool? Paused { get; init; }

    /// <summary>In place of the stream's caps. An empty one lifts them, as it does the limits and the rivals.</summary>
    public IReadOnlyDictionary<string, string>? Cap { get; init; }

    public IReadOnlyDictionary<string, double>? Min { get; init; }

    public IReadOnlyDictionary<string, double>? Max { get; init; }

    public IReadOnlyList<string>? Rivals { get; init; }

    /// <summary>A lower tolerance, for forecasts from now on.</summary>
    public double? Tolerance { get; init; }

    /// <summary>The totals that it names get these parts. One without parts is retired.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Totals { get; init; }
}

/// <summary>Which of a stream's variables to show.</summary>
public sealed record VariableQuery
{
    /// <summary>Text that their names hold, in any case.</summary>
    public string? Search { get; init; }

    /// <summary>"worst" first, or as "declared". By default, worst first if they do not fit one page.</summary>
    public string? Order { get; init; }

    /// <summary>The <see cref="StreamState.Next"/> of the page before.</summary>
    public string? Cursor { get; init; }

    /// <summary>Up to 1000. By default, all of up to 2000, and 100 of more.</summary>
    public int? Limit { get; init; }
}

public sealed record StreamPage
{
    public required IReadOnlyList<StreamState> Streams { get; init; }

    /// <summary>The cursor of the next page; null on the last.</summary>
    public string? Next { get; init; }
}

public sealed record StreamState
{
    public required string Id { get; init; }

    /// <summary>Counts the streams that have had this id, from 1.</summary>
    public int Generation { get; init; } = 1;

    public required StreamOptions Settings { get; init; }

    public bool Paused { get; init; }

    public DateTime Created { get; init; }

    public DateTime Updated { get; init; }

    /// <summary>Null until a forecast has met an actual.</summary>
    public ScoreSummary? Score { get; init; }

    /// <summary>The same over about the last 30 horizons, on the actuals as revised.</summary>
    public ScoreSummary? Recent { get; init; }

    /// <summary>The verdict on its live forecasts, in their own units. Null until one has met an actual.</summary>
    public ForecastSummary? Summary { get; init; }

    /// <summary>While it is paused, the same for what it would have served since.</summary>
    public ForecastSummary? Shadow { get; init; }

    /// <summary>What needs attention, the most urgent first.</summary>
    public IReadOnlyList<StreamCondition> Conditions { get; init; } = [];

    /// <summary>A page of them.</summary>
    public required IReadOnlyList<StreamVariable> Variables { get; init; }

    /// <summary>How many variables there are on all pages.</summary>
    public int VariableCount { get; init; }

    /// <summary>The cursor of the next page of variables; null on the last.</summary>
    public string? Next { get; init; }
}

public sealed record StreamCondition
{
    /// <summary>"hurting", "stranded", "silent", "no-actuals", "stuck" or "paused".</summary>
    public required string Kind { get; init; }

    public DateTime Since { get; init; }

    public required string Problem { get; init; }

    public required string Remedy { get; init; }
}

/// <summary>Losses are totals in the variable's own units.</summary>
public sealed record StreamVariable
{
    public required string Name { get; init; }

    /// <summary>"open" or "closed".</summary>
    public required string State { get; init; }

    public required string Reason { get; init; }

    public double BaselineLoss { get; init; }

    public double Loss { get; init; }

    public double Balance { get; init; }

    public double Held { get; init; }

    /// <summary>It gets no more forecasts, and keeps its books in case it is added again.</summary>
    public bool Retired { get; init; }

    /// <summary>The most that <see cref="Loss"/> can be.</summary>
    public double Ceiling { get; init; }

    /// <summary>Its latest actuals repeat exactly while its forecast moves.</summary>
    public bool Stuck { get; init; }

    public IReadOnlyList<StreamRival> Rivals { get; init; } = [];

    public IReadOnlyList<InputContribution> Known { get; init; } = [];
}

/// <summary>Another forecast of a variable: its loss and the baseline's on the values that it had, and its present weight.</summary>
public sealed record StreamRival
{
    public required string Name { get; init; }

    public long Values { get; init; }

    public double Loss { get; init; }

    public double BaselineLoss { get; init; }

    public double Weight { get; init; }
}

public sealed record ActualsReply
{
    public int Settled { get; init; }

    public int Revised { get; init; }

    public int Expired { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }
}

public sealed record FeedbackReply
{
    /// <summary>The id by which an accepted remark is withdrawn.</summary>
    public required string Id { get; init; }

    public bool Accepted { get; init; }

    public string? Understood { get; init; }

    public required string Reason { get; init; }
}
