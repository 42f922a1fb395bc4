using System.Buffers;
using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace ForecastService.Data.Output;

/// <summary>Comma-separated rows in UTF-8. A number has the fewest digits that read back as the same.</summary>
internal sealed class CsvWriter(Stream stream, bool isZipped) : TableWriter
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n");

    private readonly StreamWriter writer = new(
        isZipped ? new GZipStream(stream, CompressionLevel.Optimal, leaveOpen: true) : stream,
        new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
        bufferSize: 1 << 13,
        leaveOpen: !isZipped);

    /// <summary>A cell without the apostrophe that goes before text which a spreadsheet would run as a formula.</summary>
    public static ReadOnlySpan<char> Unguard(ReadOnlySpan<char> cell) =>
        cell is ['\'', .. var rest] && StartsLikeFormula(rest) ? rest : cell;

    public override void Finish() => writer.Dispose();

    private protected override void WriteHeader(string name)
    {
        foreach (OutputColumn column in Columns)
            Text(column.Name);
        EndRow();
    }

    private protected override void WriteText(int column, string? text)
    {
        Separate(column);
        if (StartsLikeFormula(text))
            text = "'" + text;
        if (text.AsSpan().ContainsAny(NeedQuotes))
            text = $"\"{text!.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        writer.Write(text);
    }

    private protected override void WriteNumber(int column, double value, bool isShare)
    {
        Separate(column);
        Span<char> digits = stackalloc char[32];
        if (!double.IsNaN(value) && value.TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture))
            writer.Write(digits[..length]);
    }

    private protected override void WriteRow() => writer.Write('\n');

    private protected override void Release() => writer.Dispose();

    // A negative whole number, such as the step before the first, is no formula.
    private static bool StartsLikeFormula(ReadOnlySpan<char> text) =>
        text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
            && !(text is ['-', _, ..] && !text[1..].ContainsAnyExceptInRange('0', '9'));

    private void Separate(int column)
    {
        if (column > 0)
            writer.Write(',');
    }
}
