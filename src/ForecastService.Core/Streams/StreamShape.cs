using ForecastService.Core.Calendars;
using ForecastService.Core.Learning;
using ForecastService.Core.Scoring;

namespace ForecastService.Core.Streams;

/// <summary>The sizes that follow from a stream's settings. They bound the size of its state.</summary>
internal sealed record StreamShape
{
    /// <summary>A wider stream is a fleet, whose variables share the shape of their intervals and wait less long for actuals.</summary>
    public const int FewVariables = 1_000;

    /// <summary>Past so many values in a forecast, a learner for each variable would take gigabytes, and only the shared one runs.</summary>
    private const int MostCellsWithOwnLearners = 100_000;

    public StreamShape(StreamSettings settings, TimeGrid grid)
    {
        (Settings, Grid) = (settings, grid);
        int season = settings.Season ?? grid.Season;
        Features = new LearnerFeatures(settings.Horizon, settings.Delay, season, LearnerFeatures.StreamHistory(settings.Horizon, season));
        Losses = new LossSet(settings.Loss, settings.Quantiles);
        StepsPerDay = grid is FixedGrid { Step: < Millis.Day } even
            ? (int)(Millis.Day / even.Step)
            : grid.Frequency.StartsWith("PT", StringComparison.Ordinal) ? 2 : 1;
    }

    public StreamSettings Settings { get; init; }

    public TimeGrid Grid { get; }

    public LearnerFeatures Features { get; init; }

    public LossSet Losses { get; }

    /// <summary>1 for steps of a day or more, and for those without times.</summary>
    public int StepsPerDay { get; }

    public int Horizon => Settings.Horizon;

    /// <summary>The horizon, and the hour more that a local day has when the clocks go back.</summary>
    public int LongestForecast => Horizon + (StepsPerDay >= 24 && Horizon % StepsPerDay == 0 ? StepsPerDay / 24 : 0);

    public int Expiry => Settings.ExpireAfter ?? Settings.DefaultExpiry();

    /// <summary>The variables that it now forecasts.</summary>
    public int Width => Settings.Variables.Count - Settings.Retired.Count;

    public long Cells => (long)Width * Horizon * Losses.Count;

    public bool HasOwnLearners => Cells <= MostCellsWithOwnLearners;

    /// <summary>The steps before a forecast that its proposers can see.</summary>
    public int PastLength => Features.History + Settings.Delay;

    public int RememberedSteps =>
        Math.Max(HasOwnLearners ? Features.History : Math.Max(3 * Features.Cycle, 36), Expiry + 1) + Settings.Delay + LongestForecast;

    /// <summary>The steps in a block of one variable's evidence: a horizon, so that blocks are nearly independent.</summary>
    public int BlockLength => Math.Max(Horizon, 6);

    /// <summary>
    /// The same for the shared learner. Planners' cycles, of a day or more, each count as a witness: they come too seldom to wait for
    /// whole horizons, and the budget stands behind the gate.
    /// </summary>
    public int SharedBlockLength => StepsPerDay > 1 || (Grid is StepGrid && Horizon > 12) ? BlockLength : Math.Max(1, Horizon / 12);

    /// <summary>Forecasts closer than this nearly repeat each other, so the learner skips them. It is odd, to keep clear of seasons.</summary>
    public int LearningStride => (Horizon / 12) | 1;

    /// <summary>How many variables are stored together.</summary>
    public int VariablesPerPage => Math.Max(1, 96 / (Horizon * Losses.Count));

    /// <summary>The steps by which the local clock has been put forward between two positions.</summary>
    public int ClockShift(long from, long to) =>
        StepsPerDay > 1 && Grid is FixedGrid { Zone: not null } even && (Grid.WallClock(from), Grid.WallClock(to)) is ({ } a, { } b)
            ? (int)Math.Round((b.InUtc() - a.InUtc()).TotalMilliseconds / even.Step - (to - from))
            : 0;
}
