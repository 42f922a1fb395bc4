using System.Text.RegularExpressions;
using ForecastService.Core.Adjustments;

namespace ForecastService.Language;

/// <summary>Reads from feedback where an adjustment applies: variables, weekdays, hours and steps.</summary>
internal static class AdjustmentScopes
{
    private const string Clock = @"(\d{1,2})(?::\d\d|h)?\s*([ap]\.?m\.?)?", Until = @"\s*(?:-|to|and|until|till|through)\s*";

    private static readonly string[] Days = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

    private static readonly (string Words, int From, int To)[] PartsOfDay =
    [
        ("mornings?", 6, 12), ("noon|midday|lunch ?time", 11, 14), ("afternoons?", 12, 18), ("evenings?", 17, 23),
        ("(?:over)?nights?|night-?time", 22, 6),
        ("day-?time|during the day", 7, 19),
        ("(?:business|office|working) hours", 9, 17),
    ];

    /// <summary>A variable answers to its name, or to its name without the unit in brackets. Longer names go first.</summary>
    public static string[] TakeVariables(this Phrase phrase, IReadOnlyList<string> variables)
    {
        // Names that are numbers or single letters would swallow amounts and articles, so those
        // need "of" or the like before them.
        bool Named(string name) => name.Length > 0 && phrase.Rest.Contains(name, StringComparison.OrdinalIgnoreCase)
            && phrase.Has(name.Length > 1 && name.Any(char.IsLetter)
                ? Regex.Escape(name)
                : $@"(?:of|for|variable|sensor) {Regex.Escape(name)}(?!\s*%)");
        string[] longestFirst = [.. variables.OrderByDescending(name => name.Length)];
        string[] named =
            [.. longestFirst.Where(Named), .. longestFirst.Where(name => Named(Regex.Replace(name, @"\s*[(\[].*$", "")))];
        return [.. variables.Intersect(named)];
    }

    /// <summary>Words for one particular time, which no adjustment can be limited to: "yesterday", "was … on Monday", "3 March".</summary>
    public static string? TakeOccasion(this Phrase phrase)
    {
        const string Month = "jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|" +
            "oct(?:ober)?|nov(?:ember)?|dec(?:ember)?";
        string day = $"{string.Join('|', Days)}|week-?end|morning|afternoon|evening|night";
        string[] patterns =
        [
            $"yesterday|today|tonight|tomorrow|ago|(?:this|last|next) (?:{day})|(?<!the )(?:this|last) (?:hour|day|week|month|year)",
            $@"\d{{1,2}}(?:st|nd|rd|th)? (?:of )?(?:{Month})|(?:{Month}) \d{{1,4}}|the \d{{1,2}}(?:st|nd|rd|th)(?! percentile)",
            @"\d{4}-\d\d(?:-\d\d)?|\d{1,2}/\d{1,2}(?:/\d{2,4})?|\d{1,2}\.\d{1,2}\.\d{2,4}|(?:in|since) (?:19|20)\d\d",
            $@"(?<=\b(?:was|were|been)\b.*)(?:on (?:{string.Join('|', Days)})|(?:last|past) (?:\d+ )?(?:hour|day|week|month)s?)",
        ];
        return phrase.Take(string.Join('|', patterns))?[0].Value;
    }

    public static Adjustment TakeTimes(this Phrase phrase, Adjustment adjustment, Topic topic)
    {
        var (first, last) = phrase.TakeSteps(topic);
        return adjustment with
        {
            FirstStep = first,
            LastStep = last,
            Weekdays = [.. phrase.TakeWeekdays().Distinct().Order()],
            Hours = [.. phrase.TakeHours().Distinct()],
        };
    }

    private static (int? First, int? Last) TakeSteps(this Phrase phrase, Topic topic)
    {
        string unit = topic.Frequency switch
        {
            "PT1H" => "step|hour",
            "P1D" or "business-day" => "step|day",
            "P1W" => "step|week",
            "P1M" => "step|month",
            _ => "step",
        };
        static int Whole(Group digits) => digits.Success ? (int)Phrase.Number(digits) : 1;
        return phrase.Take($@"steps? (\d{{1,5}}){Until}(\d{{1,5}})") is { } range ? (Whole(range[1]), Whole(range[2]))
            : phrase.Take($@"(?:first|next) (\d{{1,5}} )?(?:{unit})s?") is { } head ? (1, Whole(head[1]))
            : phrase.Take($@"(?:last|final) (\d{{1,5}} )?(?:{unit})s?") is { } tail
                ? (Math.Max(1, topic.Horizon - Whole(tail[1]) + 1), null)
            : phrase.Take(@"(?:after|beyond) step (\d{1,5})") is { } after ? (Whole(after[1]) + 1, null)
            : phrase.Take(@"from step (\d{1,5})(?: on)?") is { } from ? (Whole(from[1]), null)
            : phrase.Take(@"step (\d{1,5})") is { } one ? (Whole(one[1]), Whole(one[1]))
            : (null, null);
    }

    private static List<int> TakeWeekdays(this Phrase phrase)
    {
        string day = $"({string.Join('|', Days)})s?";
        static int Index(Group name) => Array.IndexOf(Days, name.Value.ToLowerInvariant());
        List<int> days = [.. phrase.TakeAll($@"{day}\s*(?:-|to|through)\s*{day}")
            .SelectMany(range => Around(Index(range.Groups[1]), Index(range.Groups[2]) + 1, 7))];
        days.AddRange(phrase.TakeAll(day).Select(one => Index(one.Groups[1])));
        days.AddRange(phrase.Has("week-?ends?") ? [5, 6] : []);
        days.AddRange(phrase.Has("week ?days?|work(?:ing)? ?days?|business days?|during the week") ? [0, 1, 2, 3, 4] : []);
        return days.ConvertAll(index => index + 1);
    }

    private static List<int> TakeHours(this Phrase phrase)
    {
        static int Hour(Group digits, Group half) =>
            !half.Success ? (int)Phrase.Number(digits) : (int)Phrase.Number(digits) % 12 + (half.Value[0] is 'p' or 'P' ? 12 : 0);
        List<int> hours = [];
        const string Span = $@"(?:(?:between|from|hours) |(?=\d{{1,2}}(?::\d\d|\s*[ap]m))){Clock}{Until}{Clock}(?!\s*%)";
        foreach (GroupCollection range in phrase.TakeAll(Span).Select(match => match.Groups))
        {
            // In "5 to 8 pm" the half of the day is given once.
            bool shares = !range[2].Success && Phrase.Number(range[1]) % 12 < Phrase.Number(range[3]) % 12;
            hours.AddRange(Around(Hour(range[1], shares ? range[4] : range[2]), Hour(range[3], range[4]), 24));
        }
        hours.AddRange(phrase.TakeAll($@"(?:at hour |(?=\d{{1,2}}(?::\d\d|\s*[ap]\.?m))){Clock}")
            .Select(one => Hour(one.Groups[1], one.Groups[2])));
        hours.AddRange(PartsOfDay.Where(part => phrase.Has(part.Words)).SelectMany(part => Around(part.From, part.To, 24)));
        return hours;
    }

    /// <summary>From one place of a cycle up to, but not including, another.</summary>
    private static IEnumerable<int> Around(int from, int to, int cycle) =>
        from > cycle || to > cycle
            ? [-1]
            : Enumerable.Range(from, to > from ? to - from : to + cycle - from).Select(place => place % cycle);
}
