using ForecastService.Core.Streams.State;

namespace ForecastService.Core.Streams.Monitoring;

/// <summary>The recent size of one variable's errors. No one error and no one block can move it far, and a run of faults not at all.</summary>
internal readonly struct ErrorScale(Stored.ErrorScale state)
{
    /// <summary>The recent root mean square; 0 until an error has been seen.</summary>
    public double Size => state.Size;

    /// <summary>The first and the latest position of a run of faults that has not ended; null if there is none.</summary>
    public (long First, long Last)? Faults => state.HasFirstFault && state.IsFaulty ? (state.FirstFault, state.LastFault) : null;

    public static double Clip(double error, double size, double factor = Rules.Spike) =>
        size > 0 ? Math.Clamp(error, -factor * size, factor * size) : error;

    public void Measure(double error)
    {
        state.Count++;
        if (Size > 0)
        {
            state.Squares += Clip(error, Size) * Clip(error, Size);
        }
        else if (error != 0)
        {
            state.Outliers++;
            state.Logs += Math.Log(Math.Abs(error));
        }
    }

    public void CountFault(long position)
    {
        state.Count++;
        state.Outliers++;
        state.FirstFault = state.HasFirstFault ? state.FirstFault : position;
        state.LastFault = position;
    }

    public void EndFaults() => state.ClearFirstFault();

    public void CloseBlock()
    {
        // A few faults count as spikes. While nothing is known, any error may be one, so they count as their geometric mean.
        double outlier = Size > 0 ? Rules.Spike * Size : Math.Exp(state.Logs / state.Outliers);
        double meanSquare = (state.Squares + state.Outliers * outlier * outlier) / state.Count;
        state.IsFaulty = Size > 0 && state.Outliers > Rules.FaultyShare * state.Count;
        state.Squares = state.Logs = state.Count = state.Outliers = 0;
        if (state.IsFaulty)
            return;
        EndFaults();
        if (!(meanSquare > 0))
            return;

        state.Blocks.Add(meanSquare);
        if (state.Blocks.Count > Rules.SizeBlocks)
            state.Blocks.RemoveAt(0);
        Span<double> blocks = stackalloc double[state.Blocks.Count];
        state.Blocks.AsSpan().CopyTo(blocks);
        blocks.Sort();
        double sum = 0, largest = Rules.Spike * Rules.Spike * blocks[(blocks.Length - 1) / 2];
        foreach (double block in blocks)
            sum += Math.Min(block, largest);
        state.Size = Math.Sqrt(sum / blocks.Length);
    }
}
