using System.Globalization;
using System.Text.RegularExpressions;

namespace ForecastService.Data.Quantiles;

/// <summary>A quantile as columns and cells spell it: <c>q0.1</c>, <c>P10</c>, <c>0.1</c>, <c>M-q-10</c>, <c>M-lo-80</c>.</summary>
/// <param name="Stem">Whose quantile it is: <c>M</c>, or nothing.</param>
/// <param name="Number">As written: a fraction or a percentage.</param>
/// <param name="Side">-1 or 1 for the ends of an interval, whose level the number is; else 0.</param>
public sealed partial record QuantileName(string Stem, double Number, int Side, bool IsPercent)
{
    /// <summary>The level that a column's name suggests, from 0 to 1; null if it suggests none.</summary>
    public static double? LevelOf(string column) =>
        Parse(column) is { MayBePeriod: false } name && name.Level(amongPercents: false) is > 0 and < 1 and var level ? level : null;

    /// <summary>Whether a column's name, as <c>p90</c> does, says that it is meant to lie above or below most actuals.</summary>
    public static bool LooksLopsided(string column) => LevelOf(column) is not (null or 0.5);

    /// <summary><c>Q1</c> and <c>P4</c> are quarters and periods, unless they stand among quantiles.</summary>
    internal bool MayBePeriod => Side == 0 && Number is 1 or 2 or 3 or 4;

    /// <param name="isCell">In a column of quantiles, a bare 10 is one too.</param>
    internal static QuantileName? Parse(string text, bool isCell = false)
    {
        if (Pattern().Match(text) is not { Success: true } match)
            return null;
        string stem = match.Groups["stem"].Value, kind = match.Groups["kind"].Value.ToLowerInvariant(), digits = match.Groups["n"].Value;
        if (digits.Length == 0)
            return new QuantileName(stem, 50, 0, IsPercent: true);

        double number = double.Parse(digits.Replace(',', '.'), CultureInfo.InvariantCulture);
        if (digits.Length == 3 && digits.All(char.IsAsciiDigit) && number != 100)
            number /= 10;
        bool hasSign = text.EndsWith('%');
        return kind.Length == 0 && number >= 1 && !hasSign && !isCell
            ? null
            : new QuantileName(stem, number, kind switch { "lo" or "lower" => -1, "hi" or "upper" => 1, _ => 0 }, hasSign || number > 1);
    }

    /// <summary>The levels of several that go together, among which 0.5 is half a percent if another is 99.5.</summary>
    internal static double[] Levels(IReadOnlyList<QuantileName> names)
    {
        bool arePercents = names.Any(name => name is { Side: 0, Number: > 99 });
        return [.. names.Select(name => name.Level(arePercents || (name.Number == 1 && names.Any(other => other.IsPercent))))];
    }

    private double Level(bool amongPercents)
    {
        double share = IsPercent || amongPercents ? Number / 100 : Number;
        return Math.Round(Side == 0 ? share : 0.5 + Side * share / 2, 6);
    }

    [GeneratedRegex(
        """
        \A((?<stem>.+?)[-_\ ])??
        (median | ((?<kind>quantile[-_\ ]?p?|percentile|pct|q|p|lo|hi|lower|upper)[-_\ .]??)?
            (?<n>[0-9]{1,3}([.,][0-9]{1,20})?|\.[0-9]{1,20})%?)\z
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Pattern();
}
