namespace ForecastService.Core.Models;

/// <summary>The baselines that are not the graph's alone. Every other name is a network's.</summary>
public static class BaselineKinds
{
    public const string Naive = "naive";
    public const string SeasonalNaive = "seasonal-naive";
    public const string Outside = "outside";
}
