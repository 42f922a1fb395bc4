using ForecastService.Core.Scoring;
using ForecastService.Core.Verdicts;
using ForecastService.Core.Windows;
using ForecastService.Inference.Bundles;

namespace ForecastService.Inference.Forecasting;

public static class ReportScores
{
    /// <summary>The level whose coverage a report gives.</summary>
    public const decimal Level = 90;

    /// <summary>A panel is scored on about so many windows, or without a test period so many, and its report lists so many series.</summary>
    private const int PanelWindows = 20_000, UntestedWindows = 1_000, ListedSeries = 100;

    private const int ListedLeads = 48;

    /// <summary>The report with the scores of a model as it will be served, and the verdict that follows from them.</summary>
    public static Report Scored(
        this Report report,
        Forecaster forecaster,
        Timeline timeline,
        Period validation,
        Period test,
        CancellationToken cancellation)
    {
        Score? Brief(Score? score) =>
            score is not null && timeline.Spec.IsPanel
                ? score with { Variables = [.. score.Variables.Take(ListedSeries)] }
                : score;
        (Scorer Scorer, Score? Score, DetailedScore? Details) On(Period period, string? name)
        {
            var backtest = new Backtest(timeline, Sample(timeline, period, test.Length > 0 ? PanelWindows : UntestedWindows), period.To, [Level]);
            Breakdown? breakdown = name is null ? null : backtest.NewBreakdown();
            Scorer scorer = backtest.Tally(forecaster, breakdown is null ? null : breakdown.Add, cancellation);
            double[] scales = timeline.ScoreScales(period.To);
            Score? score = Brief(scorer.ToScore(scales));
            return (scorer, score, score is null ? null : breakdown?.Detail(score, scales, forecaster.Bundle.RivalWeight, name!));
        }

        var tested = On(test, "the test period");
        var validated = On(validation, tested.Score is null ? "the validation period, which also set the firewall" : null);
        var (shown, _, details) = tested.Score is null ? validated : tested;
        return report with
        {
            Summary = details?.Summary is { } summary ? summary with { Leads = summary.SomeLeads(ListedLeads) } : null,
            Leads = timeline.Spec.IsOutside ? details?.Leads ?? [] : [],
            Rivals = details?.Rivals ?? [],
            Validation = validated.Score,
            Test = tested.Score,
            CellGains = timeline.Spec.IsPanel ? [] : shown.CellGains(),
            Verdict = details?.Summary?.Verdict ?? "The firewall is open, but there was nothing to score.",
        };
    }

    /// <summary>
    /// A large panel keeps all series at some rows, which the golden ratio spreads over every part of the season.
    /// </summary>
    private static int[] Sample(Timeline timeline, Period period, int most)
    {
        int[] windows = timeline.Windows(period);
        if (!timeline.Spec.IsPanel || windows.Length <= most)
            return windows;
        double share = (double)most / windows.Length;
        int first = timeline.RowOf(windows[0]);
        return [.. windows.Where(window => (timeline.RowOf(window) - first) * 0.6180339887498949 % 1 < share)];
    }
}
