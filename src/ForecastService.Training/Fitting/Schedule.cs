namespace ForecastService.Training.Fitting;

/// <summary>How a network is trained.</summary>
internal sealed record Schedule
{
    public required double LearningRate { get; init; }

    public required int Epochs { get; init; }

    public int BatchSize { get; init; } = 32;

    /// <summary>Epochs without a better held-out loss before training stops.</summary>
    public int Patience { get; init; } = 3;

    /// <summary>An epoch is one pass over the windows, but no more steps than this.</summary>
    public int MostSteps { get; init; } = 600;

    /// <summary>Whether a step is worth spreading over cores. Small steps gain nothing, and crawl when a spinning thread has to share its core.</summary>
    public bool IsHeavy { get; init; }

    public double WeightDecay { get; init; }

    /// <summary>The share of the learning rate to use in an epoch, counted from 0.</summary>
    public Func<int, double> Pace { get; init; } = epoch => Math.Pow(0.6, epoch);
}
