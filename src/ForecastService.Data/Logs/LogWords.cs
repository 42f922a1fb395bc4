using System.Text.RegularExpressions;

namespace ForecastService.Data.Logs;

/// <summary>What the columns of a forecast log are usually called.</summary>
internal static partial class LogWords
{
    private static readonly HashSet<string> Issues = Set("issue issued issuance init initial initialization initialisation run "
        + "origin cutoff reference ref asof vintage published publish publication base forecast fcst");

    private static readonly HashSet<string> Fillers = Set("time date datetime timestamp at on utc local ts dt model");

    private static readonly HashSet<string> Leads = Set("lead leadtime horizon ahead fhr fxx step steps h");

    private static readonly HashSet<string> Forecasts = Set("forecast forecasts forecasted fcst fcast fc f pred predicted "
        + "prediction yhat hat dayahead plan planned prognose prevision prévision median");

    private static readonly HashSet<string> Actuals =
        Set("actual actuals observed observation obs measured real realised realized truth true outturn y ist");

    /// <summary><c>issued</c>, <c>init_time</c>, <c>Forecast Date</c>.</summary>
    public static bool IsIssue(string name) => Words(name).Where(word => !Fillers.Contains(word)).ToArray() switch
    {
        ["as", "of"] => true,
        [var only] => Issues.Contains(only) || Fillers.Any(filler => only.EndsWith(filler, StringComparison.Ordinal)
            && Issues.Contains(only[..^filler.Length])),
        ["forecast", var other] => Issues.Contains(other),
        _ => false,
    };

    /// <summary><c>valid</c>, <c>target_end</c>.</summary>
    public static bool IsTimeForecast(string name) =>
        Words(name).Where(word => !Fillers.Contains(word)).ToArray() is ["valid"] or ["delivery" or "target", "end" or "start"];

    public static bool IsLead(string name) => Words(name) is var words && (words is ["forecast", "hour" or "hours" or "period"]
        || words.Any(word => Leads.Contains(word) && (words.Length == 1 || word != "h")));

    public static bool IsForecast(string name) => Words(name).Any(Forecasts.Contains);

    public static bool IsActual(string name) => Words(name).Any(Actuals.Contains);

    /// <summary>What is left of a name without the words for forecast and actual.</summary>
    public static string Subject(string name) =>
        string.Join(' ', Words(name).Where(word => !Forecasts.Contains(word) && !Actuals.Contains(word)));

    public static string[] Words(string name) => [.. Word()
        .Matches(Middle().Replace(DayAhead().Replace(name, " dayahead "), "median"))
        .Select(word => word.Value.ToLowerInvariant())];

    private static HashSet<string> Set(string words) => [.. words.Split(' ')];

    [GeneratedRegex(@"\p{Lu}?[\p{Ll}\p{Lo}]+|\p{Lu}+|[0-9]+")]
    private static partial Regex Word();

    [GeneratedRegex("day[ _-]?ahead", RegexOptions.IgnoreCase)]
    private static partial Regex DayAhead();

    [GeneratedRegex(@"\A([qp]_?(50|0?\.50?)|0\.5)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Middle();
}
