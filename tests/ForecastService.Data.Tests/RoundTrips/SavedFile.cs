using System.Globalization;
using System.Text;

namespace ForecastService.Data.Tests.RoundTrips;

/// <summary>A series written in a random dialect by .NET's own formatting.</summary>
/// <param name="Settling">The options that say how it was written.</param>
internal sealed record SavedFile(string Text, byte[] Bytes, ReadOptions Settling)
{
    private static readonly string[] DateFormats =
        ["yyyy-MM-dd", "yyyy/M/d", "dd/MM/yyyy", "M/d/yyyy", "dd.MM.yyyy", "d/M/yy", "MM/dd/yy", "d MMM yyyy", "MMMM d, yyyy", "dd-MMM-yy", "yyyyMMdd"];

    private static readonly Encoding[] Encodings =
        [new UTF8Encoding(false), new UTF8Encoding(true), Encoding.Unicode, new UnicodeEncoding(bigEndian: true, byteOrderMark: false)];

    public static SavedFile Write(MadeSeries series, Random random)
    {
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        bool Sometimes() => random.Next(4) == 0;

        (string separator, string lineEnd, string gap) = (Any(",", ";", "\t", "|"), Any("\n", "\r\n", "\r"), Any("", "NA", "#N/A", "-"));
        (string mark, string group) = Any((".", ""), (".", ""), (".", ","), (",", ""), (",", "."), (",", " "), (".", "'"));

        // Between commas, 1.234 is what every clean file means by it.
        group = separator == "," && group == "." ? " " : group;
        var numbers = new NumberFormatInfo { NumberDecimalSeparator = mark, NumberGroupSeparator = group };
        (string date, string clock, string currency) = (Any(DateFormats), Any("HH:mm", "H:mm:ss", "h:mm tt"), Any("", "", "", "$", "€"));
        (bool quotesAll, bool splitsTime, bool isLong, bool trimsZeros) = (Sometimes(), series.HasClock && Sometimes(), Sometimes(), Sometimes());

        string Line(IEnumerable<string> cells) => string.Join(separator, cells.Select(cell =>
            quotesAll || cell.Contains(separator) || cell.Contains('"') ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell));
        string Number(decimal? value) =>
            value is decimal known ? currency + known.ToString(trimsZeros ? "#,0.####" : $"N{known.Scale}", numbers) : gap;
        string[] Time(DateTime time) => Array.ConvertAll(
            splitsTime ? [date, clock] : new[] { series.HasClock ? $"{date} {clock}" : date },
            format => time.ToString(format, CultureInfo.InvariantCulture));

        int[] steps = [.. Enumerable.Range(0, series.Times.Length).Where(step => !series.IsAbsent[step])];
        string[] timeNames = splitsTime ? ["Date", "Time"] : ["Date"];
        string[] rows = isLong
            ? [.. series.Names.SelectMany((name, v) => steps.Select(step => Line([name, .. Time(series.Times[step]), Number(series.Values[v][step])])))]
            : [.. steps.Select(step => Line([.. Time(series.Times[step]), .. series.Values.Select(values => Number(values[step]))]))];
        if (Sometimes())
            random.Shuffle(rows);
        else if (Sometimes())
            Array.Reverse(rows);

        string[] lines =
        [
            .. Sometimes() ? ["Report of 3 sites", ""] : Array.Empty<string>(),
            Line(isLong ? ["unique_id", .. timeNames, "y"] : [.. timeNames, .. series.Names]),
            .. !isLong && Sometimes() ? [Line([.. timeNames.Select(_ => ""), .. series.Names.Select(_ => "kWh")])] : Array.Empty<string>(),
            .. rows,
            .. !isLong && Sometimes() ? [Line(["Total", .. timeNames[1..].Select(_ => ""), .. series.Values.Select(v => Number(v.Sum()))])] : Array.Empty<string>(),
        ];
        string text = string.Join(lineEnd, lines) + Any("", lineEnd, lineEnd + lineEnd);
        Encoding encoding = Any(Encodings);
        byte[] bytes = [.. encoding.GetPreamble(), .. encoding.GetBytes(text)];
        return new SavedFile(
            text,
            Sometimes() ? Any(Gzip(bytes), Zip(("table.csv", bytes))) : bytes,
            new ReadOptions { DecimalComma = mark == ",", DayFirst = date[0] == 'd' });
    }
}
