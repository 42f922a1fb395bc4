using System.Numerics.Tensors;
using ForecastService.Core.Scoring;

namespace ForecastService.UseCases.Ahead;

/// <summary>
/// Moves the forecasts of parts towards those of their totals, by minimum trace reconciliation with diagonal weights
/// (Wickramasuriya, Athanasopoulos and Hyndman). Series are numbered with the parts first.
/// </summary>
/// <param name="leaves">For each total, the numbers of the parts that it adds up.</param>
internal sealed class Reconciler(int parts, int[][] leaves)
{
    private const int MostIterations = 200;
    private const double Precision = 1e-6;

    /// <summary>
    /// The ways to reconcile. A series' variance is its squared scale over its number of parts to this power; null is bottom-up. The
    /// first is the projection in the measure of <see cref="Score"/>, and so cannot raise that squared error, whatever the actuals are.
    /// </summary>
    public static IReadOnlyList<(double? Power, string Words)> Ways { get; } =
    [
        (1, "moving the forecasts as little as possible, with every level counting alike (weighted MinT)"),
        (0, "moving each forecast by as much as it is uncertain (weighted MinT)"),
        (null, "adding up the parts' forecasts (bottom-up)"),
    ];

    /// <param name="forecasts">[series][step]</param>
    /// <returns>The parts' forecasts, [part][step].</returns>
    public double[][] Parts(double[][] forecasts, double[] scales, double? power)
    {
        double[][] moved = [.. forecasts.Take(parts).Select(values => values.ToArray())];
        if (power is not { } exponent || scales.Max() is not (> 0 and var largest))
            return moved;
        double[] variances = [.. scales.Select((scale, v) => Math.Pow(scale / largest, 2) / Math.Pow(PartsOf(v), exponent))];
        for (int step = 0; step < moved[0].Length; step++)
        {
            double[] gaps = [.. leaves.Select((own, t) => forecasts[parts + t][step] - own.Sum(part => forecasts[part][step]))];
            double[] shifts = Spread(Solve(gaps, variances), variances);
            for (int part = 0; part < parts; part++)
                moved[part][step] += shifts[part];
        }

        return moved;
    }

    /// <summary>The parts' values, and then their totals.</summary>
    public double[][] WithTotals(double[][] values) => [.. values, .. leaves.Select(own =>
    {
        var sum = new double[values[0].Length];
        foreach (int part in own)
            TensorPrimitives.Add(sum, values[part], sum);
        return sum;
    })];

    /// <summary>The loss of errors in their scales, with each series counting by the parts that it holds, so that levels count alike.</summary>
    public double Score(double[][] forecasts, double[][] actuals, double[] scales, Loss loss) => forecasts
        .Select((values, v) => PartsOf(v)
            * values.Zip(actuals[v], (value, actual) => loss.Of(Math.Clamp((actual - value) / scales[v], -10, 10))).Where(double.IsFinite).Sum())
        .Sum();

    private int PartsOf(int series) => series < parts ? 1 : Math.Max(1, leaves[series - parts].Length);

    /// <summary>W Sᵀ λ: what each part takes of its totals' multipliers.</summary>
    private double[] Spread(double[] multipliers, double[] variances)
    {
        var shifts = new double[parts];
        foreach (var (total, own) in leaves.Index())
        {
            foreach (int part in own)
                shifts[part] += variances[part] * multipliers[total];
        }

        return shifts;
    }

    /// <summary>Solves (W_totals + S W Sᵀ) λ = gaps by preconditioned conjugate gradients, which needs no matrix.</summary>
    private double[] Solve(double[] gaps, double[] variances)
    {
        double[] diagonal = [.. leaves.Select((own, t) => variances[parts + t] + own.Sum(part => variances[part]))];
        double[] Scaled(double[] values) => [.. values.Zip(diagonal, (value, size) => size > 0 ? value / size : 0)];
        double[] solution = new double[gaps.Length], residual = [.. gaps], direction = Scaled(gaps);
        double size = TensorPrimitives.Dot(residual, direction), enough = Precision * Precision * size;
        for (int i = 0; i < MostIterations && size > enough; i++)
        {
            double[] shifts = Spread(direction, variances);
            double[] product = [.. leaves.Select((own, t) => variances[parts + t] * direction[t] + own.Sum(part => shifts[part]))];
            if (TensorPrimitives.Dot(direction, product) is not (> 0 and var curvature))
                break;
            TensorPrimitives.MultiplyAdd(direction, size / curvature, solution, solution);
            TensorPrimitives.MultiplyAdd(product, -size / curvature, residual, residual);
            double[] scaled = Scaled(residual);
            double next = TensorPrimitives.Dot(residual, scaled);
            TensorPrimitives.MultiplyAdd(direction, next / size, scaled, direction);
            size = next;
        }

        return solution;
    }
}
