using System.Text.RegularExpressions;
using ForecastService.Core.Adjustments;
using ForecastService.Core.Faults;
using ForecastService.Core.Feedback;

namespace ForecastService.Language;

/// <summary>The built-in interpreter: everyday English about one of level, amplitude, peaks, troughs and trend.</summary>
public sealed class PlainEnglish : IInterpreter
{
    private const string Example =
        "Say what is off and in which direction, such as 'peaks of load are about 10% too low on weekends'.";
    private const string Quantity = @"(\d+(?:[.,]\d+)*)";
    private const string Percent = @"\s*(?:%|per ?cent)";
    private const string Reality = "(?:the )?(?:actuals?|reality|real|observed|measured|it should|they should)";
    private const string Small = "low|small|weak|flat|little|damped|smooth|narrow|deep|slow|slowly|pessimistic";
    private const string Large = "high|large|big|strong|steep|much|extreme|wide|volatile|shallow|fast|quickly|optimistic";

    private const string Filler =
        "a|an|the|of|for|on|in|at|to|by|is|are|be|been|was|were|it|its|they|s|and|about|around|roughly|approximately|some|" +
        "bit|little|slightly|far|way|much|always|usually|often|consistently|systematically|generally|overall|typically|" +
        "tends?|seems?|looks?|appears?|runs?|comes?|out|keeps?|should|needs?|must|please|make|i|we|think|you|our|my|your|" +
        "this|that|all|every|everything|forecasts?|predictions?|predicted|model|values?|levels?|bias(?:ed)?|offset|mean|" +
        "average|during|over|time|horizon|per step|each step|a step|daily|units?|than|with|there|has|have|shift|move|" +
        "scale|constant|really|very|quite|rather|pretty|somewhat|clearly|definitely|just|still|again|also|too|so|lot|" +
        "mostly|regularly|constantly|persistently|significantly|noticeably|considerably|nearly|almost|across|board|" +
        "variables?|series|could|would|can|like|believe|feels?|being|getting|hi|hello|thanks|thank";

    /// <summary>In order: the first that matches takes its words. +1 asks for more.</summary>
    private static readonly (string Words, int Direction)[] Directions =
    [
        ($"(?:falls?|drops?|declines?) too (?:fast|quickly|much|steeply)|" +
            $"(?:not|n't) (?:high|large|big|strong|steep) enough|too (?:{Small})", +1),
        ($"(?:not|n't) (?:low|deep|small) enough|too (?:{Large})", -1),
        ($@"(?:lower|less|smaller) than {Reality}|below {Reality}|" +
            $@"{Reality}[\w\s|]*? (?:higher|larger|bigger|above)|drifts? down(?:wards?)?", +1),
        ($@"(?:higher|more|larger|bigger) than {Reality}|above {Reality}|" +
            $@"{Reality}[\w\s|]*? (?:lower|smaller|below)|drifts? up(?:wards?)?", -1),
        (@"under[- ]?(?:estimat|predict|forecast|shoot|stat)\w*|falls? short|(?:runs?|biased|is|are) low", +1),
        (@"over[- ]?(?:estimat|predict|forecast|shoot|stat)\w*|exaggerat\w+|(?:runs?|biased|is|are) high", -1),
        ("lower|reduce|decrease|cut|dampen|damp|shrink|subtract|smaller|down(?:wards?)?|deepen|deeper|flatten|flatter|less", -1),
        ("raise|increase|lift|boost|amplify|add|higher|larger|bigger|up(?:wards?)?|steeper|more", +1),
    ];

    private static readonly (string Words, Transform Transform)[] Subjects =
    [
        ("peaks?|highs|maxim(?:um|a)|max|spikes?|tops|high(?:est)? values", Transform.Peaks),
        ("troughs?|lows|minim(?:um|a)|min|dips?|valleys?|bottoms|low(?:est)? values", Transform.Troughs),
        ("amplitudes?|swings?|oscillations?|variations?|variability|fluctuations?|range|seasonality|cycles?",
            Transform.Amplitude),
        ("trend|slope|drift|growth|grows?|rises?|climbs?", Transform.Trend),
    ];

    public Task<Interpretation> InterpretAsync(string feedback, Topic topic, CancellationToken cancellation) =>
        Task.FromResult(Interpret(feedback, topic));

