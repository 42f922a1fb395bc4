using System.CommandLine;
using ForecastService.Data.Output;

namespace ForecastService.Cli.Shell;

/// <summary>An <see cref="OutputFile"/> that holds a table, in the format that its extension names.</summary>
/// <param name="inputs">Files that must not be overwritten.</param>
internal sealed class TableFile(string path, string option, IEnumerable<string> inputs)
{
    private readonly OutputFile file = new(path, option, inputs);

    public TableFormat Format { get; } = TableFormat.OfPath(path, option);

    /// <param name="what">Such as "the forecast".</param>
    public static Option<string> OutOption(string what) =>
        new("--out") { Description = $"Write {what} to a file that ends in {TableFormat.Extensions}.", HelpName = "F.csv" };

    /// <summary>Null if the option is not given.</summary>
    public static TableFile? Of(ParseResult parsed, Option<string> option, IEnumerable<string> inputs) =>
        parsed.GetValue(option) is { } name ? new TableFile(name, option.Name, inputs) : null;

    /// <param name="bytes">In its <see cref="Format"/>.</param>
    public void Write(byte[] bytes) => file.Write(bytes);

    public void Write(Action<TableWriter> write) => file.Write(stream => Format.Write(stream, write));
}
