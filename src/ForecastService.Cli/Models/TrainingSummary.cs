using ForecastService.Cli.Shell;
using ForecastService.Core.Faults;
using ForecastService.Core.Models;
using ForecastService.Inference.Bundles;

namespace ForecastService.Cli.Models;

/// <summary>What <c>train</c> prints.</summary>
internal static class TrainingSummary
{
    private const int ShownChains = 8;

    public static object Json(Bundle bundle)
    {
        var spec = bundle.Manifest.Model;
        var report = bundle.Report;
        return new
        {
            Model = new
            {
                spec.Baseline,
                spec.Lookback,
                spec.Context,
                spec.Horizon,
                spec.Delay,
                spec.Season,
                spec.Grid.Frequency,
                spec.Loss,
                Panel = spec.IsPanel,
                Refitted = bundle.Manifest.RefittedUntil is not null,
                Variables = spec.Variables.Select(variable => variable.Name),
                Targets = spec.TargetNames(),
                bundle.Manifest.Seed,
                bundle.Manifest.DataHash,
                report.Leaderboard,
                report.Mix,
                report.Proposers,
                report.Known,
                report.NdrBound,
                report.Network,
                report.Adjustments,
                report.Notes,
                report.Verdict,
            },
            report.Summary,
            report.Validation,
            report.Test,
            report.Leads,
            report.Rivals,
        };
    }

    public static void Show(Terminal terminal, Bundle bundle)
    {
        var spec = bundle.Manifest.Model;
        var report = bundle.Report;
        foreach (string sentence in (string[])[report.Verdict, .. report.Summary?.Findings ?? []])
            terminal.Say(sentence);
        string what = spec.IsPanel ? "a panel of any series" : Wording.Count(spec.Targets, "variable");
        terminal.Say(
            $"{Describe(spec)}; {what}, {Wording.Count(spec.Horizon, "step")} ahead, " +
            $"from {Wording.Count(spec.Context, "step")} of history.");
        if (report.Mix.Count > 1)
            terminal.Say($"It is {MixInWords(report)}.");
        if (report.Leaderboard.Count > 1)
        {
            terminal.WriteTable(["baseline", "look-back", $"validation {spec.Loss.Central.Label}"],
                report.Leaderboard.Select(tried => new[] { tried.Baseline, $"{tried.Lookback}", Terminal.Number(tried.Loss) }));
        }

        ScoreDisplay.Show(terminal, report.Summary, report.Rivals, spec.Loss);
        ScoreDisplay.Show(terminal, ("validation", report.Validation), ("test", report.Test));
        ScoreDisplay.Show(terminal, report.Known);
        foreach (string chain in report.Adjustments.Take(ShownChains))
            terminal.Say($"Adjustments for {chain}");
        if (report.Adjustments.Count > ShownChains)
            terminal.Say($"--json and --report list {report.Adjustments.Count - ShownChains} more.");
        foreach (string note in report.Notes)
            terminal.Say(note);
    }

    private static string MixInWords(Report report) =>
        string.Join(", ", report.Mix.Select(member => $"{(int)Math.Round(100 * member.Value)}% {member.Key}"));

    private static string Describe(ModelSpec spec) =>
        spec.IsOutside ? "Baseline: your own forecasts" : $"Baseline: {spec.Baseline}, look-back {spec.Lookback}";
}
