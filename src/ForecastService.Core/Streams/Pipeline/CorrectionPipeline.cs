using ForecastService.Core.Correction;
using ForecastService.Core.Faults;
using ForecastService.Core.Feedback;
using ForecastService.Core.Learning;
using ForecastService.Core.Streams.Ledgers;
using ForecastService.Core.Streams.Monitoring;
using ForecastService.Core.Streams.Requests;

namespace ForecastService.Core.Streams.Pipeline;

/// <summary>The way in which a stream turns a whole baseline into a forecast: watch, propose, gate, limit, fit the budgets, then hold.</summary>
internal sealed class CorrectionPipeline
{
    /// <summary>The shared learner learns from about so many values of a forecast. More would cost memory and teach nothing new.</summary>
    public const int SharedSample = 24_000;

    /// <summary>
    /// Past so many variables and quantiles, a variable gets a learner of its own only after so many forecasts. Before that it could beat
    /// the shared one by luck alone.
    /// </summary>
    private const int FewRows = 100, ForecastsForOwnLearner = 48;

    private readonly StreamState stream;
    private readonly RequestedForecast request;
    private readonly StreamUpdate update;
    private readonly ForecastContext context;
    private readonly Spending spending;
    private int restarts;

    public CorrectionPipeline(StreamState stream, RequestedForecast request, FeedbackHistory feedback, StreamUpdate update)
    {
        (this.stream, this.request, this.update) = (stream, request, update);
        ForecastTiming timing = stream.Cadence.Next(request.Start, request.Length);
        context = new ForecastContext(Shape, timing, request.StartStated, request.Known, feedback, stream.Past);
        spending = new Spending(Shape.Losses, Shape.Settings.Tolerance, timing.Overlaps, request.StartStated);
    }

    private StreamShape Shape => stream.Shape;

    private ForecastTiming Timing => context.Timing;

    private bool IsPaused => request.Serving == Serving.Unchanged && stream.Head.Paused;

    /// <param name="recorded">By variable, what was served in place of the baseline when the same call was first made.</param>
    /// <returns>In the order of the stream's variables.</returns>
    public List<VariableDraft> Run(IReadOnlyDictionary<int, double[]>? recorded = null)
    {
        CloseSharedBlock();
        var totals = new TotalsFit(stream, request, Timing, update.Warnings);
        foreach (VariableRequest variable in request.Replace ? request.Variables.Concat(totals.Requests) : [])
            stream.Replace(variable.Variable, request.Start, update);

        List<VariableDraft> parts = [.. request.Variables.Where(own => !stream.Roster.IsTotal(own.Variable)).Select(Watch)];
        List<VariableDraft> sums = [.. totals.Requests.Select(Watch)];
        stream.AfterForgetting(restarts);
        totals.Inform(parts);
        VariableForecast[] inputs = [.. parts.Select(draft => draft.Input).OfType<VariableForecast>()];
        ((SharedLearner)stream.Shared[Stages.Shared].Proposer).Pool(inputs, isFleet: 2 * inputs.Length >= Math.Min(Shape.Width, 200));

        int every = (int)Math.Ceiling((double)inputs.Length * request.Length * Shape.Losses.Count / SharedSample);
        foreach (var (i, draft) in parts.Index())
        {
            if (draft.Input is not null)
                Propose(draft, teachesShared: (i + stream.Head.Forecasts) % every == 0);
            draft.Wanted = draft.Constrain(draft.Trace);
            if (draft.Closed is not null)
                draft.Trace.Apply(Part.Gate, draft.Baseline);
            else
                draft.Trace.Apply(Part.Budget, LedgerOf(draft) is { } ledger ? draft.Afford(spending, ledger) : draft.Baseline);
        }

        totals.Fit(parts, sums, (draft, wanted) =>
            LedgerOf(draft) is { } ledger ? spending.Afford(ledger, draft.Baseline, wanted) : draft.Baseline);
        List<VariableDraft> drafts = sums.Count == 0 ? parts : [.. parts.Concat(sums).OrderBy(draft => draft.Variable.Place)];
        Hold(drafts, recorded);
        Warn(drafts);
        return drafts;
    }

    /// <summary>Null for history, which was served as it came.</summary>
    private Ledger? LedgerOf(VariableDraft draft) =>
        request.Serving == Serving.Corrected ? draft.Variable.Ledger : IsPaused ? draft.Variable.Shadow : null;

    private void CloseSharedBlock()
    {
        if (!Timing.EndsSharedBlock)
            return;
        stream.Shared.CloseBlock(Timing.Overlap);
        stream.SharedWidths.CloseBlock();
        stream.Scores.CloseBlock();
    }

