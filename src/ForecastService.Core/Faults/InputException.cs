namespace ForecastService.Core.Faults;

/// <summary>The user's input is at fault: exit code 2, or a 4xx status. It lists every fault found.</summary>
public class InputException(IReadOnlyList<Fault> faults) : Exception(string.Join('\n', faults))
{
    public InputException(string field, string problem, string remedy)
        : this([new Fault(field, problem, remedy)])
    {
    }

    public IReadOnlyList<Fault> Faults { get; } = faults;

    public static void ThrowIfAny(IReadOnlyList<Fault> faults)
    {
        if (faults.Count > 0)
            throw new InputException(faults);
    }
}
