using ForecastService.Core.Firewall;
using ForecastService.Core.Models;
using ForecastService.Core.Scoring;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.Streams;

/// <summary>One variable of a stream. The model's proposal passes its gate; the learner proposes for what is left, and passes its own; the budget has the last word.</summary>
internal sealed class Track(StreamShape shape)
{
    private readonly LiveGate modelGate = new(shape.Bands, shape.Settings.Loss);
    private readonly LiveGate learnerGate = new(shape.Bands, shape.Settings.Loss);
    private readonly Learner learner = new(shape.Horizon, shape.Features);
    private FirewallState state;
    private (double Baseline, double Served) revisions;
    private int expiredInARow;
    private bool hasNews;

    /// <summary>Whether an actual has been negative or fractional. Until then a variable without a model is taken for a count.</summary>
    private bool isReal;

    public Memory Memory { get; } = new(shape.MemoryLength);

    public HarmBudget Budget { get; } = new(shape.Settings.Loss, shape.Settings.Tolerance);

    public AdaptiveWidths Widths { get; } = new(shape.Horizon);

    public AdviceGate Advice { get; } = new(shape.Settings.Loss);

    public FirewallState State => state;

    /// <summary>What revised actuals have added to the two losses.</summary>
    public (double Baseline, double Served) Revisions => revisions;

    /// <summary>Stops a count at 0, but leaves alone a value that is already below it.</summary>
    public double Floor(double value, double reference) => isReal ? value : Variable.FloorCount(value, reference);

    public void AdoptModel(IReadOnlyList<BlockGains>? prior, Variable variable)
    {
        modelGate.Reset(prior, variable.Scale);
        isReal |= !variable.IsCount;
    }

    public void Remember(long position, double actual)
    {
        Memory.SetActual(position, actual);
        isReal |= actual < 0 || !double.IsInteger(actual);
    }

    /// <summary>Corrects a baseline and takes the holds.</summary>
    /// <param name="proposed">The model's proposal in the variable's units; empty without a model.</param>
    /// <param name="advise">Applies accepted feedback to a forecast.</param>
    public (IssuedValues Values, double Held) Issue(Occasion occasion, double[] baseline, double[] proposed, Func<double[], double[]> advise)
    {
        var values = new IssuedValues
        {
            Baseline = [.. baseline],
            Proposed = proposed,
            Admitted = [.. proposed.Select((proposal, h) => modelGate.Weight(Band.IndexOf(h)) * proposal)],
            Spreads = [.. Enumerable.Range(0, shape.Horizon).Select(Widths.Spread)],
        };
        Consult(occasion, values);

        bool starved = expiredInARow >= shape.Horizon;
        double[] corrected = [.. baseline.Select((value, h) => value + values.AdmittedAt(h) + learnerGate.Weight(Band.IndexOf(h)) * values.Learnt[h])];
        if (advise(corrected) is var advised && advised != corrected)
        {
            (values.Unadvised, values.Advised) = (corrected, [.. advised.Zip(corrected, (after, before) => double.IsNaN(before) ? 0 : after - before)]);
            // Advice counts as admitted, so that the learner learns only what it leaves.
            if (Advice.IsOpen)
                (corrected, values.Admitted) = (advised, [.. values.Advised.Select((change, h) => values.AdmittedAt(h) + change)]);
        }
        values.Served = [.. baseline.Select((value, h) => starved ? value : Floor(corrected[h], value))];
        bool wanted = !values.Served.AsSpan().SequenceEqual(baseline);
        double held = Budget.Hold(baseline, values.Served, occasion.Overlaps);

        for (int h = 0; h < baseline.Length; h++)
            Memory.SetBaseline(occasion.Start + h, baseline[h]);
        if (Gaps.FirstKnown(baseline) < baseline.Length)
        {
            state = held > 0 ? FirewallState.Open
                : starved ? FirewallState.NoActuals
                : wanted ? FirewallState.NoBudget
                : modelGate.IsTripped || learnerGate.IsTripped ? FirewallState.RecentHarm
                : modelGate.HasEvidence || learnerGate.HasEvidence ? FirewallState.NoGain
                : FirewallState.Learning;
        }

        return (values, held);
    }

