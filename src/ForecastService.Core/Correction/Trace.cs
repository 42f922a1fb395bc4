namespace ForecastService.Core.Correction;

/// <summary>One variable's forecast on its way from the baseline to what is served, with what each stage has added.</summary>
public sealed class Trace(double[] baseline)
{
    private readonly List<(Part Part, double[] Change)> parts = [];

    /// <summary>The forecast so far. No stage changes an array that it was given.</summary>
    public double[] Values { get; private set; } = baseline;

    public Reasons Reasons => new(parts);

    /// <summary>
    /// A frozen model's forecast. It is a stream that does not learn: its gates were set in training, and it has no budget.
    /// </summary>
    public static Trace Frozen(double[] baseline, ModelProposals model, ValueLimits limits)
    {
        var trace = new Trace(baseline);
        foreach (var (part, values) in (ReadOnlySpan<(Part, double[]?)>)[(Part.Model, model.Corrected), (Part.Feedback, model.Adjusted)])
        {
            trace.Apply(part, values ?? trace.Values);
            trace.Apply(Part.Limits, limits.Apply(trace.Values, baseline));
        }

        trace.Apply(Part.Limits, limits.Enforce(trace.Values));
        return trace;
    }

    /// <param name="next">The forecast after a stage; NaN where that leaves it alone.</param>
    public void Apply(Part part, double[] next)
    {
        double[]? change = null, values = next;
        for (int at = 0; at < next.Length && !ReferenceEquals(next, Values); at++)
        {
            if (next[at].Equals(Values[at]))
                continue;
            if (double.IsFinite(next[at] - Values[at]))
            {
                (change ??= ChangeBy(part))[at] += next[at] - Values[at];
                continue;
            }

            values = ReferenceEquals(values, next) ? [.. next] : values;
            values[at] = Values[at];
        }

        Values = change is null ? Values : values;
    }

    private double[] ChangeBy(Part part)
    {
        int index = 0;
        while (index < parts.Count && parts[index].Part < part)
            index++;
        if (index == parts.Count || parts[index].Part != part)
            parts.Insert(index, (part, new double[Values.Length]));
        return parts[index].Change;
    }
}
