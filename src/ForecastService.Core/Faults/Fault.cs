namespace ForecastService.Core.Faults;

/// <summary>One thing wrong with a user's input.</summary>
/// <param name="Field">Where: a request field (<c>series.load</c>), an option (<c>--horizon</c>) or a file.</param>
/// <param name="Problem">What is wrong, as a sentence.</param>
/// <param name="Remedy">What to do about it, as a sentence.</param>
public sealed record Fault(string Field, string Problem, string Remedy)
{
    public override string ToString() => $"{Problem} {Remedy}";
}
