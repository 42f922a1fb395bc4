using System.Text.Json;
using ForecastService.Core.Adjustments;
using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Core.Feedback;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams.Pipeline;
using ForecastService.Core.Streams.Requests;

namespace ForecastService.Core.Streams;

/// <summary>
/// A sequence of forecasts whose actuals come back. It learns from them, and keeps each variable's total loss within
/// 1 + α times the baseline's. It is a state machine with no I/O and no clock, for one thread at a time; a call that
/// throws <see cref="InputException"/> has changed nothing. <see cref="State.StreamArchive"/> stores it.
/// </summary>
public sealed class ForecastStream
{
    /// <exception cref="InputException">The settings are out of range.</exception>
    public ForecastStream(StreamSettings settings)
        : this(settings, new Stored.Head())
    {
    }

    internal ForecastStream(StreamSettings settings, Stored.Head head)
    {
        InputException.ThrowIfAny(settings.Check());
        (Roster, Head) = (new Roster(settings), head);
        Feedback = head.Feedback is "" ? FeedbackHistory.None : JsonSerializer.Deserialize<FeedbackHistory>(head.Feedback)!;
    }

    public StreamSettings Settings => Roster.Settings;

    /// <summary>Whether it serves the baseline, while it goes on learning.</summary>
    public bool IsPaused => Head.Paused;

    public FeedbackHistory Feedback { get; private set; }

    /// <summary>Null until the first request.</summary>
    public TimeGrid? Grid => State?.Grid;

    /// <summary>On the actuals as first reported; null until one has come.</summary>
    public Score? Score => State?.Scores.Life.ToScore(ScoreScales);

    /// <summary>What each variable's errors are divided by in <see cref="Score"/>.</summary>
    public IReadOnlyList<double> ScoreScales => [.. State?.Variables.Select(variable => variable.ScoreScale) ?? []];

    /// <summary>Over about the last 30 horizons, on the actuals as revised; null if none has come in that time.</summary>
    public Score? Recent => State?.Scores.Recent(State);

    /// <summary>What the forecasts made since it was paused would have scored, within the same budget; null if it is not, or none has.</summary>
    public Score? Shadow => State?.Scores.Shadow?.ToScore(ScoreScales);

    /// <summary>Its last ten or so blocks of evidence, oldest first.</summary>
    public IReadOnlyList<LateBlock> Lately => State?.Scores.Lately ?? [];

    /// <summary>Whether it has made a forecast or taken history.</summary>
    public bool HasBegun => LastStart is not null;

    /// <summary>The grid position at which its latest forecast starts.</summary>
    public long? LastStart => State?.Cadence.LastStart;

    /// <summary>The grid position of its latest actual.</summary>
    public long? LatestActual => State?.LatestActual;

    /// <summary>The usual steps between its forecasts.</summary>
    public long Stride => State?.Cadence.Stride ?? Settings.Horizon;

    public IReadOnlyList<VariableStatus> Variables => State is null
        ? [.. Settings.Variables.Select(name => VariableStatus.New(name, isRetired: !Roster.IsLive(name)))]
        : [.. State.Variables.Select(variable => variable.Status())];

    /// <summary>About what it takes in memory now.</summary>
    public StreamSize Size => State is null ? StreamSize.Of(Settings) with { Open = 0 } : StreamSize.Of(State);

    internal Roster Roster { get; private set; }

    internal Stored.Head Head { get; private set; }

    /// <summary>Null until the first request.</summary>
    internal StreamState? State { get; set; }

    /// <summary>Hears of each call. It gets the request only if making that again would do the same.</summary>
    internal Action<StreamRequest?, StreamUpdate>? Called { get; set; }

