using ForecastService.Core.Correction;
using ForecastService.Core.Streams.Ledgers;
using ForecastService.Core.Streams.Requests;

namespace ForecastService.Core.Streams.Pipeline;

/// <summary>One variable's forecast in the pipeline, and what each stage does to it. Forecasts are [row, step].</summary>
internal sealed class VariableDraft
{
    private readonly ForecastContext context;
    private readonly bool[]? locked;

    public VariableDraft(VariableState variable, VariableRequest request, ForecastContext context)
    {
        (Variable, Request, this.context, locked) = (variable, request, context, request.Locked);
        Trace = new Trace(request.Baseline);

        // Sorting never raises the summed loss of a set, so a bound against the sorted baseline holds against the given one.
        Baseline = WithLocked(context.Shape.Losses.Sorted(request.Baseline), request.Baseline);
        Trace.Apply(Part.Limits, Baseline);
        Wanted = Baseline;
        Cap = ByVariable.Find(context.Shape.Settings.Cap, variable.Name);
    }

    public VariableState Variable { get; }

    public VariableRequest Request { get; }

    /// <summary>The baseline with its quantiles in order.</summary>
    public double[] Baseline { get; }

    public Trace Trace { get; }

    /// <summary>Null if proposers have nothing to go on, or nothing to do: the forecast is empty, suspect, or a total's.</summary>
    public VariableForecast? Input { get; set; }

    public ValueLimits Limits { get; set; }

    public CorrectionCap? Cap { get; }

    /// <summary>The mean error as a share of the baseline.</summary>
    public double RelativeBias { get; set; }

    /// <summary>Why nothing may be served, if that is so whatever the gates say.</summary>
    public FirewallState? Closed { get; set; }

    public bool IsBelieved { get; set; } = true;

    public List<Proposal> Proposals { get; } = [];

    /// <summary>The forecast before the budget.</summary>
    public double[] Wanted { get; set; }

    /// <summary>While the stream is paused, what it would have served.</summary>
    public double[]? Shadow { get; set; }

    /// <summary>Null until its holds are taken, and for good if it is empty.</summary>
    public KeptForecast? Kept { get; set; }

    public bool IsEmpty => TimeSeries.Gaps.FirstKnown(Baseline) == Baseline.Length;

    /// <summary>Whether no value could have been changed, as on a day that the shop is closed.</summary>
    public bool IsFixed => Enumerable.Range(0, Baseline.Length).All(at =>
        double.IsNaN(Baseline[at]) || (Limits.KeepsZeros && Baseline[at] == 0) || locked?[at % locked.Length] == true);

    /// <summary>Passes a stage's proposal through the limits and its gate.</summary>
    /// <param name="isKept">Whether the stage is to learn from it.</param>
    public void Propose(Stage stage, bool isKept = true)
    {
        double[] before = Trace.Values;
        if (stage.Proposer.Propose(Input!, before) is not { } proposal)
            return;

        // A second opinion takes the place of the first, so all that it adds is what its gate lets through.
        bool isSecond = stage.Proposer.Part == Part.Learner && !ReferenceEquals(before, Input!.Unlearnt);
        Trace? stages = isSecond ? null : Trace;
        stages?.Apply(stage.Proposer.Part, proposal.Values);
        if (stage.Proposer.Part is Part.Shared or Part.Learner && Enumerable.Range(0, Input!.Length).Any(Input.Departs))
        {
            proposal = KeepPlan(proposal);
            stages?.Apply(Part.Plan, proposal.Values);
        }

        // The limits apply to each proposal, so that its gate judges what could be served. They hold for any mix of such values.
        double[] limited = Limits.Apply(proposal.Values, Baseline, context.Shape.Losses.Count);
        stages?.Apply(Part.Limits, limited);
        stage.Gate.Watch(context.Timing.Start);
        if (isKept)
            Proposals.Add(ReferenceEquals(limited, proposal.Values) ? proposal : proposal with { Values = limited });

        Span<double> weights = stackalloc double[Input!.Length];
        for (int step = 0; step < weights.Length; step++)
            weights[step] = stage.Gate.Weight(context.Timing.Leads[step]);
        Trace.Apply(isSecond ? Part.Learner : Part.Gate, weights.ContainsAnyExcept(0.0) ? Spending.Blend(before, limited, weights) : before);
    }

    /// <summary>Brings a forecast within the stated limits, the cap and the locks.</summary>
    public double[] Constrain(Trace trace)
    {
        trace.Apply(Part.Limits, context.Shape.Losses.Sorted(Limits.Enforce(trace.Values)));
        return Restrict(trace);
    }

    /// <summary>Brings a forecast within the cap and the locks, which only ever take it back toward its baseline.</summary>
    public double[] Restrict(Trace trace)
    {
        if (Cap is { } cap)
        {
            double[] capped = [.. trace.Values.Zip(Baseline, (value, baseline) => double.IsNaN(baseline) ? value : cap.Apply(value, baseline))];
            trace.Apply(Part.Cap, context.Shape.Losses.Sorted(capped));
        }

        trace.Apply(Part.Lock, WithLocked(trace.Values, Baseline));
        return trace.Values;
    }

    /// <summary>
    /// As much of the wanted forecast as a ledger covers. Moving a baseline to within a limit is a correction, and has first call on
    /// the budget. A value that cannot be moved all the way is served as it came.
    /// </summary>
    public double[] Afford(Spending spending, Ledger ledger)
    {
        double[] served = spending.Afford(ledger, Baseline, Wanted);
        if (!Limits.IsStated || !served.Zip(Wanted).Any(value => Limits.IsBrokenBy(value.First) && !Limits.IsBrokenBy(value.Second)))
            return served;
        double[] mended = Constrain(new Trace(Baseline));
        if (spending.SeesLaterSteps && ReferenceEquals(spending.Afford(ledger, Baseline, mended), mended))
            return mended;
        int length = spending.Overlaps.Length;
        return Spending.Blend(Baseline, served, [.. Enumerable.Range(0, length).Select(step =>
            served.Where((value, at) => at % length == step).Any(Limits.IsBrokenBy) ? 0.0 : 1)]);
    }

    /// <summary>Where the baseline departs from all that a learner has learnt from, that may apply the usual relative bias and no more.</summary>
    private Proposal KeepPlan(Proposal proposal)
    {
        double[] values = [.. proposal.Values], origin = [.. proposal.Origin];
        for (int at = 0; at < values.Length; at++)
        {
            if (!Input!.Departs(at % Input.Length) || double.IsNaN(origin[at]))
                continue;
            double bias = RelativeBias * Math.Abs(Baseline[at]);
            values[at] = origin[at] + Math.Clamp(values[at] - origin[at], Math.Min(0, bias), Math.Max(0, bias));

            // It teaches nothing about the usual either.
            origin[at] = double.NaN;
        }

        return proposal with { Values = values, Origin = origin };
    }

    private double[] WithLocked(double[] values, double[] unchanged) =>
        locked is null ? values : [.. values.Select((value, at) => locked[at % locked.Length] ? unchanged[at] : value)];
}
