using ForecastService.Core.Correction;
using ForecastService.Core.Firewall;
using ForecastService.Core.Learning;
using ForecastService.Core.Models;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams.Ledgers;
using ForecastService.Core.Streams.Monitoring;
using ForecastService.Core.Streams.Pipeline;

namespace ForecastService.Core.Streams;

/// <summary>One variable of a stream: its ledger, its recent values, the forecasts that it keeps, and what it has learnt.</summary>
internal sealed class VariableState
{
    /// <summary>A baseline of 0 is corrected only once more than this share of such baselines, of the last hundred or so, have missed.</summary>
    private const double MissedZeros = 0.25, ZerosRetention = 0.99;

    /// <summary>The free balance is capped at the baseline's loss over about this many horizons.</summary>
    private const int CapHorizons = 60;

    private readonly StreamState stream;
    private Stages? stages;
    private BudgetChange change;

    /// <summary>Takes the history and the learning out of what was stored, and leaves the rest.</summary>
    public VariableState(StreamState stream, int place, Stored.Variable stored)
    {
        (this.stream, Place, Stored) = (stream, place, stored);
        Values = new RecentValues(stored.History);
        Ledger = new Ledger(stored.Accounts ??= new(), Losses);
        Shadow = stored.Shadow is null ? null : new Ledger(stored.Shadow, Losses);
        stored.Change ??= new();
        stored.Scale ??= new();
        stored.Widths ??= new();
        stages = stored.Learning is null ? null : new Stages(stored.Learning, Shape, Scale);
        (stored.History, stored.Learning) = (null, null);
    }

    public int Place { get; }

    public string Name => Shape.Settings.Variables[Place];

    /// <summary>The small parts of its state, which are changed in place.</summary>
    public Stored.Variable Stored { get; }

    /// <summary>It gets no more forecasts. Those that are open still settle, and its balance waits for it.</summary>
    public bool IsRetired { get; set; }

    /// <summary>Whether the present call has changed it.</summary>
    public bool IsTouched { get; set; }

    public RecentValues Values { get; }

    public Ledger Ledger { get; private set; }

    /// <summary>While the stream is paused, the ledger as it would have been.</summary>
    public Ledger? Shadow { get; private set; }

    /// <summary>In order of their starts.</summary>
    public List<KeptForecast> Kept { get; } = [];

    public ErrorScale Scale => new(Stored.Scale);

    public ChangeMonitor Monitor => new(Stored.Change, Scale, Values, Shape);

    public AdaptiveWidths Widths => new(Stored.Widths);

    public Stages Stages => stages ??= new Stages(null, Shape, Scale);

    /// <summary>Null while it has no stage of its own, as most variables of a fleet have none.</summary>
    public Stages? StagesIfAny => stages;

    public FirewallState Firewall { get => (FirewallState)Stored.FirewallState; set => Stored.FirewallState = (int)value; }

    public bool KeepsZeros => Stored.MissedZeros <= Math.Min(MissedZeros, 1 - (Losses[Losses.Count - 1].Level ?? 0)) * Stored.Zeros;

    /// <summary>What its errors are divided by in a score. Without a model that is the deviation of its scored actuals.</summary>
    public double ScoreScale => Stored.ModelScale > 0 ? Stored.ModelScale : Stored.Squares > 0 ? Math.Sqrt(Stored.Squares / Stored.Scored) : 1;

    /// <summary>The same for the recent score, which a glitch that has been revised must not touch.</summary>
    public double RecentScale => Stored.ModelScale > 0 ? Stored.ModelScale : Values.Deviation();

    /// <summary>What the present call has done to its ledger.</summary>
    public ref BudgetChange Change => ref change;

    private StreamShape Shape => stream.Shape;

    private LossSet Losses => Shape.Losses;

