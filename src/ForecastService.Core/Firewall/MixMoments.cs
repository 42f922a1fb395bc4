namespace ForecastService.Core.Firewall;

/// <summary>The normal equations of regressing errors on proposals, from which the selection gate takes its mix.</summary>
internal sealed class MixMoments(int proposers)
{
    private const int Sweeps = 200;

    private readonly double[] gram = new double[proposers * proposers];
    private readonly double[] cross = new double[proposers];

    /// <summary>The summed squares of the errors.</summary>
    public double Energy { get; private set; }

    public void Add(ReadOnlySpan<double> proposals, double error, double weight)
    {
        Energy += weight * error * error;
        for (int p = 0; p < proposals.Length; p++)
        {
            double weighted = weight * proposals[p];
            cross[p] += weighted * error;
            for (int q = 0; q < proposals.Length; q++)
                gram[p * proposals.Length + q] += weighted * proposals[q];
        }
    }

    public MixMoments Add(MixMoments other, double factor = 1)
    {
        Energy += factor * other.Energy;
        for (int i = 0; i < gram.Length; i++)
            gram[i] += factor * other.gram[i];
        for (int i = 0; i < cross.Length; i++)
            cross[i] += factor * other.cross[i];
        return this;
    }

    /// <summary>The least-squares weights within [0, 1], by coordinate descent.</summary>
    public double[] Solve()
    {
        var mix = new double[proposers];
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            double moved = 0;
            for (int p = 0; p < proposers; p++)
            {
                double own = gram[p * proposers + p], left = cross[p];
                if (own <= 1e-12 * Energy)
                    continue;
                for (int q = 0; q < proposers; q++)
                    left -= gram[p * proposers + q] * mix[q];
                double next = Math.Clamp(mix[p] + left / own, 0, 1);
                moved += Math.Abs(next - mix[p]);
                mix[p] = next;
            }

            if (moved < 1e-5)
                break;
        }

        return mix;
    }
}