    private static Interpretation Interpret(string feedback, Topic topic)
    {
        var phrase = new Phrase(Regex.Replace(feedback, @"\s+", " ").Replace("n't", " not", StringComparison.OrdinalIgnoreCase));
        string[] variables = phrase.TakeVariables(topic.Variables);
        if (phrase.TakeOccasion() is { } occasion)
        {
            return new Interpretation(null, $"Is this a habit, or only about '{occasion}'? A remark stays in force until it is " +
                "withdrawn. If it is a habit, say when it recurs, such as 'too low on Mondays'.");
        }

        Adjustment scope = phrase.TakeTimes(new Adjustment { Transform = Transform.Offset, Amount = 0, Variables = variables }, topic);
        var (part, quantile) = TakePart(phrase);
        bool Says(string words) => Regex.IsMatch(phrase.Rest, $@"\b({words})\b", RegexOptions.IgnoreCase);
        Transform? implied = Says(@"drifts?|too (fast|slow|quick|steep)\w*") ? Transform.Trend
            : Says("too (flat|smooth|volatile|damped)|flatten|dampen|amplify") ? Transform.Amplitude
            : null;
        Transform[] subjects = [.. Subjects.Where(subject => phrase.Has(subject.Words))
            .Select(subject => subject.Transform)
            .Union(part is { } named ? [named] : [])];
        int[] directions =
            [.. Directions.Where(direction => phrase.Has(direction.Words)).Select(direction => direction.Direction).Distinct()];
        double? share = phrase.Take(Quantity + Percent) is { } percent ? Phrase.Number(percent[1]) / 100 : null;
        double? size = phrase.Take($@"{Quantity}(?: ?(?!(?:{Filler})\b)[\p{{L}}°/]{{1,7}})?") is { } quantity
            ? Phrase.Number(quantity[1])
            : null;

        if (phrase.Take("not|no|never|except|unless|but|without") is { } negation)
            return new Interpretation(
                null, $"Not understood: '{negation[0].Value}', which may turn the meaning round. {Example}");
        if (scope.Variables.Count == 0 && topic.Variables.Count > 1
            && phrase.Take($@"(?:of|for) (?:the )?(?!(?:{Filler})\b)(\p{{L}}[\p{{L}}\d_]*)") is { } stranger)
            return new Interpretation(
                null, $"There is no variable '{stranger[1].Value}'. Choose from {Wording.List(topic.Variables)}.");
        phrase.TakeAll(Filler);
        string unknown = phrase.Words() is [_, ..] words ? $"Not understood: {Wording.List(words)}." : "";
        if (directions is not [var sign] || subjects.Length > 1)
        {
            string problem = directions.Length == 0
                ? "It does not say whether something is too high or too low."
                : "It asks for more than one thing; give one remark at a time.";
            return new Interpretation(null, $"{unknown} {problem} {Example}".TrimStart());
        }

        // A word that is passed over may be a misspelt variable or a condition, and the remark would then reach too far.
        if (unknown.Length > 0)
        {
            return new Interpretation(null, $"{unknown} " + (variables.Length == 0
                ? $"Which variable do you mean? Choose from {Wording.List(topic.Variables)}, or name none for all."
                : "Does that limit where the remark applies? It can be limited to weekdays, hours and steps; leave out the rest."));
        }

        Transform transform = subjects is [var subject]
            ? subject
            : implied ?? (size is null ? Transform.Level : Transform.Offset);
        double amount = (transform is Transform.Offset or Transform.Trend ? size : share)
            ?? (transform == Transform.Trend ? 1 : 0.1);
        return amount > 0
            ? new Interpretation(scope with { Transform = transform, Amount = sign * amount, Quantile = quantile }, "")
            : new Interpretation(null, $"Its amount is zero, or no number. {Example}");
    }

    /// <summary>"Above the 80th percentile", "the bottom 10%".</summary>
    private static (Transform? Part, double? Quantile) TakePart(Phrase phrase)
    {
        if (phrase.Take(@"(above|over|below|under) the (\d{1,2})(?:st|nd|rd|th)? percentile") is { } percentile)
        {
            bool isHigh = percentile[1].Value.ToLowerInvariant() is "above" or "over";
            return (isHigh ? Transform.Peaks : Transform.Troughs, Phrase.Number(percentile[2]) / 100);
        }
        if (phrase.Take($@"(?:top|highest) (\d{{1,2}}){Percent}") is { } top)
            return (Transform.Peaks, 1 - Phrase.Number(top[1]) / 100);
        if (phrase.Take($@"(?:bottom|lowest) (\d{{1,2}}){Percent}") is { } bottom)
            return (Transform.Troughs, Phrase.Number(bottom[1]) / 100);
        return (null, null);
    }
}
