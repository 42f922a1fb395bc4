namespace ForecastService.Core.Correction;

/// <summary>Anything that suggests a better forecast of one variable. Only a <see cref="Trace"/> applies the suggestion.</summary>
internal interface IProposer
{
    /// <summary>Names its proposals and its sections in a stream's state, so it never changes.</summary>
    string Name { get; }

    Part Part { get; }

    /// <summary>Whether it can foresee errors that would otherwise be taken for faults, as that of a rare promotion is.</summary>
    bool ForeseesFaults => false;

    /// <param name="before">[row, step]: the forecast as the earlier proposers left it.</param>
    /// <returns>Null if it has nothing to say.</returns>
    Proposal? Propose(VariableForecast input, double[] before);

    /// <summary>Learns from the actual of one step of one of its proposals.</summary>
    void Learn(Proposal proposal, in Outcome outcome)
    {
    }

    /// <summary>Ends a block of evidence.</summary>
    /// <param name="overlap">How many of the forecasts that teach cover each time.</param>
    void CloseBlock(double overlap)
    {
    }
}

/// <summary>The actual of one step of the forecast that starts at <paramref name="Start"/>.</summary>
/// <param name="Lead">The step's place in the horizon by the local clock.</param>
/// <param name="Baseline">[row, step]</param>
/// <param name="Sign">1 to learn it, and -1 to take it back once it has been revised.</param>
internal readonly record struct Outcome(long Start, int Step, int Lead, double[] Baseline, double Actual, int Sign);

/// <param name="Values">The forecast that it proposes in place of <paramref name="Before"/>; NaN where it leaves that alone.</param>
internal sealed record Proposal(string Proposer, double[] Before, double[] Values)
{
    /// <summary>The forecast whose errors the proposer predicts. It is an earlier one than <see cref="Before"/> for a second opinion.</summary>
    public double[] Origin { get; init; } = Before;

    /// <summary>[step, feature]: what the proposer will learn from. Empty if it will not.</summary>
    public float[] Features { get; init; } = [];

    /// <summary>The size of the errors by which the features were divided.</summary>
    public double ErrorSize { get; init; }
}
