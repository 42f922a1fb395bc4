using ForecastService.Training.Fitting;
using ForecastService.Training.Tensors;
using MathNet.Numerics.Statistics;
using TorchSharp;

namespace ForecastService.Training.Correction;

internal static class ErrorSizes
{
    private const int MostSamples = 200_000;

    /// <summary>[target, step]: a quantile of each cell's known errors, or the step before's where it has none.</summary>
    /// <param name="errors">[window, target, step]</param>
    public static Tensor OfCells(TrainingContext training, torch.Tensor errors, double quantile)
    {
        using torch.Tensor byCell = errors.permute(1, 2, 0);
        float[] all = byCell.ToFloats(), cells = new float[byCell.shape[0] * byCell.shape[1]];
        for (int cell = 0, windows = all.Length / cells.Length; cell < cells.Length; cell++)
        {
            float[] known = Array.FindAll(all[(cell * windows)..((cell + 1) * windows)], float.IsFinite);
            cells[cell] = known.Length > 0 ? ArrayStatistics.QuantileInplace(known, quantile)
                : cell % byCell.shape[1] > 0 ? cells[cell - 1]
                : 0;
        }

        return training.Constant(cells, byCell.shape[0], byCell.shape[1]);
    }

    /// <summary>A quantile of each target's known absolute errors; 0 where it has none.</summary>
    /// <param name="errors">[window, target, step]</param>
    public static float[] Quantile(torch.Tensor errors, double quantile) =>
        [.. Enumerable.Range(0, (int)errors.shape[1]).Select(target =>
    {
        using var scope = torch.NewDisposeScope();
        long stride = 1 + errors.shape[0] * errors.shape[2] / MostSamples;
        float[] known = [.. errors.select(1, target).slice(0, 0, errors.shape[0], stride).abs().ToFloats().Where(float.IsFinite)];
        return known.Length == 0 ? 0 : ArrayStatistics.QuantileInplace(known, quantile);
    })];
}
