namespace ForecastService.Core.Faults;

/// <summary>The input is well formed, but contradicts what has already happened: status 409.</summary>
public sealed class ConflictException(string field, string problem, string remedy) : InputException(field, problem, remedy);
