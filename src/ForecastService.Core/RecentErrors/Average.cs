namespace ForecastService.Core.RecentErrors;

/// <summary>The three sequences that the recent-errors proposer reads.</summary>
public enum Source
{
    /// <summary>The baseline's past errors, oldest first, 0 where unknown.</summary>
    Errors,

    /// <summary>The past actuals, oldest first.</summary>
    Actuals,

    /// <summary>The baseline being corrected.</summary>
    Baseline,
}

/// <summary>The mean of equally many values of one source, for each step.</summary>
/// <param name="Indices">[step][value]: where in the source they lie. One row alone stands for every step.</param>
public sealed record Average(Source Source, int[][] Indices);

/// <summary>One regressor of the recent-errors proposer: an average, or the difference of two.</summary>
public sealed record Term(Average Plus, Average? Minus = null);
