using ForecastService.Core.Forecasts;

namespace ForecastService.Core.Streams;

/// <summary>All that one call did to a stream: what to store, and what to audit.</summary>
public sealed class StreamUpdate
{
    /// <summary>The forecast to serve; null if the call only reported actuals.</summary>
    public Forecast? Forecast { get; internal set; }

    public List<Settlement> Settlements { get; } = [];

    /// <summary>
    /// The values of history that met their actuals. They are not scored, and each has what the stream would have wanted to serve.
    /// </summary>
    public List<Settlement> History { get; } = [];

    public List<FirewallEvent> Events { get; } = [];

    /// <summary>For each variable whose ledger it changed, by its place in the stream.</summary>
    public List<(int Variable, BudgetChange Change)> Budget { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>The places of the variables that it changed in any way.</summary>
    public List<int> Touched { get; } = [];
}

public enum SettlementKind
{
    /// <summary>The actual came for the first time. Only these count in the budget and the score.</summary>
    Settled,

    /// <summary>It came again, with another value.</summary>
    Revised,

    /// <summary>It never came: the value is not scored, and its hold is released.</summary>
    Expired,

    /// <summary>A later forecast with the same start took its place: likewise.</summary>
    Replaced,
}

/// <summary>What became of one value of one forecast.</summary>
/// <param name="Start">The grid position of the forecast's first step.</param>
/// <param name="Variable">An index into the stream's variables.</param>
/// <param name="Step">From 0.</param>
/// <param name="Actual">NaN if it expired.</param>
/// <param name="Levels">The interval levels that the forecast was asked for.</param>
/// <param name="WithInterval">Bit <c>i</c> is set if the value had an interval at level <c>i</c>.</param>
/// <param name="Covered">Bit <c>i</c> is set if the actual lay in it.</param>
public readonly record struct Settlement(
    SettlementKind Kind, long Start, int Variable, int Step, double Actual, double Baseline, double Served,
    IReadOnlyList<decimal> Levels, int WithInterval, int Covered)
{
    /// <summary>For a set of quantiles, the forecasts are the middle one's, and the losses are summed over all.</summary>
    public double BaselineLoss { get; init; }

    public double Loss { get; init; }
}

/// <summary>The losses of one block of evidence. Each value counts in units of its variable's usual loss, and no one of them for much.</summary>
public sealed record LateBlock(long Values, double BaselineLoss, double Loss);

/// <summary>A variable's firewall opened or closed.</summary>
/// <param name="Start">The grid position of the first forecast in the new state.</param>
public sealed record FirewallEvent(string Variable, long Start, bool IsOpen, string Reason);

/// <summary>The balance moves by <c>Released + Earned − Forfeited − Held</c>, and the holds by <c>Held − Released</c>.</summary>
/// <param name="Earned">The sum of <c>(1 + α)·loss(baseline) − loss(served)</c> over what was settled.</param>
/// <param name="Forfeited">
/// What the balance did not get or keep: the cap's cut, a fault's earnings, what a revision took back, and all of it after a change.
/// </param>
public record struct BudgetChange(double Held, double Released, double Earned, double Forfeited)
{
    public static BudgetChange operator +(BudgetChange a, BudgetChange b) =>
        new(a.Held + b.Held, a.Released + b.Released, a.Earned + b.Earned, a.Forfeited + b.Forfeited);
}
