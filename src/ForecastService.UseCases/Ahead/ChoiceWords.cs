using ForecastService.Core.Faults;
using ForecastService.Core.Models;
using ForecastService.Inference.Bundles;

namespace ForecastService.UseCases.Ahead;

/// <summary>What a fit chose, in a planner's words.</summary>
/// <param name="series">How many were forecast.</param>
internal sealed class ChoiceWords(Bundle bundle, int series)
{
    private const int MostMethods = 3;

    private ModelSpec Spec => bundle.Manifest.Model;

    /// <summary>Seasonal naive, or naive where there is no season or too little of one. Null if neither was tried.</summary>
    public Candidate? Yardstick => Tried(BaselineKinds.SeasonalNaive) ?? Tried(BaselineKinds.Naive);

    /// <summary>The chosen baseline's validation loss over the yardstick's.</summary>
    public double? Ratio => Yardstick is { Loss: > 0 and < double.MaxValue } naive ? Tried(Spec.Baseline)?.Loss / naive.Loss : null;

    public string Choice()
    {
        var methods = bundle.Report.Mix.GroupBy(member => Method(member.Key.Split(' ')[0]), member => member.Value)
            .Select(method => (Words: method.Key, Share: method.Sum())).OrderByDescending(method => method.Share).ToArray();
        string whom = series > 1 && Spec.IsPanel ? $" for all {series} series" : "";
        string rest = methods.Length > MostMethods ? $", with a little of {Wording.Count(methods.Length - MostMethods, "other method")}" : "";
        string what = methods.Length <= 1
            ? methods.Select(method => method.Words).FirstOrDefault(Method(Spec.Baseline))
            : $"a blend of {string.Join(", ", methods.Take(MostMethods).Select(method => $"{method.Words} ({Math.Round(100 * method.Share)}%)"))}{rest}";
        return $"Chose{(whom is "" ? "" : $",{whom},")} {what}.";
    }

    public string Comparison() => Ratio is { } ratio
        ? $"On the recent steps that chose it, its {Spec.Loss.Central.Label} was " +
            $"{Wording.Percent(ratio is > 0 and < 0.001 ? 0.999 : Math.Abs(1 - ratio))} {(ratio <= 1 ? "below" : "above")} that of " +
            $"repeating {Method(Yardstick!.Baseline)} ({Yardstick.Baseline.Replace('-', ' ')})."
        : "There was no error of a naive forecast to compare it with.";

    public string Correction() => bundle.Report.Proposers.Values.Any(weight => weight > 0)
        ? "Its errors had a pattern, so the forecast is the baseline with a correction for that."
        : "Its past errors showed no pattern sure enough to correct, so the forecast is the baseline.";

    private static string Method(string family) => family switch
    {
        BaselineKinds.Ets => "the recent level and trend",
        BaselineKinds.Theta => "the recent level with half the long-run trend",
        "drift" => "the recent level with the long-run trend",
        "level" => "the recent level without a trend",
        BaselineKinds.Croston => "the recent average rate",
        "average" => "the long-run average",
        BaselineKinds.Naive => "the last value",
        "median" => "the middle of the latest values",
        BaselineKinds.SeasonalNaive => "the last season",
        "seasonal-median" => "a typical recent season",
        "linear" => "a regression on past values",
        _ => $"the neural network {family}",
    };

    private Candidate? Tried(string baseline) => bundle.Report.Leaderboard.FirstOrDefault(tried => tried.Baseline == baseline);
}
