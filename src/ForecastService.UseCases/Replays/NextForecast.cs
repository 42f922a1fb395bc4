namespace ForecastService.UseCases.Replays;

/// <summary>The request that follows a history: its times, and the names that each of its tables needs.</summary>
public sealed record NextForecast(
    string Start,
    string End,
    int Horizon,
    IReadOnlyList<string> Series,
    IReadOnlyList<string> Baseline,
    IReadOnlyList<string> Future,
    IReadOnlyList<string> Rivals)
{
    /// <summary>If there are any, the request has a table for each in place of the baseline.</summary>
    public IReadOnlyList<double> Quantiles { get; init; } = [];
}
