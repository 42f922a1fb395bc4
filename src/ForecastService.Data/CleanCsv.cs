using System.Globalization;
using System.IO.Compression;
using System.Text;
using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Core.TimeSeries;
using nietras.SeparatedValues;

namespace ForecastService.Data;

/// <summary>Reads comma-separated numbers, with ISO times in the first column or none.</summary>
internal static class CleanCsv
{
    public static Series Read(IReadOnlyList<string> paths, ReadOptions options)
    {
        if (paths is not [string path] || (path != "-" && !File.Exists(path)))
            throw new InputException("file", $"There is no file '{string.Join(' ', paths)}'.", "Give the path of one file.");
        using Stream content = path == "-" ? Console.OpenStandardInput() : File.OpenRead(path);
        return Read(content, path, options);
    }

    public static Series Read(Stream content, string name, ReadOptions options)
    {
        byte[] bytes = Bytes(content);
        if (bytes is [0x1F, 0x8B, ..])
            bytes = Bytes(new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress));
        string text = (System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes).Trim('\uFEFF', '\r', '\n');
        using SepReader reader = Sep.New(',').Reader(o => o with { HasHeader = false, Unescape = true }).FromText(text);
        List<string[]> rows = [.. reader.Enumerate(row => row[..].ToStringsArray())];
        if (rows.Count < 2)
            throw new InputException(name, $"'{name}' has no rows.", "Give a file with values.");

        int first = IsoTime.TryParse(rows[1][0], out _) ? 1 : 0;
        bool header = options.Header ?? (first == 1 ? !IsoTime.TryParse(rows[0][0], out _) : !rows[0].Any(c => c.Contains('.') && Number(c) is not null));
        string[] names = header ? rows[0][first..] : [.. Enumerable.Range(first, rows[0].Length - first).Select(i => $"{i}")];
        rows.RemoveRange(0, header ? 1 : 0);

        TimeGrid grid = new StepGrid();
        long[] positions = [.. Enumerable.Range(0, rows.Count).Select(row => (long)row)];
        if (first == 1 && options.Frequency != "step")
        {
            long[] times = [.. rows.Select(row => IsoTime.Parse(row[0], name).Instant).Distinct().Order()];
            long step = times.Skip(1).Zip(times, (b, a) => b - a).DefaultIfEmpty(Millis.Day).Min();
            string frequency = step >= 28 * Millis.Day ? $"P{Math.Round(step / 30.4 / Millis.Day)}M" : Frequencies.OfStep(step);
            grid = TimeGrid.Through(options.Frequency ?? frequency, rows[0][0], name);
            positions = [.. rows.Select(row => grid.Locate(row[0], name))];
        }

        long start = positions.Min();
        double[][] values = [.. names.Select(_ => Enumerable.Repeat(double.NaN, (int)(positions.Max() - start + 1)).ToArray())];
        for (int row = 0; row < rows.Count; row++)
        {
            for (int v = 0; v < names.Length; v++)
            {
                string cell = rows[row][first + v];
                values[v][positions[row] - start] = cell is "" or "MISSING" or "EMPTY" or "NA" || options.Missing.Contains(cell)
                    ? double.NaN
                    : Number(cell) ?? throw new InputException(name, $"'{cell}' in '{names[v]}' is not a number.", "Name it with --missing.");
            }
        }

        return new Series(grid, start, names, values);
    }

    private static double? Number(string cell) => double.TryParse(cell, CultureInfo.InvariantCulture, out double value) ? value : null;

    private static byte[] Bytes(Stream stream)
    {
        using var copy = new MemoryStream();
        stream.CopyTo(copy);
        return copy.ToArray();
    }
}
