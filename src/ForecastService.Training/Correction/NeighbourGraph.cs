using ForecastService.Core.Windows;
using ForecastService.Training.Fitting;
using ForecastService.Training.Tensors;
using TorchSharp;

namespace ForecastService.Training.Correction;

/// <summary>For each target, the few variables most likely to inform it.</summary>
/// <param name="Degree">Neighbours per target.</param>
/// <param name="Sources">[target, neighbour], best first.</param>
internal sealed record NeighbourGraph(int Degree, long[] Sources)
{
    private const int MostNeighbours = 5;
    private const int LongestLag = 48;
    private const int MostRows = 10_000;

    /// <summary>A variable that only moves with the target tells less about its future than one that moves first.</summary>
    private const double SameTimeDiscount = 0.5;

    public static NeighbourGraph None { get; } = new(0, []);

    /// <summary>Ranks variables by their strongest correlation with the target, at the same time or leading it.</summary>
    public static NeighbourGraph Fit(Workshop workshop, Timeline timeline, int until)
    {
        int variables = timeline.Spec.Variables.Count, targets = timeline.Spec.Targets, degree = Math.Min(MostNeighbours, variables - 1);
        if (degree == 0)
            return None;

        using var scope = torch.NewDisposeScope();
        torch.Tensor news = Innovations(workshop, timeline, until); // [variable, row]
        long rows = news.shape[1];
        torch.Tensor own = news.narrow(0, 0, targets), strength = SameTimeDiscount * own.matmul(news.t()).abs();
        for (int lag = 1; lag <= Math.Min(Math.Min(LongestLag, timeline.Spec.Context), rows / 4); lag++)
        {
            using var step = torch.NewDisposeScope();
            strength.copy_(torch.maximum(strength, own.narrow(1, lag, rows - lag).matmul(news.narrow(1, 0, rows - lag).t()).abs()));
        }

        strength.diagonal().fill_(-1);
        return new NeighbourGraph(degree, [.. strength.topk(degree, 1).indexes.cpu().contiguous().data<long>()]);
    }

    /// <summary>Each target followed by its neighbours, [target, 1 + neighbour].</summary>
    public long[] WithSelves(int targets) =>
        [.. Enumerable.Range(0, targets).SelectMany(target => Sources.Skip(target * Degree).Take(Degree).Prepend(target))];

    /// <summary>The mean over each target's neighbours: the row-normalised adjacency matrix, applied sparsely.</summary>
    /// <param name="values">[batch, variable, width]</param>
    public Tensor Average(Tensor values, int targets, int width) =>
        values.Gather(1, Sources).Reshape(-1, targets, Degree, width).Mean(2).Reshape(-1, targets, width);

    /// <summary>What each value adds to the one before it, scaled to unit length. Levels of slow series correlate at every lag, and would hide who leads.</summary>
    private static torch.Tensor Innovations(Workshop workshop, Timeline timeline, int until)
    {
        int variables = timeline.Spec.Variables.Count, rows = Math.Min(until, MostRows);
        var values = new float[variables * rows];
        for (int v = 0; v < variables; v++)
        {
            if (timeline.Standardised(v, until) is { IsEmpty: false } known)
                known[^rows..].CopyTo(values.AsSpan(v * rows));
        }

        torch.Tensor x = workshop.Constant(values, variables, rows).Torch().clamp(-5, 5);
        x -= x.mean([1], keepdim: true);
        torch.Tensor before = x.narrow(1, 0, rows - 1), after = x.narrow(1, 1, rows - 1);
        torch.Tensor news = after - before * ((before * after).sum(1, keepdim: true) / (before.square().sum(1, keepdim: true) + 1e-9));
        return news / (news.square().sum(1, keepdim: true).sqrt() + 1e-9);
    }
}