    /// <summary>Settles earlier forecasts by the request's window, then makes a forecast of the variables that it names.</summary>
    /// <param name="model">The stream's model, in its live version; null if the stream has none.</param>
    /// <param name="id">By which <see cref="WasReplaced"/> knows the request.</param>
    /// <param name="admit">May refuse the size that the stream would grow to, if forecasts went on coming at this rate.</param>
    /// <exception cref="ConflictException">The forecast does not start after both the last one and the latest actual.</exception>
    public StreamUpdate Issue(
        ForecastRequest request, IStreamModel? model = null, Serving serving = Serving.Corrected, Guid id = default,
        Action<StreamSize>? admit = null)
    {
        Roster roster = Settings.AddNew && model is null ? WithNewVariables(request) : Roster;
        bool startsOver = BeganOnAStrayDate(roster, request, model);
        var reader = new RequestReader(roster, startsOver ? null : State, model);
        StreamRequest read = reader.Read(request);
        reader.CheckOrder(read);
        admit?.Invoke(StreamSize.Of(ShapeFor(roster, read.Grid), State?.Cadence.StrideWith(read.Forecast!.Start) ?? Settings.Horizon));
        TimeGrid shown = read.Grid.InOffsetOf((request.End ?? request.Start)!);

        var update = new StreamUpdate();
        update.Warnings.AddRange(read.Warnings);
        if (startsOver)
            StartOver(update);
        if (Settings.Totals is not null && roster.Settings.Variables.Skip(Settings.Variables.Count).ToArray() is [_, ..] added)
            update.Warnings.Add(
                $"New, and in no total: {Wording.List(added)}. Change the stream's totals, or send the file with its --parent or --sum-by.");
        bool isRoutine = State is not null && roster == Roster && serving == Serving.Corrected;
        Follow(roster);
        Begin(read.Grid);
        Head.HasHistory |= serving is Serving.History or Serving.HistoryWithoutCredit;
        isRoutine &= model is null || !Adopt(model);
        serving = IsPaused && serving == Serving.Corrected ? Serving.Unchanged : serving;
        Call(read with { Forecast = read.Forecast! with { Serving = serving, Id = id } }, shown, isRoutine, update);
        update.Forecast = update.Forecast! with { Delay = (int)Math.Clamp(read.Forecast.Start - read.End - 1, 0, int.MaxValue) };
        return update;
    }

    /// <summary>Takes in actuals, which may be late, repeated, revised, or of only some variables.</summary>
    /// <param name="end">The time of each variable's last value.</param>
    /// <param name="model">The stream's model, whose grid it takes if this is its first request.</param>
    public StreamUpdate Report(IReadOnlyDictionary<string, double[]> series, string? end, IStreamModel? model = null)
    {
        StreamRequest read = new RequestReader(Roster, State, model).ReadActuals(series, end);
        bool isRoutine = State is not null;
        Begin(read.Grid);
        var update = new StreamUpdate();
        Call(read, read.Grid, isRoutine, update);
        update.Warnings.AddRange(read.Warnings);
        return update;
    }

    /// <summary>Whether a request's forecast has been taken back, in whole or in part, while it would otherwise still be open.</summary>
    public bool WasReplaced(Guid request) => Head.Replaced.ContainsKey($"{request}");

    /// <summary>Tests feedback, and puts it in force if it passes. It is then served within the harm budget, like any correction.</summary>
    /// <param name="evidence">By variable: the stream's settled forecasts as they were served, in order of time.</param>
    public Verdict GiveFeedback(string id, string text, Interpretation read, IReadOnlyDictionary<string, List<PastForecast>> evidence)
    {
        string[] named = [.. evidence.Keys.Where(read.Adjustment!.Concerns)];
        if (named.Length > 0 && named.All(IsTotal))
            return Verdict.NotUnderstood(read with { Note = $"{Wording.List(named)} is only the sum of its parts. Say it of them." });
        evidence = evidence.Where(own => !IsTotal(own.Key)).ToDictionary();
        var judge = new FeedbackJudge(Grid ?? new StepGrid(), Settings.Loss, Feedback.Attempts + 1) { InForce = Feedback, Latest = LatestAsNow };
        Verdict verdict = judge.Judge(read, evidence);
        Keep(Feedback.After(id, text, verdict), verdict.Applied);
        return verdict;
    }

    /// <returns>The feedback, or null if it is not in force. Its attempt still counts.</returns>
    public AcceptedFeedback? Withdraw(string id)
    {
        AcceptedFeedback? withdrawn = Feedback.Accepted.FirstOrDefault(accepted => accepted.Id == id);
        Keep(Feedback with { Accepted = [.. Feedback.Accepted.Where(accepted => accepted.Id != id)] }, withdrawn?.Adjustments ?? []);
        return withdrawn;
    }

