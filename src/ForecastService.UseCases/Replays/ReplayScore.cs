using ForecastService.Core.Forecasts;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;
using ForecastService.Core.TimeSeries;
using ForecastService.Core.Verdicts;
using ForecastService.Inference.Bundles;

namespace ForecastService.UseCases.Replays;

/// <summary>Plays a file through a new stream, and gives the verdict on its live forecasts.</summary>
public static class ReplayScore
{
    /// <summary>A second replay, under another loss, takes a sample of the variables of a file with more values than this.</summary>
    private const int MostValuesAgain = 300_000;

    /// <param name="observe">Sees each live forecast, on the file's grid, with its actuals, [variable][step].</param>
    /// <param name="period">What is scored, in the verdict's words.</param>
    /// <returns>Null if no live forecast met an actual.</returns>
    public static DetailedScore? TryScore(
        this ReplayPlan plan, Action<Forecast, double[][]>? observe, string period, CancellationToken cancellation)
    {
        DetailedScore? score = Once(plan, observe, period, cancellation);
        if (score?.Summary is not { Cause: DetailedSummary.Budget } summary || plan.Loss != Loss.Mse)
            return score;

        ReplayPlan sample = Sample(plan);
        ReplayPlan again = sample with { Settings = sample.Settings with { Loss = Loss.Mae } };
        if (Once(again, observe: null, period, cancellation)?.Summary is not { } other)
            return score;
        summary = summary with { UnderMae = new(other.Gain, sample.Settings.Variables.Count, IsSample: !ReferenceEquals(sample, plan)) };
        return score with { Summary = summary with { Findings = [.. FindingWords.Of(summary, plan.Loss, isStream: true)] } };
    }

    /// <inheritdoc cref="TryScore"/>
    public static DetailedScore Score(this ReplayPlan plan, Action<Forecast, double[][]>? observe, CancellationToken cancellation) =>
        plan.TryScore(observe, "these forecasts", cancellation) ?? throw ScoredRange.NothingScored();

    private static DetailedScore? Once(
        ReplayPlan plan, Action<Forecast, double[][]>? observe, string period, CancellationToken cancellation)
    {
        var stream = new ForecastStream(plan.Settings);
        Breakdown breakdown = plan.NewBreakdown();
        string[] warnings = plan.PlayLive(stream, observe + breakdown.Add, cancellation);
        if (stream.Score is not { } score)
            return null;

        var statuses = stream.Variables.ToDictionary(variable => variable.Name);
        double WeightOf(string variable, string rival) =>
            statuses[variable].Rivals.FirstOrDefault(own => own.Name == rival)?.Weight
                ?? plan.Model?.Bundle.RivalWeight(variable, rival) ?? 0;
        DetailedScore detailed = breakdown.Detail(score, stream.ScoreScales, WeightOf, period);
        return detailed with
        {
            Known = KnownContribution.Mean(statuses.Values.Select(variable => variable.Known)),
            Warnings = [.. plan.Warnings, .. warnings],
            Credit = plan.Replay.LiveFrom == 0 ? [] : detailed.WorstFirst.ToDictionary(
                own => own.Name, own => plan.Settings.Tolerance * Math.Max(0, statuses[own.Name].BaselineLoss - own.Error.Baseline)),
        };
    }

    /// <summary>Evenly spaced variables, without totals. A model needs all of its own.</summary>
    private static ReplayPlan Sample(ReplayPlan plan)
    {
        var (series, settings) = (plan.Replay.Series, plan.Settings);
        int every = (int)((plan.Values - 1) / MostValuesAgain + 1);
        int[] kept = [.. Enumerable.Range(0, series.Names.Count).Where(v => series.Totals?.ContainsKey(series.Names[v]) != true)
            .Where((_, place) => place % every == 0)];
        if (plan.Model is not null || every == 1 || kept.Length == series.Names.Count)
            return plan;

        Series some = series.Only(kept.Select(v => series.Names[v])) with { Totals = null };
        HashSet<string> dropped = [.. settings.Variables.Except(some.Names)];
        return plan with
        {
            Replay = plan.Replay with { Series = some, Outside = plan.Replay.Outside!.Select(kept), Levels = [] },
            Settings = settings with
            {
                Variables = some.Names,
                Totals = null,
                Limits = settings.Limits?.Only(some.Names),
                Cap = settings.Cap?.Where(cap => !dropped.Contains(cap.Key)).ToDictionary(),
            },
        };
    }
}
