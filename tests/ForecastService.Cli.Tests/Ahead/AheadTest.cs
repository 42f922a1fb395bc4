using System.Globalization;

namespace ForecastService.Cli.Tests.Ahead;

/// <summary>The base of tests that run <c>ahead</c> on a generated file.</summary>
public abstract class AheadTest : CommandTest
{
    internal static string Warnings(JsonNode reply) => string.Join('\n', reply["warnings"].AsArray());

    internal static void Near(double[] expected, JsonNode values, double within) =>
        Assert.Equal(expected, values.Numbers(), (a, b) => Math.Abs(a - b) <= within);

    internal static string Csv(string header, IEnumerable<FormattableString> rows) =>
        string.Join('\n', rows.Select(FormattableString.Invariant).Prepend(header));

    /// <param name="options">Separated by spaces.</param>
    internal Task<Outcome> AheadAsync(string csv, string options) =>
        RunAsync(["ahead", Folder.Write("in.csv", csv), .. options.Split(' '), "--json"]);

    /// <summary>The rows of <c>--out</c>, by column.</summary>
    internal async Task<(JsonNode Reply, Dictionary<string, string>[] Rows)> TableAsync(string csv, string options)
    {
        string path = Folder.PathOf("out.csv");
        JsonNode reply = (await RunAsync(["ahead", Folder.Write("in.csv", csv), .. options.Split(' '), "--json", "--out", path])).Json;
        string[][] lines = [.. File.ReadLines(path).Select(line => line.Split(','))];
        return (reply, [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())]);
    }

    internal static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
