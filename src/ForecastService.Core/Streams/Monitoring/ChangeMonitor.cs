using ForecastService.Core.Streams.Requests;

namespace ForecastService.Core.Streams.Monitoring;

/// <summary>What may have changed in a variable. The numbers are stored.</summary>
internal enum Suspicion
{
    None = 0,

    /// <summary>Its forecasts are on another scale, as after a change of units.</summary>
    NewScale = 6,

    /// <summary>Its corrections keep doing harm, as when the baseline has been mended.</summary>
    BetterBaseline = 7,

    /// <summary>Its actuals are one fault after another.</summary>
    LargerErrors = 8,

    /// <summary>Its forecasts have jumped to where the actuals were all along.</summary>
    NewLevel = 9,
}

/// <summary>
/// Judges each of a variable's actuals, and watches for a change that makes all that it has learnt wrong. A variable is stable until a
/// change is suspected. A suspicion that passes, as a holiday's does, costs nothing more; one that lasts is confirmed, and the variable
/// starts again. The constants are the <see cref="Rules"/>.
/// </summary>
internal readonly struct ChangeMonitor(Stored.Change state, ErrorScale scale, RecentValues values, StreamShape shape)
{
    /// <summary>Fewer values than this can be lucky.</summary>
    private const int FewValues = 12;

    public Suspicion Suspicion => state.HasSince ? (Suspicion)state.Kind : Suspicion.None;

    /// <summary>The first position under suspicion.</summary>
    public long Since => state.Since;

    /// <summary>Whether the forecasts themselves are suspect, so that they and their actuals teach nothing.</summary>
    public bool SuspectsForecasts => Suspicion is Suspicion.NewScale or Suspicion.NewLevel;

    /// <summary>Judges an actual that has just been remembered, against the latest baseline for its time.</summary>
    /// <param name="spread">The range of that forecast's quantiles.</param>
    public Judgement Judge(long position, double spread)
    {
        if (SuspectsForecasts && position >= Since)
            return Judgement.Suspect;
        if (StuckRun(position) > 0)
            return Judgement.Stuck;

        double baseline = values.Baseline(position), error = Math.Abs(values.Actual(position) - baseline);
        double leeway = spread + (state.HasLow ? Math.Min(Math.Abs(baseline - state.Level), Rules.MostLeeway * scale.Size) : 0);
        return scale.Size == 0 ? Judgement.Ordinary
            : error > Rules.Fault * scale.Size + leeway ? Judgement.Fault
            : error > Rules.Spike * scale.Size ? Judgement.Spike
            : Judgement.Ordinary;
    }

    /// <summary>How many equal actuals end at a position, if they are too many for chance while the forecast moved; otherwise 0.</summary>
    public int StuckRun(long position)
    {
        // Zero is what a closed shop and a dark panel really measure.
        double actual = values.Actual(position);
        if (actual == 0 || actual != values.Actual(position - 1))
            return 0;

        int run = 0;
        double low = double.PositiveInfinity, high = double.NegativeInfinity, repeats = 1, pairs = 2;
        for (; values.Actual(position - run) == actual; run++)
            (low, high) = (double.MinNumber(low, values.Baseline(position - run)), double.MaxNumber(high, values.Baseline(position - run)));
        if (values.JudgementAt(position - 1) == Judgement.Stuck)
            return run;
        if (!(scale.Size > 0 && high - low > scale.Size) || Math.Pow(1.0 / shape.RememberedSteps, run - 1) > Rules.StuckChance)
            return 0;

        for (long before = position - run; before > Math.Max(values.First, position - shape.RememberedSteps); before--)
        {
            if (values.JudgementAt(before) != Judgement.Stuck && values.Actual(before) - values.Actual(before - 1) is var move)
                (repeats, pairs) = (repeats + (move == 0 ? 1 : 0), pairs + (double.IsNaN(move) ? 0 : 1));
        }

        // Repeats come in spells, so after the first, each is likelier than their share says.
        return Math.Pow(Math.Sqrt(repeats / pairs), run - 1) < Rules.StuckChance ? run : 0;
    }

    /// <summary>Follows what corrections have lost since they were last ahead.</summary>
    /// <param name="before">The baseline's loss on a value, and <paramref name="after"/> that of the wanted forecast.</param>
    /// <param name="sign">-1 takes back what a revised actual had shown.</param>
    public void Observe(double before, double after, int sign)
    {
        // A gain may have left no mark on the harm, so it cannot be taken back from it.
        if (sign < 0 && after <= before)
            return;
        state.Harm = Math.Max(0, state.Harm + sign * (after - before));
        state.Values = state.Harm > 0 ? Math.Max(1, state.Values + sign) : 0;
        state.BaselineLoss = state.Harm > 0 ? Math.Max(0, state.BaselineLoss + sign * before) : 0;
        if (sign < 0)
            return;

        // The usual loss fades over half as long as the size does, and is slow to believe that it has risen.
        state.UsualValues = Math.Min(state.UsualValues + 1, Rules.SizeBlocks / 2 * shape.BlockLength);
        double believed = state.UsualLoss > 0 ? Math.Min(after, Math.Pow(Rules.Spike, shape.Losses.Degree) * state.UsualLoss) : after;
        state.UsualLoss += (believed - state.UsualLoss) / state.UsualValues;
    }

    /// <summary>Looks at a forecast that is about to be made.</summary>
    /// <param name="baseline">The steps that may be looked at.</param>
    /// <returns>Whether that confirms a change.</returns>
    public bool Confirms(ReadOnlySpan<double> baseline, in ForecastHabits habits, ForecastTiming timing)
    {
        Suspicion? shown = scale.Size > 0 ? ShownBy(baseline, habits, timing) : Suspicion.None;
        Suspicion now = shown is null && SuspectsForecasts ? Suspicion
            : shown is not (null or Suspicion.None) ? shown.Value
            : scale.Faults is not null ? Suspicion.LargerErrors
            : DoesHarm(timing) ? Suspicion.BetterBaseline
            : Suspicion.None;
        bool isSame = now == Suspicion || (SuspectsForecasts && now is Suspicion.NewScale or Suspicion.NewLevel);
        if (!isSame && SuspectsForecasts)
            values.MarkOdd(Since, timing.Start);
        if (!isSame)
            state.Since = now == Suspicion.LargerErrors ? scale.Faults!.Value.First : timing.Start;
        state.Kind = (int)now;
        if (now == Suspicion.None)
            state.ClearSince();

        // A long weekend must not confirm a change in forecasts of single days.
        long horizon = Math.Max(shape.Horizon, 2);
        return now switch
        {
            Suspicion.None => false,
            Suspicion.LargerErrors => scale.Faults!.Value.Last - Since >= Rules.NewErrorsHorizons * timing.Span,
            Suspicion.BetterBaseline => timing.Start - Since >= Rules.NewErrorsHorizons * horizon,
            _ => shown is not null && timing.Start - Since >= Rules.NewScaleHorizons * horizon,
        };
    }

    /// <summary>Notes where comparable forecasts have lain, which is all that is left to go by after a long pause.</summary>
    public void Remember(in ForecastHabits habits)
    {
        if (habits.Count >= Math.Min(FewValues, shape.BlockLength))
            (state.Low, state.High, state.Level) = (habits.Low, habits.High, habits.Level);
    }

    private bool DoesHarm(ForecastTiming timing)
    {
        double baseline = state.BaselineLoss / state.Values;
        double horizons = state.Harm / Math.Max(
            timing.ValuesPerHorizon * baseline, Math.Min(timing.ValuesPerHorizon, FewValues) * state.UsualLoss);
        bool isMended = baseline < shape.Losses.OfSize(Rules.Mended * scale.Size) / (shape.Losses.IsLopsided ? Rules.Spike : 1);
        return horizons > Rules.MuchHarm || (isMended && (horizons > Rules.SomeHarm || Suspicion == Suspicion.BetterBaseline));
    }

    /// <returns>Null if the forecast says nothing either way: it is empty, or 0 as it has been before.</returns>
    private Suspicion? ShownBy(ReadOnlySpan<double> baseline, in ForecastHabits habits, ForecastTiming timing)
    {
        Mean distance = default, shift = default, usual = default;
        double outside = 0, largest = double.NaN;
        for (int h = 0; h < baseline.Length; h++)
        {
            var (reference, move) = habits.Reference(timing.Leads[h]);
            if (double.IsNaN(move))
                (reference, move) = (Math.Clamp(baseline[h], state.Low, state.High), 0);
            distance.Add(Math.Abs(baseline[h] - reference));
            shift.Add(baseline[h] - reference);
            usual.Add(move);
            outside = double.MaxNumber(outside, Math.Max(state.Low - baseline[h], baseline[h] - state.High));
            largest = double.MaxNumber(largest, Math.Abs(baseline[h]));
        }

        if (double.IsNaN(largest) || (largest == 0 && outside == 0))
            return null;
        double moved = Rules.Departure * usual.Value;
        return !state.HasLow ? Suspicion.None
            : distance.Value > moved + Rules.Fault * scale.Size && 2 * outside > state.High - state.Low ? Suspicion.NewScale
            : outside > 0 && Math.Abs(habits.Bias) > moved && Math.Abs(habits.Bias) > (1 - Rules.Mended / 2) * scale.Size
                && Math.Abs(habits.Bias - shift.Value) < Rules.Mended * Math.Abs(habits.Bias) ? Suspicion.NewLevel
            : Suspicion.None;
    }
}