    /// <summary>Compares a variable's forecast with its past, and gathers what its proposers need.</summary>
    private VariableDraft Watch(VariableRequest given)
    {
        VariableState variable = stream.Touch(given.Variable);
        variable.SetShadow(stream.Head.Paused);
        variable.Cap();
        variable.EnterBlock(Timing.BlockStart, Timing.Overlap);
        var draft = new VariableDraft(variable, given, context);
        if (draft.IsEmpty)
            return draft;

        bool isTotal = stream.Roster.IsTotal(given.Variable);
        double[] middle = Shape.Losses.MiddleOf(draft.Baseline);
        var habits = new ForecastHabits(LoadPast(variable), Shape.Features.Cycle);
        variable.Monitor.Remember(habits);
        if (variable.Monitor.Confirms(middle.AsSpan(0, request.StartStated ? middle.Length : 1), habits, Timing))
        {
            variable.StartAgain(variable.Monitor.Since, request.Start);
            habits = new ForecastHabits(LoadPast(variable), Shape.Features.Cycle);
            restarts += isTotal ? 0 : 1;
        }

        var limits = new ValueLimits(!habits.HasNegatives && !draft.Baseline.Any(value => value < 0), variable.KeepsZeros);
        draft.Limits = Shape.Settings.Limits?.Around(limits, variable.Name) ?? limits;
        draft.RelativeBias = habits.RelativeBias;
        draft.IsBelieved = !variable.Monitor.SuspectsForecasts;

        // A total has no corrections of its own to stop, and must not stop those of its parts.
        if (isTotal)
            return draft;
        draft.Closed = variable.Monitor.Suspicion switch
        {
            Suspicion.NewScale => FirewallState.NewScale,
            Suspicion.NewLevel or Suspicion.BetterBaseline => FirewallState.BetterBaseline,
            _ => variable.Stored.ExpiredInARow >= Shape.Horizon ? FirewallState.NoActuals : null,
        };
        if (!draft.IsBelieved)
            return draft;

        double[] usual = habits.Usual(middle, Timing, variable.Stored, request.StartStated);
        double[] earlier = [.. middle.Select((_, h) => variable.Values.Baseline(request.Start + h))];
        draft.Input = new VariableForecast(variable.Name, draft.Baseline, context)
        {
            Usual = usual,
            Model = given.Model,
            Rivals = given.Rivals,
            Shared = new SharedFeatures(stream.Past, usual, earlier, Timing, Shape.Features.Cycle),
        };
        return draft;
    }

    private Past LoadPast(VariableState variable) =>
        stream.Past.Load(variable.Values, Timing, until: variable.Monitor.SuspectsForecasts ? variable.Monitor.Since : long.MaxValue);

    /// <summary>
    /// Each proposer takes what those before it leave, but for the variable's own learner, which gives a second opinion on the shared one's
    /// task. Remarks come last, so that no learner comes to rely on one.
    /// </summary>
    private void Propose(VariableDraft draft, bool teachesShared)
    {
        var (variable, input) = (draft.Variable, draft.Input!);
        if (input.Model is not null)
            draft.Propose(variable.Stages[Stages.Model]);
        if (input.Model?.Adjusted is not null)
            draft.Propose(variable.Stages[Stages.ModelFeedback]);
        if (input.Rivals.Any(rival => rival is not null))
            draft.Propose(variable.Stages[Stages.Rivals]);
        if (Shape.Settings.KnowsAhead)
            draft.Propose(variable.Stages[Stages.Known]);

        input.Unlearnt = draft.Trace.Values;

        // One that has just forgotten has a balance, but nothing yet to show that it is still like the others.
        if (input.Shared!.Forecasts > 0 || variable.Values.Since == long.MinValue)
            draft.Propose(stream.Shared[Stages.Shared], teachesShared);
        if (Shape.HasOwnLearners && (Shape.Width * Shape.Losses.Count <= FewRows || variable.Stored.Forecasts >= ForecastsForOwnLearner))
        {
            LoadPast(variable);
            draft.Propose(variable.Stages[Stages.Learner]);
        }

        if (context.Feedback.Concerns(variable.Name))
            draft.Propose(variable.Stages[Stages.Feedback]);
    }

