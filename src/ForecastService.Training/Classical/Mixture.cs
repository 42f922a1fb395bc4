using ForecastService.Core.Models;
using ForecastService.Training.Baselines;
using ForecastService.Training.Tensors;

namespace ForecastService.Training.Classical;

/// <summary>A weighted mean of forecasters and of their consensus, inside the patterns that a series has by date.</summary>
internal sealed record Mixture(IReadOnlyList<Member> Members, IReadOnlyList<IDatePattern> Patterns) : IBaseline
{
    /// <summary>[step]: the weights of the median of those that are <see cref="Member.InConsensus"/>. Null for none.</summary>
    public Tensor? ConsensusWeights { get; init; }

    public Tensor Forward(Inputs inputs)
    {
        var (history, restore) = WithoutPatterns(inputs);
        Tensor[] forecasts = [.. Members.Select(member => member.Forecaster.Forward(history))];
        return restore(Members.Zip(forecasts, (member, forecast) => member.Weights is null ? null : member.Weights * forecast)
            .Append(ConsensusWeights is null ? null : ConsensusWeights * Consensus(forecasts, inputs.Spec.Horizon))
            .OfType<Tensor>()
            .Aggregate((sum, next) => sum + next));
    }

    /// <summary>The consensus, and then what each member would forecast alone.</summary>
    public IEnumerable<Tensor> Each(Inputs inputs)
    {
        var (history, restore) = WithoutPatterns(inputs);
        Tensor[] forecasts = [.. Members.Select(member => member.Forecaster.Forward(history))];
        return forecasts.Prepend(Consensus(forecasts, inputs.Spec.Horizon)).Select(restore);
    }

    private Tensor Consensus(Tensor[] forecasts, int horizon)
    {
        Tensor[] own = [.. forecasts.Where((_, i) => Members[i].InConsensus).Select(forecast => forecast.Reshape(-1, horizon, 1))];
        return RecentMedian.Median(Tensor.Concat(2, own), own.Length).Reshape(-1, horizon);
    }

    private (History History, Func<Tensor, Tensor> Restore) WithoutPatterns(Inputs inputs)
    {
        ModelSpec spec = inputs.Spec;
        History history = History.Of(inputs);
        Tensor floor = history.Floor;
        Func<Tensor, Tensor> restore = forecast => forecast.AtLeast(floor).Reshape(-1, spec.Targets, spec.Horizon);
        foreach (IDatePattern pattern in Patterns)
        {
            var (values, factors) = pattern.Split(history, inputs);
            var outer = restore;
            history = history with { Values = values };
            restore = forecast => outer(floor + (forecast - floor) * factors);
        }

        return (history, restore);
    }
}

/// <summary>A pattern that follows the date, and so has no fixed number of steps.</summary>
internal interface IDatePattern
{
    /// <returns>The values without it, and what it multiplies each step of the horizon by, counted from the floor.</returns>
    (Tensor Values, Tensor Factors) Split(History history, Inputs inputs);
}

/// <param name="Family">The baseline that it is a variant of.</param>
/// <param name="Variant">How it differs from the family's first, in words.</param>
internal sealed record Member(string Family, string? Variant, IClassical Forecaster)
{
    /// <summary>[step]; null if it counts only through the consensus.</summary>
    public Tensor? Weights { get; init; }

    /// <summary>Whether it is one of those that do well on most series.</summary>
    public bool InConsensus { get; init; }

    public string Name => Variant is null ? Family : $"{Family} ({Variant})";
}