    public VariableStatus Status()
    {
        Stored.Accounts accounts = Ledger.Accounts;
        Stage? rivals = stages?.Find(Stages.Rivals), known = stages?.Find(Stages.Known);
        FirewallState firewall = Firewall.Given(IsRetired, stream.Head.Paused);
        return new VariableStatus(
            Name, firewall.Name(), firewall.Reason(), accounts.BaselineLoss, accounts.Loss, accounts.Balance, accounts.Held,
            accounts.RevisedBaselineLoss.Total(), accounts.RevisedLoss.Total())
        {
            Firewall = firewall,
            Ceiling = accounts.BaselineLoss + accounts.Allowance,
            Stuck = !IsRetired && Stored.IsStuck,
            Rivals = [.. rivals?.Proposer is RivalProposer others ? others.Status(rivals.Gate.MeanWeight) : []],
            Known = known?.Proposer is KnownProposer inputs ? inputs.Status(known.Gate.MeanWeight / ScoreScale) : [],
        };
    }

    /// <summary>Takes the accounts that a call left when it was first made.</summary>
    public void Restore(Stored.Accounts accounts) => Ledger = new Ledger(Stored.Accounts = accounts, Losses);

    public KeptForecast? KeptAt(long start)
    {
        int index = Kept.Count - 1;
        while (index >= 0 && Kept[index].Entry.Start > start)
            index--;
        return index >= 0 && Kept[index].Entry.Start == start ? Kept[index] : null;
    }

    /// <summary>Lets its record of recent loss fade up to the stream's clock. A variable that stops coming thus costs nothing.</summary>
    public void Age(long clock)
    {
        if (Stored.HasAgedAt && clock > Stored.AgedAt && !IsRetired)
        {
            double retention = Math.Pow(1 - 1.0 / (CapHorizons * Shape.BlockLength), Math.Min(clock - Stored.AgedAt, Shape.Expiry));
            Ledger.Age(retention);
            Shadow?.Age(retention);
        }

        Stored.AgedAt = clock;
    }

    public void Cap()
    {
        change += Ledger.Cap(Rules.Spike * Scale.Size);
        Shadow?.Cap(Rules.Spike * Scale.Size);
    }

    /// <summary>Gives it a shadow ledger that starts as its own stands, or takes that away.</summary>
    public void SetShadow(bool isPaused)
    {
        if (isPaused == Shadow is not null)
            return;
        Stored.Shadow = isPaused ? Ledger.Accounts.Clone() : null;
        Shadow = isPaused ? new Ledger(Stored.Shadow!, Losses) : null;
        Kept.ForEach(kept => kept.Shadow = isPaused ? kept.Entry.Copy() : null);
    }

    /// <summary>A block in which nothing settled changes nothing, so a pause forgets nothing.</summary>
    public void EnterBlock(long blockStart, double overlap)
    {
        if (blockStart != Stored.BlockStart && Stored.HasSettledInBlock)
        {
            Scale.CloseBlock();
            Widths.CloseBlock();
            stages?.CloseBlock(overlap);
            Stored.HasSettledInBlock = false;
        }

        Stored.BlockStart = blockStart;
    }

    /// <summary>Takes a model version's evidence for its own proposals. The budget, the learner and the history stay.</summary>
    public void Adopt(IReadOnlyList<BlockGains>? prior, Variable variable)
    {
        Stages[Stages.Model].Gate.Reset(prior, Losses[0].Of(variable.Scale));
        Stages[Stages.ModelFeedback].Gate.Reset();
        Stored.ModelScale = variable.Scale;
        Stored.AwaitsModel = false;
    }

    public void ForgetRivals() => stages = stages?.WithoutRivals(Shape);

    /// <summary>Forgets all that it has learnt. Its totals, its balance and its holds stay.</summary>
    /// <param name="lastStart">That of the stream's latest forecast.</param>
    public void Relearn(long lastStart)
    {
        Forget(lastStart + Shape.Horizon);
        Stored.RelearnsAfter = lastStart;
        Firewall = FirewallState.Relearning;
    }

