namespace ForecastService.Core.Streams.Monitoring;

/// <summary>
/// Every constant by which a stream tells the usual from the unusual. Each is a multiple of the variable's own errors or of its
/// forecasts' own movements, so none depends on the unit or on where that has its zero.
/// </summary>
internal static class Rules
{
    /// <summary>
    /// An error over so many sizes is a spike. It is real, but teaches no more than one of this size, or it would outweigh weeks.
    /// </summary>
    public const double Spike = 3;

    /// <summary>Beyond so many it is more likely a meter's fault or a typing slip than the forecast's error.</summary>
    public const double Fault = 8;

    /// <summary>Up to so many more are allowed where the forecast itself is that far from its usual level, as at an epidemic's peak.</summary>
    public const double MostLeeway = 3 * Fault;

    /// <summary>The size is taken over so many blocks: long enough for one bad week not to move it.</summary>
    public const int SizeBlocks = 60;

    /// <summary>If more than this share of a block is faults, they are no slips: a meter has failed, or the errors have grown.</summary>
    public const double FaultyShare = 0.25;

    /// <summary>A run of equal actuals is a stuck meter once it is this unlikely, going by how often the variable has repeated itself.</summary>
    public const double StuckChance = 1e-6;

    /// <summary>
    /// A forecast that moves so many times as far as its forecasts usually do departs from all that has been learnt from. By chance
    /// that happens to about one value in a thousand.
    /// </summary>
    public const double Departure = 4;

    /// <summary>…and at least so many mean errors, since forecasts that have never moved may still be revised a little.</summary>
    public const double LeastDeparture = 0.75;

    /// <summary>
    /// The same for the range of one forecast's steps. It is less, since a method that has never given them a shape does not begin to.
    /// </summary>
    public const double LeastSwing = 0.25;

    /// <summary>
    /// Once so many horizons have had such a move, as the weather's and prices' soon do, it is one of the variable's habits, and the
    /// learners have enough of them to learn from.
    /// </summary>
    public const double FamiliarDepartures = 8;

    /// <summary>From then on a forecast departs only if it also lies outside the range of its past, by this share of that.</summary>
    public const double Outside = 0.5;

    /// <summary>A baseline has been mended if its errors have fallen to this share of what they were.</summary>
    public const double Mended = 0.4;

    /// <summary>
    /// Corrections of a mended baseline are out of date once they have lost so many horizons' loss: more than one unlucky day does.
    /// </summary>
    public const double SomeHarm = 1.5;

    /// <summary>Once they have lost this many, they are out of date whatever the baseline's errors did.</summary>
    public const double MuchHarm = 7;

    /// <summary>Forecasts on another scale are confirmed after so many horizons. The caller chose them, and a long weekend is shorter.</summary>
    public const int NewScaleHorizons = 3;

    /// <summary>
    /// A change in the errors is confirmed after so many. It rests on actuals, which can be revised for seven, and while the baseline
    /// is good or the meter is broken there is little to gain by haste.
    /// </summary>
    public const int NewErrorsHorizons = 10;
}

/// <summary>What a stream makes of an actual. It is judged once, when it comes. The numbers are stored.</summary>
internal enum Judgement : byte
{
    Ordinary = 0,
    Spike = 1,
    Fault = 2,
    Stuck = 3,

    /// <summary>It came while the forecasts were on another scale.</summary>
    Suspect = 4,
}

internal static class Judgements
{
    /// <summary>What is not believed teaches nothing and earns nothing.</summary>
    public static bool IsBelieved(this Judgement judgement) => judgement <= Judgement.Spike;
}
