using Microsoft.EntityFrameworkCore;

namespace ForecastService.Storage.Conditions;

/// <summary>A condition that some replica has noticed, and that none has yet seen end.</summary>
[PrimaryKey(nameof(Stream), nameof(Kind))]
[Index(nameof(Kind), nameof(Since))]
public sealed record StoredCondition(string Stream, string Kind, DateTime Since);
