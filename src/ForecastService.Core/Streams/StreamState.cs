using ForecastService.Core.Calendars;
using ForecastService.Core.Streams.Ledgers;
using ForecastService.Core.Streams.Monitoring;
using ForecastService.Core.Streams.Pipeline;
using ForecastService.Core.Streams.Requests;
using ForecastService.Core.Streams.Scores;

namespace ForecastService.Core.Streams;

/// <summary>A stream from its first request on: its variables, its open forecasts and its clock, and which of them a call has changed.</summary>
internal sealed class StreamState
{
    private const long Never = long.MinValue / 4;

    private readonly List<VariableState> touched = [];

    /// <summary>Takes the shared learning out of the head. The variables are added afterwards.</summary>
    public StreamState(Stored.Head head, StreamShape shape, Roster roster)
    {
        (Head, Shape, Roster) = (head, shape, roster);
        Cadence = new Cadence(head.Cadence ??= new(), shape);
        Scores = new StreamScores(head, shape.Settings);
        Past = new Past(shape.PastLength);
        Shared = new Stages(head.Shared, shape, default);
        head.Shared = null;
        head.Widths ??= new();
    }

    /// <summary>The small part of the state that is no one variable's.</summary>
    public Stored.Head Head { get; }

    public StreamShape Shape { get; private set; }

    public Roster Roster { get; private set; }

    public TimeGrid Grid => Shape.Grid;

    public List<VariableState> Variables { get; } = [];

    public Cadence Cadence { get; }

    public StreamScores Scores { get; }

    public Past Past { get; }

    public Stages Shared { get; private set; }

    public AdaptiveWidths SharedWidths => new(Head.Widths);

    /// <summary>In order of their starts.</summary>
    public List<OpenForecast> Open { get; } = [];

    /// <summary>The pages of variables that have changed since they were last saved.</summary>
    public HashSet<int> ChangedPages { get; } = [];

    /// <summary>The variables that the present call has changed.</summary>
    public IReadOnlyList<VariableState> Touched => touched;

    public long? LatestActual => Head.HasLatestActual ? Head.LatestActual : null;

    /// <summary>The latest time that the stream has reached.</summary>
    public long Clock => Head.HasClock ? Head.Clock : Never;

    /// <summary>Values up to here can no longer be settled or revised.</summary>
    public long ExpiredThrough => Clock - Shape.Expiry - 1;

    /// <summary>Takes new settings, and gives a state to each variable that has none.</summary>
    public void Follow(Roster roster)
    {
        (Roster, Shape) = (roster, Shape with { Settings = roster.Settings });
        Scores.Grow(roster.Settings);
        while (Variables.Count < roster.Settings.Variables.Count)
            Variables.Add(new VariableState(this, Variables.Count, new Stored.Variable()));
        foreach (VariableState variable in Variables)
            variable.IsRetired = !roster.IsLive(variable.Name);
    }

    /// <summary>Call it before changing a variable.</summary>
    public VariableState Touch(int place)
    {
        VariableState variable = Variables[place];
        if (!variable.IsTouched)
            touched.Add(variable);
        variable.IsTouched = true;
        variable.Age(Clock);
        return variable;
    }

    /// <summary>Ends a call, and tells its update what it has done to the ledgers.</summary>
    public void Finish(StreamUpdate update)
    {
        touched.Sort((a, b) => a.Place.CompareTo(b.Place));
        foreach (VariableState variable in touched)
        {
            if (variable.Change != default)
                update.Budget.Add((variable.Place, variable.Change));
            update.Touched.Add(variable.Place);
            ChangedPages.Add(variable.Place / Shape.VariablesPerPage);
            (variable.Change, variable.IsTouched) = (default, false);
        }

        touched.Clear();
    }

    /// <summary>The shared learner forgets too, once most of the variables that taught it have.</summary>
    public void AfterForgetting(int variables)
    {
        if (2 * variables > Shape.Width - Roster.Totals.Count)
            (Shared, Head.Widths) = (new Stages(null, Shape, default), new());
    }

