namespace ForecastService.Core.Scoring;

/// <summary>
/// Hoeffding's lower bound on future NDR, <c>NDR − √(ln(1/δ) / 2m)</c>. It takes the <c>m</c> samples to be independent.
/// Cells are not, so it is also given for the blocks of evidence, which nearly are.
/// </summary>
public sealed record NdrBound(double Confidence, int Cells, double ByCells, int Blocks, double ByBlocks)
{
    public static NdrBound Of(double ndr, int cells, int blocks, double confidence = 0.95)
    {
        double Bound(int samples) => Math.Max(0, ndr - Math.Sqrt(Math.Log(1 / (1 - confidence)) / (2.0 * samples)));
        return new NdrBound(confidence, cells, Bound(cells), blocks, Bound(blocks));
    }
}
