using ForecastService.Core.Correction;
using ForecastService.Core.Firewall;
using ForecastService.Core.Learning;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams.Monitoring;
using ForecastService.Core.Streams.State;

namespace ForecastService.Core.Streams.Pipeline;

/// <summary>A proposer and its gate.</summary>
internal sealed record Stage(IProposer Proposer, LiveGate Gate)
{
    /// <param name="errorSize">The size of the variable's errors when the forecast was made.</param>
    public void Teach(Proposal proposal, in Outcome outcome, double errorSize, LossSet losses)
    {
        Proposer.Learn(proposal, outcome);

        // A shared gate counts each variable in units of its own errors.
        bool isShared = Proposer.Part == Part.Shared;
        double unit = isShared ? proposal.ErrorSize : 1, low = double.NaN, high = double.NaN;
        double reach = isShared ? Rules.Fault * unit : (Proposer.ForeseesFaults ? Rules.Fault : Rules.Spike) * errorSize;
        int length = outcome.Baseline.Length / losses.Count;
        for (int at = outcome.Step; at < outcome.Baseline.Length; at += length)
            (low, high) = (double.MinNumber(low, outcome.Baseline[at]), double.MaxNumber(high, outcome.Baseline[at]));
        double believed = reach > 0 ? Math.Clamp(outcome.Actual, low - reach, high + reach) : outcome.Actual;
        for (int row = 0, at = outcome.Step; row < losses.Count; row++, at += length)
        {
            double before = proposal.Before[at];
            Gate.Observe(
                outcome.Start, outcome.Lead, losses[row], (believed - before) / unit, (proposal.Values[at] - before) / unit, outcome.Sign);
        }
    }
}

/// <summary>The stages that one variable has to itself, or those that all share. Each is made when it is first needed.</summary>
internal sealed class Stages
{
    public const string Model = "model", ModelFeedback = "model feedback", Rivals = "rivals", Known = "known";
    public const string Shared = "shared", Learner = "learner", Feedback = "feedback";

    private const string GateSuffix = " gate";

    private readonly LearningSections sections;
    private readonly StreamShape shape;
    private readonly ErrorScale scale;
    private readonly List<Stage> stages = [];

    /// <exception cref="NewerStateException">A later release has stored a stage that this one lacks.</exception>
    public Stages(Stored.Learning? stored, StreamShape shape, ErrorScale scale)
    {
        (sections, this.shape, this.scale) = (new LearningSections(stored ?? new()), shape, scale);
        foreach (Stored.Section section in stored?.Sections.AsEnumerable() ?? [])
        {
            if (section.Name.EndsWith(GateSuffix, StringComparison.Ordinal))
                _ = this[section.Name[..^GateSuffix.Length]];
        }

        sections.RefuseUnknown();
    }

    public IReadOnlyList<Stage> All => stages;

    public Stage this[string name] => Find(name) ?? Add(name);

    public Stage? Find(string name)
    {
        foreach (Stage stage in stages)
        {
            if (stage.Proposer.Name == name)
                return stage;
        }

        return null;
    }

    public Stored.Learning Save() => sections.Save();

    /// <summary>The same under new settings, without what it has learnt of the rivals.</summary>
    public Stages WithoutRivals(StreamShape next) =>
        new(new() { Sections = { Save().Sections.Where(section => section.Name is not (Rivals or Rivals + GateSuffix)) } }, next, scale);

    public void CloseBlock(double overlap)
    {
        foreach (var (proposer, gate) in stages)
        {
            proposer.CloseBlock(overlap);
            gate.CloseBlock();
        }
    }

    private Stage Add(string name)
    {
        (IProposer Proposer, GateRules Rules) made = name switch
        {
            Model => (GivenProposer.Model, GateRules.Usual),
            ModelFeedback => (GivenProposer.ModelFeedback, GateRules.Usual with { StartsOpen = true }),
            Rivals => (new RivalProposer(sections, shape, scale), GateRules.Usual),
            Known => (new KnownProposer(sections, shape, scale), GateRules.Usual),
            Shared => (new SharedLearner(sections, shape), GateRules.Shared),
            Learner => (new ErrorLearner(sections, shape, scale), GateRules.Usual),
            Feedback => (GivenProposer.Feedback, GateRules.Remarks),
            _ => throw new NewerStateException($"the proposer '{name}'"),
        };
        stages.Add(new Stage(made.Proposer, new LiveGate(sections.Open<Stored.Gate>(name + GateSuffix), shape.Horizon, made.Rules)));
        return stages[^1];
    }
}
