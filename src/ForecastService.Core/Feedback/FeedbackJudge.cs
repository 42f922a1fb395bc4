using System.Globalization;
using ForecastService.Core.Adjustments;
using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Core.Firewall;
using ForecastService.Core.Scoring;

namespace ForecastService.Core.Feedback;

/// <summary>
/// Puts feedback to the firewall's test, on the values that it touches. The feedback fixes the shape and the direction of
/// the change; the evidence sets its size, or refuses it.
/// </summary>
/// <param name="Attempt">
/// From 1. Attempt k may be wrongly accepted with chance 0.1 / (k (k + 1)), so all of them together with chance 0.1.
/// </param>
public sealed record FeedbackJudge(TimeGrid Grid, Loss Loss, int Attempt)
{
    private const double Risk = 0.1;
    private const int MostReasons = 4;

    /// <summary>If the latest forecasts leave room for less than this share of a remark's gain, what they leave is taken for chance.</summary>
    private const double LeastLeft = 0.5;

    /// <summary>What has been accepted before, and is not accepted again.</summary>
    public FeedbackHistory InForce { get; init; } = FeedbackHistory.None;

    /// <summary>
    /// For a corrector that learns, a variable's latest forecasts as it would now make them. Older evidence may show an error that it
    /// has since learnt by itself, so a remark gets no more than these still leave.
    /// </summary>
    public Func<string, List<PastForecast>> Latest { get; init; } = _ => [];

    /// <param name="evidence">By variable: forecasts as they were served, in order of time.</param>
    public Verdict Judge(Interpretation read, IReadOnlyDictionary<string, List<PastForecast>> evidence)
    {
        Adjustment asked = read.Adjustment!;
        double?[] quantiles = !asked.Transform.HasQuantile() || asked.Quantile is not null
            ? [asked.Quantile]
            : asked.Transform.IsHigh() ? [0.75, 0.5, 0.9] : [0.25, 0.5, 0.1];
        string[] variables = [.. evidence.Keys.Where(asked.Concerns)];
        double risk = Risk / (Attempt * (Attempt + 1.0)) / (variables.Length * quantiles.Length);
        Outcome[] outcomes = [.. variables
            .Select(name =>
                quantiles.Select(quantile =>
                    Test(asked with { Variables = [name], Quantile = quantile, Shift = 0, Limit = null }, evidence[name], risk))
                .MaxBy(outcome => outcome.Saved)!)
            .OrderBy(outcome => outcome.Tuned is null)];
        Adjustment[] applied = [.. outcomes.Select(outcome => outcome.Tuned).OfType<Adjustment>()];
        string rest = outcomes.Length > MostReasons
            ? $"In all it holds for {applied.Length} of {Wording.Count(outcomes.Length, "variable")}."
            : "";
        string reason = string.Join(
            ' ',
            outcomes.Take(MostReasons)
                .Select(outcome => outcome.Reason)
                .Append(rest)
                .Append(read.Note)
                .Where(part => part.Length > 0));
        return new Verdict(applied.Length > 0, asked, new[] { asked }.InWords()[0], applied, reason, Attempt);
    }

    private static bool IsSame(Adjustment a, Adjustment b) =>
        (a.Transform, Math.Sign(a.Amount), a.FirstStep, a.LastStep) == (b.Transform, Math.Sign(b.Amount), b.FirstStep, b.LastStep)
        && a.Hours.SequenceEqual(b.Hours) && a.Weekdays.SequenceEqual(b.Weekdays);

