namespace ForecastService.Storage.Conditions;

/// <summary>Something about a stream that needs attention. A stream may have several at once.</summary>
/// <param name="Kind"><c>hurting</c>, <c>stranded</c>, <c>silent</c>, <c>no-actuals</c>, <c>stuck</c> or <c>paused</c>.</param>
/// <param name="Since">When it began, in UTC.</param>
public sealed record Condition(string Kind, DateTime Since, string Problem, string Remedy);

public static class ConditionKinds
{
    public const string Hurting = "hurting";
    public const string Stranded = "stranded";
    public const string Silent = "silent";
    public const string NoActuals = "no-actuals";
    public const string Stuck = "stuck";
    public const string Paused = "paused";

    /// <summary>The most urgent first.</summary>
    public static IReadOnlyList<string> All { get; } = [Hurting, Stranded, Silent, NoActuals, Stuck, Paused];
}
