using ForecastService.Core.Calendars;
using ForecastService.Core.Models;
using ForecastService.Core.Windows;
using ForecastService.Training.Baselines;
using ForecastService.Training.Fitting;

namespace ForecastService.Training.Classical;

/// <summary>The forecasters that a classical baseline chooses from, and the history that they need.</summary>
internal static class MixtureMembers
{
    /// <summary>What a cycle counts for against the next, where seasons are steady and where they change.</summary>
    private const double Steady = 0.92, Changing = 0.65;

    /// <summary>The linear forecaster joins once it has so many samples, and is fitted on no more than so many.</summary>
    private const int FewestSamples = 1_000, MostSamples = 20_000;

    private const int LongestWeek = 700, LongestUsual = 2_000, MostCycles = 16, ShortSeason = 60, LongestContext = 3_000;

    /// <summary>The most steps that a linear map reads of a scaled window, since its fit grows with their cube.</summary>
    public const int LongestLinear = 840;

    /// <param name="longest">The rows of the longest series.</param>
    public static int Context(ModelSpec spec, int longest)
    {
        int most = Math.Min(LongestContext, ModelLimits.WindowValues / spec.Variables.Count);

        // A long season that the data does not show twice, or that no context could hold twice, is not worth its cost.
        if (spec.Season > ShortSeason && 2 * spec.Season > Math.Min(longest, most))
            return Math.Min(Math.Clamp(longest, 24, LongestLinear), most);

        int cycle = Week(spec) ?? spec.Season;
        int wanted = cycle switch
        {
            7 => MostCycles * cycle,
            <= 12 => Math.Max(64, 10 * cycle),
            <= ShortSeason => 6 * cycle,
            _ => Math.Clamp(LongestUsual / cycle, 2, 4) * cycle,
        };
        int needed = Math.Max(24, (longest / spec.Season + 2) * spec.Season);
        bool hasTwoYears = spec.Grid.Frequency == "P1D" && longest >= 2 * YearlyPattern.Year;
        return Math.Min(hasTwoYears ? Math.Max(YearlyPattern.Context, wanted) : Math.Min(wanted, needed), most);
    }

    /// <summary>A season as long as the year would hold the pattern already.</summary>
    public static bool HasYearlyPattern(ModelSpec spec) =>
        spec.Grid.Frequency == "P1D" && spec.Context >= YearlyPattern.Context && spec.Season < YearlyPattern.Year / 2;

    /// <summary>Those with nothing to fit.</summary>
    /// <param name="isSeasonless">Leaves seasons out of the consensus, since a random walk would seem to have some.</param>
    public static IEnumerable<Member> Fixed(TrainingContext training, ModelSpec spec, bool isSeasonless)
    {
        int season = spec.Season, context = spec.Context, horizon = spec.Horizon, lead = Math.Clamp(3 * season / 4, 3, 12);
        Seasons? steady = SeasonsOf(training, spec, season, Steady), usual = isSeasonless ? null : steady;
        yield return new(BaselineKinds.Ets, null, Smoothing.Ets(training, spec, usual)) { InConsensus = true };
        yield return new(BaselineKinds.Theta, null, Smoothing.Theta(training, spec, usual)) { InConsensus = true };
        yield return new(BaselineKinds.Ets, "judged further ahead", Smoothing.Ets(training, spec, usual, lead)) { InConsensus = true };
        yield return new("drift", null, Smoothing.Drift(training, spec, steady));
        yield return new("level", null, Smoothing.Level(training, spec, steady));
        if (SeasonsOf(training, spec, season, Changing) is { } changing)
        {
            yield return new(BaselineKinds.Ets, "changing seasons", Smoothing.Ets(training, spec, changing)) { InConsensus = !isSeasonless };
            yield return new(BaselineKinds.Theta, "changing seasons", Smoothing.Theta(training, spec, changing)) { InConsensus = !isSeasonless };
            yield return new(BaselineKinds.Theta, "no seasons", Smoothing.Theta(training, spec, null));
        }
        if (Week(spec) is { } week && SeasonsOf(training, spec, week, Steady) is { } weekly)
        {
            yield return new(BaselineKinds.Ets, "weekly seasons", Smoothing.Ets(training, spec, weekly, lead));
            yield return new(BaselineKinds.Theta, "weekly seasons", Smoothing.Theta(training, spec, weekly));
            yield return new(BaselineKinds.SeasonalNaive, "weekly", new RecentMedian(week, 1, horizon));
            yield return new("seasonal-median", "weekly", new RecentMedian(week, context / week, horizon));
        }
        yield return new(BaselineKinds.Croston, null, new Croston(training, spec, alpha: 0.1));
        yield return new("average", null, new Croston(training, spec, alpha: 0.03));
        yield return new(BaselineKinds.Naive, null, new RecentMedian(1, 1, horizon));
        yield return new("median", null, new RecentMedian(1, Math.Min(context, 12), horizon));
        if (season > 1 && context >= season)
            yield return new(BaselineKinds.SeasonalNaive, null, new RecentMedian(season, 1, horizon));
        if (season > 1 && context >= 3 * season)
            yield return new(
                "seasonal-median",
                null,
                new RecentMedian(season, Math.Min(context / season, Week(spec) is null ? 3 : 7), horizon));
    }

    /// <summary>One linear map for all series, on a short and on a long history, if there is enough to fit them on.</summary>
    public static IEnumerable<Member> Learnt(TrainingContext training, Timeline timeline, int until, Func<string, bool> isWanted)
    {
        ModelSpec spec = timeline.Spec;
        var rows = TrainingRows.Of(timeline, until, Math.Max(100, MostSamples / spec.Targets));
        int cycle = Week(spec) ?? spec.Season;
        if (!rows.IsEnough || rows.All.Length * spec.Targets < FewestSamples)
            return [];

        IEnumerable<Member> Fit(Seasons? seasons, string prefix, params int[] lengths)
        {
            string Variant(int lookback) => $"{prefix}{lookback} steps";
            int[] lookbacks = [.. lengths.Select(length => Math.Min(length, Math.Min(spec.Context, LongestLinear)))
                .Distinct()
                .Where(length => isWanted(Variant(length)))];
            return lookbacks.Length == 0 ? [] : lookbacks.Zip(
                PooledLinear.Fit(training, timeline, rows, seasons, lookbacks),
                (lookback, linear) => new Member(BaselineCatalogue.Linear, Variant(lookback), linear) { InConsensus = true });
        }

        Seasons? seasons = SeasonsOf(training, spec, spec.Season, (Steady + Changing) / 2);
        return
        [
            .. Fit(null, "", Math.Max(6, cycle + cycle / 4), Math.Max(12, 3 * cycle)),
            .. seasons is null ? [] : Fit(seasons, "adjusted, ", Math.Max(12, 2 * cycle)),
        ];
    }

    private static Seasons? SeasonsOf(TrainingContext training, ModelSpec spec, int length, double decay) =>
        length > 1 && spec.Context >= 2 * length
            ? new Seasons(training, Math.Min(spec.Context, MostCycles * length), length, decay)
            : null;

    /// <summary>The steps in a week, for a series whose season is the day.</summary>
    private static int? Week(ModelSpec spec) =>
        spec.Grid is FixedGrid grid && grid.Step * spec.Season == Millis.Day && spec.Season > 1 && 7 * spec.Season <= LongestWeek
            ? 7 * spec.Season
            : null;
}
