using System.Text.RegularExpressions;
using ForecastService.Data.Times;

namespace ForecastService.Data.Headers;

/// <summary>Words in headers and labels that tell what a column or a row is.</summary>
internal static partial class HeaderWords
{
    private static readonly HashSet<string> Times =
        Set("ds date time datetime timestamp datum zeit zeitstempel fecha data dato tijd temps horodatage dt "
            + "ts epoch unixtime 日期 时间 日付 дата");

    private static readonly HashSet<string> Periods = Set("period periode période yearmonth yyyymm yyyymmdd t step timestep");
    private static readonly HashSet<string> Years = Set("year yr yyyy jahr année annee año ano anno jaar 年");
    private static readonly HashSet<string> Clocks =
        Set("time zeit uhrzeit heure hora ora tijd hhmm clock 时间 時刻 время");
    private static readonly HashSet<string> Counters =
        Set("no nr n° # num number index idx id row rowid rownum record recno seq sno instant obs");

    private static readonly HashSet<string> Totals =
        Set("total totals subtotal grand sum summe gesamt insgesamt totale totaal totaux somme suma average "
            + "avg mean all 合计 合計 总计 итого");

    private static readonly HashSet<string> Units =
        Set("unit units einheit number anzahl percent prozent % - °c °f degc k w kw mw gw wh kwh mwh gwh v a ma hz pa hpa kpa bar mbar "
            + "m mm cm km m/s km/h kg g t l s h ppm ppb eur usd € $ £");

    private static readonly HashSet<string> Codes =
        Set("id code ref mpan mprn nmi esiid sku ean upc gtin zip postcode fips serial");
    private static readonly HashSet<string> Numbers = Set("no nr num number");

    private static readonly HashSet<string> Things =
        Set("meter account customer client order invoice receipt transaction store site station item product part device zähler");

    private static readonly HashSet<string> Notes =
        Set("unit units preunit series type frequency collection obs observations cdid release notes note source sourcekey "
            + "adjustment seasonal scale multiplier currency description definition footnotes updated code id");

    private static readonly HashSet<string> Covers =
        Set("index contents content cover notes readme metadata about inquiries enquiries information info legend inhalt");

    private static readonly HashSet<string> HoursEnding = Set("he hourending hourend hrending hrend endinghour");
    private static readonly HashSet<string> MarketHours = Set("deliveryhour oprhr oprhour operatinghour tradehour tradinghour");

    private static readonly HashSet<string> Settlements =
        Set("settlementperiod settperiod settlementperiodid sp tradingperiod tp halfhour hh hhperiod");

    private static readonly HashSet<string> DayPeriods =
        Set("period periodid periode periodo interval deliveryinterval tradinginterval slot block timeblock isp ptu quarterhour");

    private static readonly Dictionary<TimePart, HashSet<string>> Parts = new()
    {
        [TimePart.Month] = Set("month mon mo mm mnth monat mois mes mês mese maand 月"),
        [TimePart.Quarter] = Set("quarter qtr quartal trimestre kwartaal"),
        [TimePart.Week] = Set("week wk woche semaine semana settimana"),
        [TimePart.Day] = Set("day dy dd tag jour día dia giorno dag 日"),
        [TimePart.DayOfYear] = Set("doy dayofyear yday"),
        [TimePart.Hour] = Set("hour hr hh he hourending hourofday stunde heure hora ora uur 时"),
        [TimePart.Minute] = Set("minute minuto minuut"),
        [TimePart.Second] = Set("second sekunde seconde segundo"),
    };

    /// <summary>Whether the whole name, units aside, says "time" or "date".</summary>
    public static bool IsTime(string name) => Times.Contains(Bare(name));

    /// <summary>Whether the name, or a word in it, suggests times.</summary>
    public static bool MentionsTime(string name) =>
        IsYear(name) || Periods.Contains(Bare(name)) || Parts.Keys.Any(part => Is(part, name)) || IsTime(name)
            || Words(name).Any(Times.Contains);

    public static bool EndsInDate(string name) => "date".Equals(Words(name).LastOrDefault(), StringComparison.OrdinalIgnoreCase);

    public static bool IsYear(string name) => Years.Contains(Bare(name));

    public static bool Is(TimePart part, string name) => Parts[part].Contains(Bare(name));

    public static bool IsClock(string name) => Words(name).Any(Clocks.Contains) || Is(TimePart.Hour, name);

    public static bool IsCounter(string name) => Counters.Contains(name) || Counters.Contains(Bare(name));

    /// <summary>Whether the name is what a data frame gives its index.</summary>
    public static bool IsUnnamed(string name) =>
        name is "" or "...1" || name.StartsWith("Unnamed:", StringComparison.Ordinal)
            || name.StartsWith("__index_level_", StringComparison.Ordinal);

    /// <summary>
    /// Whether the name says that a column's numbers name things: <c>MPAN</c>, <c>store_id</c>, <c>Invoice No</c>.
    /// </summary>
    public static bool IsIdentifier(string name) => Words(name).ToArray() switch
    {
        [.., string last] when Codes.Contains(last) || last.EndsWith("nummer", StringComparison.OrdinalIgnoreCase) => true,
        [.., string thing, string last] => Numbers.Contains(last) && (Things.Contains(thing) || Codes.Contains(thing)),
        [string only] => Things.Contains(only),
        _ => false,
    };

    /// <summary>Whether a row with this label describes the series: <c>Unit</c>, <c>Series Start</c>, <c>No. Obs</c>.</summary>
    public static bool IsNote(string label) => Words(label).Take(3).Any(Notes.Contains);

    public static bool IsCover(string sheet) => Words(sheet).Any(Covers.Contains);

    public static bool MentionsWeek(string name) =>
        Words(name).Any(word => Is(TimePart.Week, word) || word.EndsWith("week", StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether times under this name are the ends of their intervals.</summary>
    public static bool IsEnd(string name) => Words(name).Any(word => word.ToUpperInvariant() is "END" or "ENDING");

    public static bool IsHourEnding(string name) => HoursEnding.Contains(Bare(name));

    public static bool IsHourOfDay(string name) =>
        Is(TimePart.Hour, name) || IsHourEnding(name) || MarketHours.Contains(Bare(name));

    /// <summary>Whether the name is one of those for the half hours of a day.</summary>
    public static bool IsSettlement(string name) => Settlements.Contains(Bare(name));

    public static bool IsPeriodOfDay(string name) => IsSettlement(name) || DayPeriods.Contains(Bare(name));

    public static bool IsTotal(string label) => Words(label).Take(2).Any(Totals.Contains);

    public static bool IsUnit(string cell) =>
        cell is ['(' or '[', .., ')' or ']'] || Units.Contains(cell) || (cell is ['i', 'n', ' ', .. var unit] && IsUnit(unit));

    private static string Bare(string name) =>
        string.Concat(Words(Bracketed().Replace(name, "") is { Length: > 0 } rest ? rest : name));

    private static IEnumerable<string> Words(string name) => Word().Matches(name).Select(word => word.Value);

    private static HashSet<string> Set(string words) => new(words.Split(' '), StringComparer.OrdinalIgnoreCase);

    [GeneratedRegex(@"\p{Lu}?[\p{Ll}\p{Lo}]+|\p{Lu}+|[0-9]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"[(\[].*")]
    private static partial Regex Bracketed();
}