    /// <summary>Takes back a variable's open forecast with this start, if there is one. None of its actuals may have come.</summary>
    public void Replace(int place, long start, StreamUpdate update)
    {
        if (Variables[place].KeptAt(start) is not { } kept)
            return;
        VariableState variable = Touch(place);
        for (int step = 0; step < kept.Entry.Length; step++)
            Release(variable, kept, step, SettlementKind.Replaced, update);
        variable.Kept.Remove(kept);
        variable.Values.ForgetBaselines(start, variable.Kept.Find(later => later.Entry.Start > start)?.Entry.Start ?? long.MaxValue);
        kept.IsReplaced = true;
        Head.Replaced[$"{kept.Whole.Request}"] = start;
    }

    /// <summary>A forecast that replaces an old one may have steps whose time has already run out.</summary>
    public void ExpireAtOnce(KeptForecast kept, StreamUpdate update)
    {
        for (int step = 0; step < kept.Entry.Length && kept.Entry.Start + step <= ExpiredThrough; step++)
            Release(Variables[kept.Variable], kept, step, SettlementKind.Expired, update);
    }

    /// <summary>Moves the stream's time on, expiring what has waited too long.</summary>
    public void Advance(long position, StreamUpdate update)
    {
        if (position <= Clock)
            return;
        long from = ExpiredThrough + 1;
        Head.Clock = position;
        if (Open.Count > 0 && Open[0].Start <= ExpiredThrough)
        {
            for (long due = Math.Max(from, Open[0].Start); due <= Math.Min(ExpiredThrough, Open[^1].Start + Shape.LongestForecast); due++)
                Expire(due, update);
            Drop();
        }

        Scores.Forget(position, Cadence.Span);
    }

    /// <summary>A position can no longer be settled or revised: its values are final, or were never met.</summary>
    private void Expire(long position, StreamUpdate update)
    {
        HashSet<VariableState> missed = [];
        foreach (OpenForecast forecast in Open.TakeWhile(open => open.Start <= position).Where(open => open.End > position && !open.IsHistory))
        {
            foreach (KeptForecast kept in forecast.Parts)
            {
                if (kept.StepAt(position) is not { } step)
                    continue;
                VariableState variable = Touch(kept.Variable);
                if (kept.Entry.IsSettled(step))
                    Scores.AddFinal(kept.Describe(SettlementKind.Settled, step, variable.Values.Actual(position), Shape.Losses), Cadence.Span);
                else if (Release(variable, kept, step, SettlementKind.Expired, update) && missed.Add(variable))
                    variable.Stored.ExpiredInARow = Math.Min(variable.Stored.ExpiredInARow + 1, Shape.Horizon);
            }
        }
    }

    private void Drop()
    {
        foreach (OpenForecast forecast in Open.TakeWhile(open => open.Start <= ExpiredThrough).Where(open => open.End - 1 <= ExpiredThrough))
        {
            forecast.Parts.ForEach(kept => Touch(kept.Variable).Kept.Remove(kept));
            Scores.Close(forecast.Start);
        }

        Open.RemoveAll(open => open.End - 1 <= ExpiredThrough);
        foreach (var (request, _) in Head.Replaced.Where(replaced => replaced.Value + Shape.LongestForecast <= ExpiredThrough).ToArray())
            Head.Replaced.Remove(request);
    }

    /// <returns>Whether the value was open.</returns>
    private bool Release(VariableState variable, KeptForecast kept, int step, SettlementKind kind, StreamUpdate update)
    {
        if (!kept.Entry.IsOpen(step))
            return false;
        variable.Change += variable.Ledger.Release(kept.Entry, step);
        if (kept.Shadow is Entry shadow)
            variable.Shadow!.Release(shadow, step);
        if (!kept.Whole.IsHistory)
            update.Settlements.Add(kept.Describe(kind, step, double.NaN, Shape.Losses));
        return true;
    }
}
