using ForecastService.Core.Scoring;

namespace ForecastService.Core.Streams;

/// <summary>Suspends a variable's accepted feedback while it has lately done harm, or would have, on the values that it touches.</summary>
internal sealed class AdviceGate(Loss loss)
{
    /// <summary>The record fades over about 20 blocks.</summary>
    private const double Retention = 0.95, Harm = 0.05;

    private double gained, before;

    public bool IsOpen => gained >= -Harm * before;

    /// <param name="error">What the other corrections left.</param>
    public void Observe(double error, double advice) => (gained, before) = (gained + loss.Of(error) - loss.Of(error - advice), before + loss.Of(error));

    public void CloseBlock() => (gained, before) = (Retention * gained, Retention * before);

    public void Reset() => (gained, before) = (0, 0);

    public void Sync(Archive archive)
    {
        archive.Sync(ref gained);
        archive.Sync(ref before);
    }
}
