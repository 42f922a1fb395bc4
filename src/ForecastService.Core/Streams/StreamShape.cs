using ForecastService.Core.Firewall;
using ForecastService.Core.RecentErrors;

namespace ForecastService.Core.Streams;

/// <summary>The sizes that follow from a stream's settings. They fix the size of its state.</summary>
internal sealed class StreamShape
{
    public StreamShape(StreamSettings settings, int season)
    {
        Settings = settings;
        Terms = new RecentErrorTerms(settings.Horizon, settings.Delay, season, RecentErrorTerms.FullHistory(settings.Horizon, season));
    }

    public StreamSettings Settings { get; }

    public RecentErrorTerms Terms { get; }

    public int Horizon => Settings.Horizon;

    public int Bands => Band.IndexOf(Horizon - 1) + 1;

    public int Expiry => Settings.ExpireAfter ?? StreamSettings.DefaultExpiry(Horizon);

    /// <summary>How far a forecast reaches past the last time that can be known.</summary>
    public int Reach => Settings.Delay + Horizon;

    public int MemoryLength => Math.Max(Terms.History, Expiry + 1) + Reach;

    /// <summary>The terms, the model's proposal, and the weekday.</summary>
    public int Features => Terms.Terms.Count + 1 + Learner.Weekdays;

    /// <summary>The steps in a block of evidence: a horizon, so that blocks are nearly independent.</summary>
    public int BlockLength => Math.Max(Horizon, 6);

    /// <summary>Forecasts closer than this nearly repeat each other, so the learner skips them. It is odd, to keep clear of seasons.</summary>
    public int LearningStride => (Horizon / 12) | 1;
}
