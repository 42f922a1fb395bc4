using ForecastService.Core.KnownAhead;

namespace ForecastService.Core.TimeSeries;

/// <summary>One forecast that somebody else made.</summary>
/// <param name="Row">The row of its first step, in the series of actuals that it goes with.</param>
/// <param name="Values">[variable][quantile * length + step]; NaN where there is no forecast. Rows may be shared: never change one.</param>
public sealed record IssuedForecast(int Row, IReadOnlyList<double[]> Values)
{
    /// <summary>How many values it has for each step: 1 for a point forecast.</summary>
    public int QuantileCount { get; init; } = 1;

    /// <summary>Its steps.</summary>
    public int Length => Values[0].Length / QuantileCount;

    /// <summary>[variable][step]: what must be served unchanged, at every quantile. Null for a variable, or for all, with none.</summary>
    public IReadOnlyList<bool[]?>? Locked { get; init; }

    /// <summary>The steps before its first that had not yet happened when it was issued.</summary>
    public int Notice { get; init; }

    /// <summary>The steps from the one in which it was issued to its first; null if the file does not say.</summary>
    public int? Lead { get; init; }

    /// <summary>By variable, when it was issued; null if the file does not say, or has only cutoffs.</summary>
    public IReadOnlyList<string?>? IssueTimes { get; init; }

    /// <summary>The known inputs as they stood at its issue, from its first step. Null where all forecasts share the series' own.</summary>
    public KnownTable? Known { get; init; }

    /// <summary>By name, other forecasts of the same steps, shaped like <see cref="Values"/>; null for a variable that one lacks.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double[]?>> Rivals { get; init; } = new Dictionary<string, IReadOnlyList<double[]?>>();

    /// <summary>The same steps of it and its rivals, with gaps beyond either end.</summary>
    public IssuedForecast Slice(int start, int length)
    {
        if (start == 0 && length == Length)
            return this;
        double[] Steps(double[] values)
        {
            double[] slice = Gaps.Empty(QuantileCount * length);
            int own = values.Length / QuantileCount, from = Math.Max(start, 0), to = Math.Min(start + length, own);
            for (int q = 0; q < QuantileCount && from < to; q++)
                values.AsSpan(q * own + from, to - from).CopyTo(slice.AsSpan(q * length + from - start));
            return slice;
        }

        return Each(Steps) with
        {
            Row = Row + start,
            Lead = Lead + start,
            Locked = Locked?.Select(steps =>
                steps is null ? null : Enumerable.Range(start, length).Select(steps.ElementAtOrDefault).ToArray()).ToArray(),
        };
    }

    /// <summary>One of its quantiles, by its place, as a point forecast.</summary>
    public IssuedForecast Quantile(int q) =>
        QuantileCount == 1 ? this : Each(values => values[(q * Length)..((q + 1) * Length)]) with { QuantileCount = 1 };

    /// <summary>The chosen variables, in the chosen order.</summary>
    public IssuedForecast Select(IReadOnlyList<int> variables) => this with
    {
        Values = [.. variables.Select(v => Values[v])],
        IssueTimes = IssueTimes is null ? null : [.. variables.Select(v => IssueTimes[v])],
        Locked = Locked is null ? null : [.. variables.Select(v => Locked[v])],
        Rivals = EachRival(rival => [.. variables.Select(v => rival[v])]),
    };

    private IssuedForecast Each(Func<double[], double[]> change) => this with
    {
        Values = [.. Values.Select(change)],
        Rivals = EachRival(rival => [.. rival.Select(values => values is null ? null : change(values))]),
    };

    private Dictionary<string, IReadOnlyList<double[]?>> EachRival(Func<IReadOnlyList<double[]?>, IReadOnlyList<double[]?>> change) =>
        Rivals.ToDictionary(rival => rival.Key, rival => change(rival.Value));
}