    private void Hold(List<VariableDraft> drafts, IReadOnlyDictionary<int, double[]>? recorded)
    {
        var whole = new OpenForecast(++stream.Head.Forecasts, request.Start, Timing.Leads, request.Levels, request.Serving, request.Id);
        foreach (VariableDraft draft in drafts.Where(draft => !draft.IsEmpty))
        {
            VariableState variable = draft.Variable;
            BudgetChange unseen = default;
            draft.Shadow = IsPaused ? draft.Trace.Values : null;
            if (IsPaused)
                draft.Trace.Apply(Part.Pause, draft.Baseline);
            else if (recorded is not null)
                draft.Trace.Apply(Part.Budget, recorded.GetValueOrDefault(variable.Place, draft.Baseline));
            double[] served = draft.Trace.Values.AsSpan().SequenceEqual(draft.Baseline) ? draft.Baseline : draft.Trace.Values;
            double? tolerance = request.Serving == Serving.HistoryWithoutCredit ? null : Shape.Settings.Tolerance;
            draft.Kept = new KeptForecast(
                whole, variable.Place, variable.Ledger.Open(request.Start, draft.Baseline, served, tolerance, ref variable.Change))
            {
                Shadow = variable.Shadow?.Open(request.Start, draft.Baseline, draft.Shadow ?? served, tolerance, ref unseen),
                Wanted = draft.Wanted.AsSpan().SequenceEqual(served) ? served : draft.Wanted,
                IsBelieved = draft.IsBelieved,
                ErrorSize = variable.Scale.Size,
                Spreads = Array.ConvertAll(Timing.Leads, variable.Widths.Spread),
                Proposals = [.. draft.Proposals],
            };
            whole.Parts.Add(draft.Kept);
            variable.Kept.Insert(variable.Kept.FindLastIndex(kept => kept.Entry.Start < request.Start) + 1, draft.Kept);
            variable.Values.SetBaselines(request.Start, Shape.Losses.MiddleOf(draft.Baseline), Shape.RememberedSteps);
            variable.Stored.LastStart = variable.Stored.HasLastStart ? Math.Max(variable.Stored.LastStart, request.Start) : request.Start;
            variable.Stored.Forecasts++;
            stream.ExpireAtOnce(draft.Kept, update);
            SetFirewall(draft, isOpen: !ReferenceEquals(served, draft.Baseline));
        }

        if (request.Replace)
            stream.Open.RemoveAll(open => open.Start == request.Start && open.Parts.RemoveAll(kept => kept.IsReplaced) > 0
                && open.Parts.Count == 0);
        stream.Open.Insert(stream.Open.FindLastIndex(open => open.Start <= request.Start) + 1, whole);
    }

    private void SetFirewall(VariableDraft draft, bool isOpen)
    {
        VariableState variable = draft.Variable;
        if (!isOpen && draft.Closed is null && draft.IsFixed)
            return;
        bool wasOpen = variable.Firewall == FirewallState.Open;
        variable.Firewall = isOpen ? FirewallState.Open : draft.Closed ?? WhyUnchanged(draft);
        if (wasOpen != isOpen)
            update.Events.Add(new FirewallEvent(variable.Name, request.Start, isOpen, variable.Firewall.Reason()));
    }

    private FirewallState WhyUnchanged(VariableDraft draft)
    {
        IEnumerable<Stage> stages = stream.Shared.All.Concat(draft.Variable.StagesIfAny?.All ?? []);
        return !draft.Wanted.AsSpan().SequenceEqual(draft.Baseline) ? request.Serving switch
        {
            Serving.Corrected or Serving.HistoryWithoutCredit => FirewallState.NoBudget,
            Serving.Unchanged => FirewallState.Paused,
            _ => FirewallState.Ready,
        }
        : stages.Any(stage => stage.Gate.IsTripped) ? FirewallState.RecentHarm
        : stages.Any(stage => stage.Gate.HasEvidence) ? FirewallState.NoGain
        : draft.Variable.Values.Since > long.MinValue ? FirewallState.Relearning
        : FirewallState.Learning;
    }

    private void Warn(List<VariableDraft> drafts)
    {
        void Of(Func<VariableDraft, bool> concerns, Func<string, string> words)
        {
            if (drafts.Where(concerns).Select(draft => draft.Variable.Name).ToArray() is [_, ..] names)
                update.Warnings.Add(words(Wording.List(names)));
        }

        Of(draft => draft.Closed == FirewallState.NewScale, names =>
            $"Served unchanged, being on another scale than the forecasts before: {names}. " +
            "If that lasts, as after a change of units, the stream learns anew.");
        Of(draft => draft.Limits.IsStated && draft.Trace.Values.Any(draft.Limits.IsBrokenBy), names =>
            $"Served beyond its limits, as the baseline had it: {names}. " +
            "Moving a value is a correction, and the harm budget, a cap or a lock rules this one out.");
        Of(draft => !ReferenceEquals(Shape.Losses.Sorted(draft.Request.Baseline), draft.Request.Baseline), names =>
            $"Your quantiles cross for {names}. They are served in order, which never raises their summed loss.");
    }
}