    /// <summary>Changes its variables or its settings, and pauses or resumes. Open forecasts keep their holds.</summary>
    /// <param name="model">The stream's model, which must forecast what is added.</param>
    /// <param name="update">Is told of any balance that is given up.</param>
    /// <returns>The part of the change that made a difference.</returns>
    public StreamChange Change(StreamChange change, IStreamModel? model = null, StreamUpdate? update = null)
    {
        StreamSettings next = change.Applied(Settings, model?.Spec);
        StreamChange made = change.Against(Settings, IsPaused);

        // Each is aged as what it has been, before it is retired or comes back.
        foreach (int place in made.Add.Concat(made.Retire).Select(Roster.PlaceOf).Where(place => place >= 0))
            State?.Touch(place);
        if (made with { Relearn = [], Paused = null } is var settings && !settings.IsEmpty())
            Follow(new Roster(next));
        Head.Paused = made.Paused ?? IsPaused;
        if (State is not null)
            ChangeVariables(State, made);
        Finish(null, update ?? new StreamUpdate());
        return made;
    }

    /// <summary>Makes a call that has been read, or makes it again.</summary>
    /// <param name="recorded">By variable, what it served the first time.</param>
    internal void Apply(StreamRequest request, TimeGrid shown, StreamUpdate update, IReadOnlyDictionary<int, double[]>? recorded = null)
    {
        StreamState state = State!;
        new Intake(state, update).Take(request.Reports, request.End);
        state.Advance(request.Time, update);
        foreach (var (place, _, past) in request.Reports.Where(report => report.PastBaseline.Length > 0))
            state.Touch(place).Values.SetBaselines(request.End - past.Length + 1, past, state.Shape.RememberedSteps);
        CapTouched(state);
        if (request.Forecast is { } forecast)
            update.Forecast = Correct(forecast, shown, update, recorded);
    }

    private bool IsTotal(string name) => Roster.IsTotal(Roster.PlaceOf(name));

    private static void CapTouched(StreamState state)
    {
        foreach (VariableState variable in state.Touched)
            state.Touch(variable.Place).Cap();
    }

    private void Call(StreamRequest request, TimeGrid shown, bool isRoutine, StreamUpdate update)
    {
        isRoutine &= Head.Jump is null;
        if (new ClockJump(State!, update).SetsAside(request, forecast => Correct(forecast, shown, update)))
        {
            CapTouched(State!);
            update.Forecast = request.Forecast is { } forecast ? ServedForecasts.Unchanged(State!, shown, forecast, update.Warnings) : null;
            Finish(null, update);
            return;
        }

        request = request with { Reports = Intake.News(State!, request.Reports, request.End) };
        Apply(request, shown, update);
        Finish(isRoutine ? request : null, update);
    }

    private Forecast Correct(
        RequestedForecast request, TimeGrid shown, StreamUpdate update, IReadOnlyDictionary<int, double[]>? recorded = null) =>
        ServedForecasts.Of(State!, shown, request, new CorrectionPipeline(State!, request, Feedback, update).Run(recorded), update.Warnings);

    private void Finish(StreamRequest? request, StreamUpdate update)
    {
        State?.Finish(update);
        Called?.Invoke(request, update);
    }

    private void Begin(TimeGrid grid)
    {
        if (State is not null)
            return;
        Head.Grid = JsonSerializer.Serialize(grid);
        State = new StreamState(Head, new StreamShape(Settings, grid), Roster);
        State.Follow(Roster);
    }

    private StreamShape ShapeFor(Roster roster, TimeGrid grid) =>
        State is null ? new StreamShape(roster.Settings, grid) : State.Shape with { Settings = roster.Settings };

    private void Follow(Roster roster)
    {
        if (roster != Roster)
            State?.Follow(roster);
        Roster = roster;
    }

    private Roster WithNewVariables(ForecastRequest request) =>
        ForecastTables.Names(request).Where(name => Roster.PlaceOf(name) < 0).Order(StringComparer.Ordinal).ToArray() is [_, ..] added
            ? new Roster(new StreamChange { Add = added }.Applied(Settings, null))
            : Roster;

    private void ChangeVariables(StreamState state, StreamChange made)
    {
        foreach (string name in made.Add.Concat(made.Relearn))
            state.Touch(Roster.PlaceOf(name)).Stored.AwaitsModel |= made.Relearn.Contains(name)
                || state.Variables[Roster.PlaceOf(name)].Stored.ModelScale == 0;
        if (state.Cadence.LastStart is { } last && made.Relearn.Count > 0)
        {
            foreach (string name in made.Relearn)
                state.Touch(Roster.PlaceOf(name)).Relearn(last);
            state.AfterForgetting(made.Relearn.Count);
        }

        if (made.Paused is not null)
            state.Scores.ClearShadow();
        foreach (int place in made is { Paused: not false, Rivals: null, Tolerance: null } ? [] : Enumerable.Range(0, state.Variables.Count))
        {
            VariableState variable = state.Touch(place);
            variable.SetShadow(IsPaused);
            if (made.Rivals is not null)
                variable.ForgetRivals();
            if (made.Tolerance is { } tolerance)
                (variable.Change, _) = (variable.Change + variable.Ledger.Tighten(tolerance), variable.Shadow?.Tighten(tolerance));
        }
    }