    /// <param name="byThisModel">Whether the model that proposed is still the stream's.</param>
    public (double Released, double Earned) Settle(IssuedValues values, int step, double actual, bool byThisModel)
    {
        double error = actual - values.Baseline[step], left = error - values.AdmittedAt(step);
        if (byThisModel && values.Proposed.Length > 0)
            modelGate.Observe(Band.IndexOf(step), learner.Clip(error), values.Proposed[step]);
        learnerGate.Observe(Band.IndexOf(step), learner.Clip(error) - values.AdmittedAt(step), values.Learnt[step]);
        if (values.Advised.Length > 0 && values.Advised[step] != 0)
            Advice.Observe(learner.Clip(actual - values.Unadvised[step]), values.Advised[step]);
        learner.Measure(error);
        if (values.Features.Length > 0)
            learner.Learn(step, values.FeaturesAt(step), left, values.Size);
        Widths.Observe(step, actual - values.Served[step], values.Spreads[step]);
        (expiredInARow, hasNews) = (0, true);
        return Budget.Settle(actual, values.Baseline[step], values.Served[step]);
    }

    public void Revise(IssuedValues values, int step, double was, double now)
    {
        double Change(double forecast) => shape.Settings.Loss.Of(now - forecast) - shape.Settings.Loss.Of(was - forecast);
        revisions = (revisions.Baseline + Change(values.Baseline[step]), revisions.Served + Change(values.Served[step]));
        double expected = values.Baseline[step] + values.AdmittedAt(step);
        if (values.Features.Length > 0)
            learner.Revise(step, values.FeaturesAt(step), was - expected, now - expected, values.Size);
    }

    /// <summary>Notes that one more time has passed for good without its actual.</summary>
    public void MissActual() => expiredInARow = Math.Min(expiredInARow + 1, shape.Horizon);

    /// <summary>Ends a block of evidence. A block in which nothing settled changes nothing, so a pause forgets nothing.</summary>
    public void CloseBlock(double overlap)
    {
        if (!hasNews)
            return;
        modelGate.CloseBlock();
        learnerGate.CloseBlock();
        learner.CloseBlock(overlap);
        Widths.CloseBlock();
        Advice.CloseBlock();
        hasNews = false;
    }

    public void Sync(Archive archive)
    {
        Memory.Sync(archive);
        Budget.Sync(archive);
        Widths.Sync(archive);
        Advice.Sync(archive);
        modelGate.Sync(archive);
        learnerGate.Sync(archive);
        learner.Sync(archive);
        archive.Sync(ref state);
        archive.Sync(ref revisions.Baseline);
        archive.Sync(ref revisions.Served);
        archive.Sync(ref expiredInARow);
        archive.Sync(ref hasNews);
        archive.Sync(ref isReal);
    }

    /// <summary>Asks the learner, and keeps its features if it is to learn from this forecast.</summary>
    private void Consult(Occasion occasion, IssuedValues values)
    {
        int history = shape.Terms.History, features = shape.Features;
        long first = occasion.Start - shape.Settings.Delay - history;
        var (errors, actuals) = (new double[history], new double[history]);
        for (int i = 0; i < history; i++)
        {
            // A spike in the actuals is taken out of them as far as it is clipped from the errors.
            double actual = Memory.Actual(first + i), error = actual - Memory.Baseline(first + i);
            errors[i] = double.IsNaN(error) ? 0 : learner.Clip(error);
            actuals[i] = double.IsNaN(error) ? actual : actual - error + errors[i];
        }

        var x = new double[shape.Horizon * features];
        shape.Terms.Evaluate(errors, Gaps.Fill(actuals), Gaps.Fill(values.Baseline), x, features);
        values.Learnt = new double[shape.Horizon];
        for (int h = 0; h < shape.Horizon; h++)
        {
            Span<double> row = x.AsSpan(h * features, features);
            row[^(Learner.Weekdays + 1)] = values.Proposed.Length > 0 ? values.Proposed[h] : 0;
            row[^(Learner.Weekdays - occasion.Weekdays[h])] = 1;
            values.Learnt[h] = learner.Propose(h, row);
        }

        if (occasion.Teaches && learner.Size > 0)
            (values.Features, values.Size) = (Array.ConvertAll(x, value => (float)value), learner.Size);
    }
}

/// <summary>What all variables of one forecast share.</summary>
/// <param name="Weekdays">Per step, from 0.</param>
/// <param name="Overlaps">Per step, how many forecasts have it open at once at the present pace.</param>
/// <param name="Teaches">Whether the learner will learn from this forecast.</param>
internal sealed record Occasion(long Start, int[] Weekdays, int[] Overlaps, bool Teaches);
