using ForecastService.Core.Faults;
using ForecastService.Data.Formats;
using ForecastService.Data.Output;

namespace ForecastService.Data.Headers;

/// <summary>The top of a sheet: what its columns are called, and where its values begin.</summary>
/// <param name="Header">The cells of the header, or null.</param>
/// <param name="Body">The rows of the sample that are values.</param>
/// <param name="Above">The rows before those, header included, which may recur where files were joined.</param>
internal sealed record Heading(string[]? Header, IReadOnlyList<SampleRow> Body, IReadOnlyList<SampleRow> Above)
{
    /// <summary>Distinct names, one for each column. A column without one is called by its number, from 0.</summary>
    public string[] Names { get; } = NamesOf(Header ?? new string[Body.Max(row => row.Cells.Length)]);

    /// <summary>The name as the header has it, which may be empty.</summary>
    public string Label(int column) => Header is null ? "" : ColumnNames.Tidy(Header[column]);

    public bool IsRepeatedBy(RowReader row)
    {
        string[] cells = [.. row.ToArray().Select(cell => cell.TrimStart('\uFEFF'))];
        return Above.Any(above => above.Cells.SequenceEqual(cells));
    }

    public InputException WrongWidth(RowReader row, Reading reading) => WrongWidth(row, Names.Length, reading.Name);

    public static InputException WrongWidth(RowReader row, int width, string file) => new(
        file,
        $"Line {row.Line} of '{file}' has {Wording.Count(row.Count, "cell")}, but the table has {Wording.Count(width, "column")}.",
        row.Count > width
            ? "Put numbers and text that contain the separator in quotation marks."
            : "Write NA where a value is missing.");

    private static string[] NamesOf(string?[] header)
    {
        string[] names = Array.ConvertAll(header, cell => ColumnNames.Tidy(CsvWriter.Unguard(cell).ToString()));

        // A name that is made up never displaces one that was written.
        HashSet<string> taken = [.. names], seen = [""];
        Dictionary<string, int> copies = [];
        for (int column = 0; column < names.Length; column++)
        {
            if (seen.Add(names[column]))
                continue;
            string stem = names[column].Length > 0 ? names[column] : $"{column}";
            for (names[column] = stem; !taken.Add(names[column]);)
                names[column] = $"{stem} ({copies[stem] = copies.GetValueOrDefault(stem, 1) + 1})";
        }

        return names;
    }
}