    /// <param name="changed">The adjustments that have come or gone, whose variables' gates start again.</param>
    private void Keep(FeedbackHistory feedback, IReadOnlyList<Adjustment> changed)
    {
        Feedback = feedback;
        Head.Feedback = JsonSerializer.Serialize(feedback);
        foreach (VariableState variable in State?.Variables.Where(
            own => own.StagesIfAny is not null && changed.Any(each => each.Concerns(own.Name))) ?? [])
            State!.Touch(variable.Place).Stages.Find(Stages.Feedback)?.Gate.Reset();
        Finish(null, new StreamUpdate());
    }

    /// <summary>A variable's latest forecasts as its learners wanted them, with the remarks that are now in force.</summary>
    private List<PastForecast> LatestAsNow(string name)
    {
        VariableState? variable = State?.Variables.ElementAtOrDefault(Roster.PlaceOf(name));
        PastForecast Of(KeptForecast kept)
        {
            double[] before = Array.Find(kept.Proposals, proposal => proposal.Proposer == Stages.Feedback)?.Before ?? kept.Wanted;
            long start = kept.Entry.Start;
            double ActualAt(int step) =>
                variable.Values.JudgementAt(start + step) <= Monitoring.Judgement.Spike ? variable.Values.Actual(start + step) : double.NaN;
            return new PastForecast(
                start, Feedback.Adjustments().Apply(name, State!.Shape.Losses.MiddleOf(before), Grid!, start),
                [.. Enumerable.Range(0, kept.Entry.Length).Select(ActualAt)]);
        }

        return [.. variable?.Kept.Where(kept => kept.IsBelieved).Select(Of) ?? []];
    }

    /// <summary>
    /// A stream that has scored nothing has only its first caller's word for the date, and a forecast far from it overrules that.
    /// </summary>
    private bool BeganOnAStrayDate(Roster roster, ForecastRequest request, IStreamModel? model)
    {
        if (State is not { Scores.Life.Windows: 0, Open.Count: <= 1 } || Head.HasHistory || !Head.HasClock || request.IsFromFile)
            return false;
        StreamRequest fresh = new RequestReader(roster, null, model).Read(request);
        long start = fresh.Forecast!.Start;
        return ClockJump.IsFar(State, start, State.Clock) || (fresh.Grid != State.Grid && ClockJump.IsFar(State, State.Clock, start));
    }

    private void StartOver(StreamUpdate update)
    {
        update.Warnings.Add($"The stream began at {State!.Grid.Format(State.Clock)}, far from this forecast, and had scored nothing. " +
            "That date is taken for a mistake, and the stream begins again here.");
        Head = new Stored.Head { Feedback = Head.Feedback, Paused = Head.Paused };
        State = null;
    }

    /// <summary>After a promotion, or for a new variable, the model's gate takes the version's evidence.</summary>
    /// <returns>Whether anything has changed.</returns>
    private bool Adopt(IStreamModel model)
    {
        bool isPromoted = !model.Fingerprints.Contains(Head.Model), hasChanged = Head.Model != model.Fingerprints[0];
        Head.Model = model.Fingerprints[0];
        string[]? targets = null;
        foreach (VariableState variable in State!.Variables.Where(own => isPromoted || (own.Stored.AwaitsModel && !own.IsRetired)))
        {
            hasChanged = State.Touch(variable.Place).Stored.AwaitsModel = true;
            if (variable.IsRetired)
                continue;
            int target = Array.IndexOf(targets ??= model.Spec.TargetNames(), variable.Name);
            if (target < 0)
                variable.Stored.AwaitsModel = false;
            else
                variable.Adopt(model.Spec.Loss == Settings.Loss
                    && !model.Spec.ScalesByWindow ? model.Prior.Gains[target] : null, model.Spec.Variables[target]);
        }

        return hasChanged;
    }
}
