using System.Text.Json.Serialization;
using ForecastService.Core.KnownAhead;

namespace ForecastService.Core.Streams;

/// <summary>Where one variable of a stream stands. Losses are totals over settled values, in the variable's own units.</summary>
/// <param name="State"><c>open</c> or <c>closed</c>, as of the last forecast.</param>
/// <param name="Loss">At most 1 + α times <paramref name="BaselineLoss"/>; both are on the actuals as first reported.</param>
/// <param name="RevisedLoss">The same on the actuals as last reported. The guarantee does not cover it.</param>
public sealed record VariableStatus(
    string Name,
    string State,
    string Reason,
    double BaselineLoss,
    double Loss,
    double Balance,
    double Held,
    double RevisedBaselineLoss,
    double RevisedLoss)
{
    /// <summary>Those whose forecasts of it have met an actual.</summary>
    public IReadOnlyList<RivalStatus> Rivals { get; init; } = [];

    /// <summary>What each known input has added to its forecasts, at the present weight.</summary>
    public IReadOnlyList<KnownContribution> Known { get; init; } = [];

    /// <summary>Why its firewall is as it is. <see cref="Reason"/> says the same in words.</summary>
    [JsonIgnore]
    public FirewallState Firewall { get; init; }

    /// <summary>It gets no more forecasts, and keeps its ledger in case it is added again.</summary>
    public bool Retired => Firewall == FirewallState.Retired;

    /// <summary>The most that <see cref="Loss"/> can be: the baseline's, and the tolerance's share of that.</summary>
    public double Ceiling { get; init; }

    /// <summary>Whether its latest actuals repeat exactly while its forecast moves.</summary>
    public bool Stuck { get; init; }

    internal static VariableStatus New(string name, bool isRetired)
    {
        FirewallState state = FirewallState.Learning.Given(isRetired, isPaused: false);
        return new(name, state.Name(), state.Reason(), 0, 0, 0, 0, 0, 0) { Firewall = state };
    }
}

/// <summary>How another forecast of a variable has fared, on the values that it had. Faults are left out.</summary>
/// <param name="BaselineLoss">The baseline's loss on the same values.</param>
/// <param name="Weight">The share of its difference from the baseline that corrections take at present.</param>
public sealed record RivalStatus(string Name, long Values, double Loss, double BaselineLoss, double Weight);

/// <summary>Why a variable's firewall is as it is. The numbers are stored.</summary>
public enum FirewallState
{
    Learning = 0,
    Open = 1,
    NoGain = 2,
    RecentHarm = 3,
    NoBudget = 4,
    NoActuals = 5,
    NewScale = 6,
    BetterBaseline = 7,
    Relearning = 8,
    Ready = 9,
    Paused = 20,
    Retired = 21,
}

internal static class FirewallStates
{
    public static string Name(this FirewallState state) => state == FirewallState.Open ? "open" : "closed";

    /// <summary>Being retired or paused closes the firewall at once, and not from the next forecast.</summary>
    public static FirewallState Given(this FirewallState state, bool isRetired, bool isPaused) =>
        isRetired ? FirewallState.Retired
        : isPaused && state is FirewallState.Open or FirewallState.Ready ? FirewallState.Paused
        : !isPaused && state == FirewallState.Paused ? FirewallState.Ready
        : state;

    public static string Reason(this FirewallState state) => state switch
    {
        FirewallState.Open => "Corrections have gained steadily, and are served as far as the harm budget allows.",
        FirewallState.NoGain => "No correction has gained steadily enough to be told from luck.",
        FirewallState.RecentHarm => "The latest corrections did harm, or would have; the errors may have changed.",
        FirewallState.NoBudget => "The harm budget has nothing free; it fills as actuals arrive.",
        FirewallState.NoActuals => "Actuals have stopped coming, so corrections cannot be checked.",
        FirewallState.NewScale => "The forecast is on another scale than those before it, as after a change of units.",
        FirewallState.BetterBaseline => "The baseline's errors have shrunk or changed, and corrections made for the old ones did harm.",
        FirewallState.Relearning => "The forecasts have changed in scale or in quality, or it was told to, so the stream is learning anew.",
        FirewallState.Ready => "Corrections have gained steadily, and begin with the next live forecast.",
        FirewallState.Paused => "The stream is paused. Corrections have gained steadily, and begin when it resumes.",
        FirewallState.Retired => "It is retired, and keeps its books.",
        _ => "Too few forecasts have met their actuals to judge a correction.",
    };
}
