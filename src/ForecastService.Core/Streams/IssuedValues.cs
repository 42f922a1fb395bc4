namespace ForecastService.Core.Streams;

/// <summary>One variable's part of an open forecast: what was served, and what it takes to learn from it. Arrays run over steps.</summary>
internal sealed class IssuedValues
{
    private double size;

    public double[] Baseline { get; set; } = [];

    public double[] Served { get; set; } = [];

    /// <summary>The model's proposal, and the part of it that its gate let through. Empty without a model.</summary>
    public double[] Proposed { get; set; } = [];

    public double[] Admitted { get; set; } = [];

    /// <summary>The learner's proposal, for what the model leaves.</summary>
    public double[] Learnt { get; set; } = [];

    /// <summary>What feedback would add, and the corrections that it would add it to. Empty without feedback.</summary>
    public double[] Advised { get; set; } = [];

    public double[] Unadvised { get; set; } = [];

    public double[] Spreads { get; set; } = [];

    /// <summary>[level, step]: half-widths of the intervals, NaN where there is none.</summary>
    public double[] Widths { get; set; } = [];

    /// <summary>[step, feature]; empty if the learner skips this forecast.</summary>
    public float[] Features { get; set; } = [];

    /// <summary>The size of the errors by which the features were divided.</summary>
    public double Size { get => size; set => size = value; }

    public double AdmittedAt(int step) => Admitted.Length == 0 ? 0 : Admitted[step];

    public ReadOnlySpan<float> FeaturesAt(int step) => Features.AsSpan(step * (Features.Length / Baseline.Length), Features.Length / Baseline.Length);

    public void Sync(Archive archive)
    {
        Baseline = archive.Counted(Baseline);
        Served = archive.Counted(Served);
        Proposed = archive.Counted(Proposed);
        Admitted = archive.Counted(Admitted);
        Learnt = archive.Counted(Learnt);
        Advised = archive.Counted(Advised);
        Unadvised = archive.Counted(Unadvised);
        Spreads = archive.Counted(Spreads);
        Widths = archive.Counted(Widths);
        Features = archive.Counted(Features);
        archive.Sync(ref size);
    }
}