    private Outcome Test(Adjustment asked, List<PastForecast> forecasts, double risk)
    {
        string name = asked.Variables[0], loss = Loss.Label;
        Adjustment unit = asked with { Amount = Math.Sign(asked.Amount) };
        if (InForce.Adjustments().Any(given => given.Concerns(name) && IsSame(given, asked)))
            return new Outcome(null, 0, $"For '{name}' such a remark is in force already. Withdraw that one to have it sized anew.");
        var touched =
            forecasts.Select(past => (past.Start, Cells: Touched(unit, past))).Where(window => window.Cells.Length > 0).ToList();
        int horizon = forecasts.FirstOrDefault()?.Forecast.Length ?? 1;
        // Blocks only need to know when each forecast starts.
        var blocks = new Blocks(
            [.. touched.Select(window => new Observation((int)(window.Start - touched[0].Start), [], []))], horizon);
        if (blocks.IsTooShort)
            return new Outcome(
                null,
                0,
                $"For '{name}' it touches {Wording.Count(touched.Count, "past forecast")}, " +
                $"and judging takes {Blocks.Requirement}.");

        (double Error, double Change)[] all = [.. touched.SelectMany(window => window.Cells)];
        double far =
            MathNet.Numerics.Statistics.Statistics.Quantile(all.Select(cell => Math.Abs(cell.Error)), ClipGates.FarQuantile);
        double Error(double error) => Math.Clamp(error, -far, far);
        double before = all.Sum(cell => Loss.Of(Error(cell.Error)));
        double GainAt(double size) =>
            before == 0 ? 0 : 1 - all.Sum(cell => Loss.Of(Error(cell.Error) - size * cell.Change)) / before;
        double best = all.Sum(cell => Error(cell.Error) * cell.Change) / all.Sum(cell => cell.Change * cell.Change);
        if (!(best > 0))
        {
            return new Outcome(null, 0, string.Create(
                CultureInfo.InvariantCulture,
                $"For '{name}' the errors point the other way: as asked, it would have raised " +
                $"{loss} by {-100 * GainAt(Math.Abs(asked.Amount)):0.#}% on the {all.Length} values that it touches."));
        }

        // The grid of weights then runs from a tenth of the least-squares size to twice it.
        var gains = new BlockGains();
        int taken = 0;
        foreach (Observation[] block in blocks.Items)
        {
            var sums = new double[BlockGains.GridSize];
            foreach (var (error, change) in touched.GetRange(taken, block.Length).SelectMany(window => window.Cells))
                BlockGains.Accumulate(sums, Loss, Error(error), 2 * best * change);
            taken += block.Length;
            gains.Add(sums);
        }
        double tuned = 2 * best * gains.BestWeight(blocks.Overlap, confidence: 1 - risk), gain = GainAt(tuned);
        if (gain < Calibrator.LeastGain)
        {
            string why = GainAt(best) < Calibrator.LeastGain
                ? "and it takes 1%"
                : $"but too unsteadily over {blocks.Items.Count} blocks to be told from luck at attempt {Attempt}";
            return new Outcome(
                null,
                0,
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"For '{name}' it would at best have lowered {loss} by {100 * Math.Max(0, GainAt(best)):0.#}% " +
                    $"on the {all.Length} values that it touches, {why}."));
        }

        (double Error, double Change)[] latest = [.. Latest(name).SelectMany(past => Touched(unit, past))];
        if (latest.Length > 0)
        {
            double Left(double size) => latest.Sum(cell => Loss.Of(Error(cell.Error) - size * cell.Change));
            tuned = Enumerable.Range(0, BlockGains.GridSize).Select(i => tuned * BlockGains.WeightAt(i)).MinBy(Left);
            gain = Math.Min(GainAt(tuned), 1 - Left(tuned) / Left(0));
            if (!(gain >= Calibrator.LeastGain) || GainAt(tuned) < LeastLeft * GainAt(best))
                return new Outcome(null, 0, $"For '{name}' that was so, but the stream's latest forecasts already correct it.");
        }

        Adjustment result =
            unit with { Amount = unit.Amount * tuned, Limit = 2 * tuned * all.Max(cell => Math.Abs(cell.Change)) };
        return new Outcome(result, gain * before, string.Create(
            CultureInfo.InvariantCulture,
            $"'{new[] { result }.InWords()[0]}' lowers {loss} by {100 * gain:0.#}% " +
            $"on the {all.Length} values that it touches, steadily over {blocks.Items.Count} blocks."));
    }

    private (double Error, double Change)[] Touched(Adjustment unit, PastForecast past) =>
        [.. unit.Change(past.Forecast, Grid, past.Start, past.Earlier)
            .Select((change, h) => (Error: past.Actuals[h] - past.Forecast[h], Change: change))
            .Where(cell => cell.Change != 0 && double.IsFinite(cell.Error + cell.Change))];

    /// <param name="Saved">The loss that it removed.</param>
    private sealed record Outcome(Adjustment? Tuned, double Saved, string Reason);
}
