using ForecastService.Core.Faults;

namespace ForecastService.Storage.Databases;

/// <summary>The input names something that is not stored: status 404.</summary>
public sealed class NotFoundException(string field, string problem, string remedy) : InputException(field, problem, remedy);