    /// <summary>A change is confirmed. It forgets all that came before, believes what has come since, and gives up its balance.</summary>
    public void StartAgain(long changed, long start)
    {
        Forget(changed);
        for (long position = Math.Max(changed, Values.First); position < Math.Min(start, Values.End); position++)
        {
            if (Values.JudgementAt(position) != Judgement.Stuck && Values.Actual(position) - Values.Baseline(position) is var error
                && !double.IsNaN(error))
            {
                Values.Judge(position, Judgement.Ordinary);
                Scale.Measure(error);
            }
        }

        Scale.CloseBlock();
        change += Ledger.StartAgain(start);
        Shadow?.StartAgain(start);
    }

    /// <summary>Learns from the actual of one step of a forecast, or with a sign of -1 takes back what that taught.</summary>
    public void Teach(KeptForecast kept, int step, double actual, Judgement judgement, int sign)
    {
        if (!LearnsFrom(kept))
            return;
        var outcome = new Outcome(kept.Entry.Start, step, kept.Whole.Leads[step], kept.Entry.Baseline, actual, sign);
        foreach (Proposal proposal in kept.Proposals)
        {
            Stage? stage = (proposal.Proposer == Stages.Shared ? stream.Shared : stages)?.Find(proposal.Proposer);
            if (judgement.IsBelieved() || (judgement == Judgement.Fault && stage?.Proposer.ForeseesFaults == true))
                stage?.Teach(proposal, outcome, kept.ErrorSize, Losses);
        }

        if (!judgement.IsBelieved())
            return;
        Monitor.Observe(Losses.Of(actual, kept.Entry.Baseline, step), Losses.Of(actual, kept.Wanted, step), sign);
        if (kept.Entry.Baseline[(Losses.Count - 1) * kept.Entry.Length + step] == 0)
        {
            Stored.Zeros = Math.Max(0, ZerosRetention * Stored.Zeros + sign);
            Stored.MissedZeros = Math.Max(0, ZerosRetention * Stored.MissedZeros + (actual == 0 ? 0 : sign));
        }
    }

    /// <summary>Takes the size of one step's error. That is done once, since no one error can move a size far.</summary>
    public void Measure(KeptForecast kept, int step, double actual, Judgement judgement)
    {
        if (!LearnsFrom(kept))
            return;
        Stored.HasSettledInBlock = true;
        if (judgement == Judgement.Fault)
            Scale.CountFault(kept.Entry.Start + step);
        if (!judgement.IsBelieved())
            return;

        // Nights without sun and days without trade would make every daytime error look like a spike.
        const double Negligible = 0.1;
        int at = Losses.Middle * kept.Entry.Length + step;
        if (kept.Entry.Baseline[at] != 0 || Math.Abs(actual) > Negligible * Scale.Size)
            Scale.Measure(actual - kept.Entry.Baseline[at]);

        double miss = Math.Abs(actual - (kept.Whole.IsHistory ? kept.Wanted : kept.Entry.Served)[at]);
        Widths.Measure(kept.Whole.Leads[step], Shape.Horizon, miss);
        if (Shape.Width <= StreamShape.FewVariables)
            Widths.Count(miss, kept.Spreads[step]);
        if (Shape.Width > 1)
            stream.SharedWidths.Count(miss, kept.Spreads[step]);
    }

    public void CountScored(double actual)
    {
        double deviation = actual - Stored.Mean;
        Stored.Scored++;
        Stored.Mean += deviation / Stored.Scored;
        Stored.Squares += deviation * (actual - Stored.Mean);
    }

    private bool LearnsFrom(KeptForecast kept) =>
        kept.IsBelieved && Ledger.IsCurrent(kept.Entry.Start) && !(Stored.HasRelearnsAfter && kept.Entry.Start <= Stored.RelearnsAfter);

    private void Forget(long since)
    {
        Values.Since = since;
        (Stored.Change, Stored.Scale, Stored.Widths, stages) = (new(), new(), new(), null);
        Stored.HasSettledInBlock = false;
        Stored.Forecasts = 0;
    }
}
