using System.Numerics.Tensors;
using ForecastService.Core.Streams.Requests;

namespace ForecastService.Core.Streams.Monitoring;

/// <summary>Where a variable's forecasts have lain and how they have moved, by which a new one is usual or not.</summary>
internal readonly struct ForecastHabits
{
    private const int FewestMoves = 3;

    private readonly Past past;
    private readonly int cycle, latest = -1;
    private readonly double spread, stepMove, cycleMove, meanError, latestError = double.NaN;

    public ForecastHabits(Past past, int cycle)
    {
        (this.past, this.cycle) = (past, cycle);
        Mean level = default, steps = default, cycles = default, errors = default, sizes = default, bases = default, spreads = default;
        for (int i = past.First; i < past.Length; i++)
        {
            double baseline = past.Baselines[i], error = past.Actuals[i] - baseline;
            HasNegatives |= baseline < 0 || past.Actuals[i] < 0;
            if (double.IsNaN(baseline))
                continue;
            level.Add(baseline);
            (Low, High) = (Math.Min(Low, baseline), Math.Max(High, baseline));
            steps.Add(latest < 0 ? double.NaN : Math.Abs(baseline - past.Baselines[latest]));
            cycles.Add(i < cycle ? double.NaN : Math.Abs(baseline - past.Baselines[i - cycle]));
            latest = i;
            if (double.IsNaN(error))
                continue;
            errors.Add(latestError = error);
            sizes.Add(Math.Abs(error));
            bases.Add(Math.Abs(baseline));
        }

        (Level, Count, Bias, meanError) = (level.Value, level.Count, errors.Value, sizes.Value);
        RelativeBias = bases.Value > 0 ? errors.Value / bases.Value : 0;
        stepMove = steps.Count >= FewestMoves ? steps.Value : double.NaN;
        cycleMove = cycles.Count >= FewestMoves ? cycles.Value : double.NaN;
        for (int i = past.First; i < past.Length; i++)
            spreads.Add(Math.Abs(past.Baselines[i] - Level));
        spread = spreads.Value;
    }

    public int Count { get; }

    public double Level { get; }

    public double Low { get; } = double.PositiveInfinity;

    public double High { get; } = double.NegativeInfinity;

    /// <summary>The mean error, and <see cref="RelativeBias"/> the same as a share of the baseline.</summary>
    public double Bias { get; }

    public double RelativeBias { get; }

    public bool HasNegatives { get; }

    /// <summary>The earlier forecast that says most about a lead, and how far forecasts usually are from such a one. NaN if none does.</summary>
    public (double Value, double Move) Reference(int lead)
    {
        double move = stepMove * Math.Sqrt(Math.Min(past.Length + lead - latest, cycle));
        return !(cycleMove >= move) && !double.IsNaN(cycleMove) && past.SamePhase(lead, cycle) is >= 0 and var index
            ? (past.Baselines[index], cycleMove)
            : (latest < 0 ? double.NaN : past.Baselines[latest], move);
    }

    /// <summary>
    /// The baseline with each step that departs from these habits, as a promotion or a phase-out does, put back to what was usual. It
    /// is the same array if none does.
    /// </summary>
    /// <param name="seen">What the variable has seen of such forecasts, to which this one is added.</param>
    public double[] Usual(double[] baseline, ForecastTiming timing, Stored.Variable seen, bool seesLaterSteps)
    {
        double[] usual = baseline;
        double least = Rules.LeastDeparture * meanError;
        bool isUsedToThem = seen.Departures >= Rules.FamiliarDepartures, isReshaped = seesLaterSteps && IsReshaped(baseline, seen, isUsedToThem);

        // A forecast that follows a surprise in the actuals is no plan.
        double followed = Math.Abs(latestError) > meanError
            ? Math.Clamp(baseline[0] - past.Baselines[latest], Math.Min(0, latestError), Math.Max(0, latestError))
            : 0;
        followed = double.IsNaN(followed) ? 0 : followed;
        for (int h = 0; h < baseline.Length; h++)
        {
            var (reference, move) = Reference(timing.Leads[h]);
            double distance = Math.Min(Math.Abs(baseline[h] - reference), Math.Abs(baseline[h] - followed - reference));
            bool isFar = distance > Rules.Departure * move + least;
            bool isOut = !double.IsNaN(move) && Math.Abs(baseline[h] - Level) > Rules.Departure * spread + least + Math.Abs(followed);
            bool isWithin = isUsedToThem && Math.Max(Low - baseline[h], baseline[h] - High) < Rules.Outside * (High - Low);
            if ((!(isFar || isOut) || isWithin) && !(isReshaped && double.IsFinite(distance)))
                continue;
            usual = ReferenceEquals(usual, baseline) ? [.. baseline] : usual;
            usual[h] = isOut ? Level : reference;
            usual[h] = usual[h] == baseline[h] ? reference : usual[h];
        }

        seen.Departures += ReferenceEquals(usual, baseline) ? 0 : (double)timing.Stride / baseline.Length;
        return usual;
    }

    /// <summary>Whether its steps differ far more than those of its forecasts do, as when someone has edited a flat one.</summary>
    private bool IsReshaped(double[] baseline, Stored.Variable seen, bool isUsedToThem)
    {
        double swing = TensorPrimitives.MaxNumber<double>(baseline) - TensorPrimitives.MinNumber<double>(baseline);
        double least = Rules.LeastSwing * meanError, limit = seen.Swings < FewestMoves ? double.NaN : Rules.Departure * seen.Swing + least;
        bool isReshaped = swing > limit && !(isUsedToThem && seen.Swing > least);
        seen.Swings = Math.Min(seen.Swings + 1, Rules.SizeBlocks);
        seen.Swing += double.IsNaN(swing) ? 0 : (double.MinNumber(swing, limit) - seen.Swing) / seen.Swings;
        return isReshaped;
    }
}

/// <summary>A running mean that skips NaN, and is NaN while it is empty.</summary>
internal struct Mean
{
    private double sum, weight;

    public readonly double Value => sum / weight;

    public readonly double Weight => weight;

    public readonly int Count => (int)weight;

    /// <param name="retention">What earlier values still count for afterwards.</param>
    public void Add(double value, double retention = 1)
    {
        if (double.IsNaN(value))
            return;
        sum = retention * sum + value;
        weight = retention * weight + 1;
    }
}
