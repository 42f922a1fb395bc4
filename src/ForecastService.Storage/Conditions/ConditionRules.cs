using System.Globalization;
using ForecastService.Core.Faults;
using ForecastService.Core.Streams;
using ForecastService.Storage.Streams;
using static ForecastService.Storage.Conditions.ConditionKinds;

namespace ForecastService.Storage.Conditions;

/// <summary>Which conditions a stream has, in words.</summary>
internal static class ConditionRules
{
    /// <summary>A trouble of fewer of its variables is theirs, and not the stream's.</summary>
    private const double LeastShare = 0.01;

    /// <param name="known">Those that are on record. They keep their times.</param>
    public static Condition[] Of(StreamInfo stream, IEnumerable<StoredCondition> known, double? gapSeconds, DateTime now)
    {
        var since = known.ToDictionary(row => row.Kind, row => row.Since);
        return [.. Found(stream, since, Silence.BeginsAt(stream, gapSeconds) <= now)
            .Select(found => found with { Since = since.GetValueOrDefault(found.Kind, found.Since) })];
    }

    public static Condition Stranded(string model, DateTime since) => new(
        ConditionKinds.Stranded,
        since,
        $"The live version of model '{model}' has other variables, horizon, frequency or delay, so its forecasts are refused.",
        "Roll the model back, retire the variables that it lacks, or create a new stream on it.");

    private static IEnumerable<Condition> Found(StreamInfo stream, Dictionary<string, DateTime> known, bool isOverdue)
    {
        VariableStatus[] live = [.. stream.Status.Variables.Where(variable => !variable.Retired)];
        string? Some(Func<VariableStatus, bool> isAffected) =>
            live.Where(isAffected).Select(variable => variable.Name).ToArray() is [_, ..] names && names.Length >= LeastShare * live.Length
                ? Wording.List(names, most: 3)
                : null;

        // In whole microseconds, as PostgreSQL keeps it.
        static DateTime Kept(DateTime time) => time.AddTicks(-(time.Ticks % TimeSpan.TicksPerMicrosecond));
        DateTime seen = Kept(stream.Updated), heard = Kept(Silence.LastHeard(stream));
        if (LateHarm.In(stream.Status.Lately) is { } harm && !IsOfRetired(stream, live))
        {
            string size = harm.Share < 9 ? string.Create(CultureInfo.InvariantCulture, $"about {harm.Share:0%} higher") : "many times higher";
            yield return new(
                Hurting,
                seen,
                $"Over its last {Wording.Count(harm.Values, "value")}, the error was {size} than the baseline's.",
                "The firewall closes by itself, within the budget. To stop sooner, pause the stream or give it a cap.");
        }

        if (known.TryGetValue(ConditionKinds.Stranded, out DateTime promoted))
            yield return Stranded(stream.Model!, promoted);

        // Only a forecast ends a silence: a replica whose clock is behind does not.
        if (isOverdue || known.GetValueOrDefault(Silent) == heard)
        {
            yield return new(
                Silent,
                heard,
                string.Create(CultureInfo.InvariantCulture, $"No forecast has come since {heard:yyyy-MM-dd HH:mm} UTC."),
                "Check the job that sends them, or delete the stream if it is no longer used.");
        }

        if (Some(variable => variable.Firewall == FirewallState.NoActuals) is { } lacking)
        {
            yield return new(
                NoActuals, seen, $"Forecasts of {lacking} have expired without actuals, so the baseline is served.",
                "Send the actuals, or retire the variables that have none.");
        }

        if (Some(variable => variable.Stuck) is { } stuck)
        {
            yield return new(
                Stuck, seen, $"The actuals of {stuck} repeat exactly while the forecasts move, so nothing is learnt from them.",
                "Check the meter, and send the true values when you have them.");
        }

        if (stream.Status.Paused)
            yield return new(Paused, seen, "It serves the baseline, and goes on learning.", "See what its shadow has gained, and resume it.");
    }

    /// <summary>Whether a variable with a recent score has been retired, and none of the others shows any harm.</summary>
    private static bool IsOfRetired(StreamInfo stream, VariableStatus[] live)
    {
        HashSet<string> retired = [.. stream.Settings.Retired];
        var recent = (stream.Status.Recent?.Totals ?? []).ToLookup(own => retired.Contains(own.Name), own => own.Totals.Ratio(stream.Settings.Loss));
        return recent[true].Any() && recent[false].All(ratio => ratio <= 1)
            && !live.Any(variable => variable.Firewall is FirewallState.RecentHarm or FirewallState.BetterBaseline or FirewallState.NoBudget);
    }
}
