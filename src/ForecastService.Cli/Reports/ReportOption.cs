using System.CommandLine;
using ForecastService.Cli.Shell;
using ForecastService.Core.Faults;
using ForecastService.Data.Output;

namespace ForecastService.Cli.Reports;

internal sealed class ReportOption : Option<string>
{
    private readonly bool takesWorkbook;

    public ReportOption(bool takesWorkbook = false)
        : base("--report")
    {
        this.takesWorkbook = takesWorkbook;
        Description = "Write the result as one self-contained web page." +
            (takesWorkbook ? " A name that ends in .xlsx gets a workbook." : "");
        HelpName = "F.html";
    }

    public static string Title(string command, IEnumerable<string> inputs) =>
        $"forecast {command} {string.Join(' ', inputs.Where(path => path.Length > 0).Select(Path.GetFileName))}";

    public bool IsWorkbook(ParseResult parsed) =>
        parsed.GetValue(this)?.EndsWith(TableFormat.Excel.Extension, StringComparison.OrdinalIgnoreCase) == true;

    /// <param name="others">The command's other files, which must not be overwritten.</param>
    public OutputFile? File(ParseResult parsed, IEnumerable<string> others) =>
        parsed.GetValue(this) is not { } name ? null
        : takesWorkbook || !IsWorkbook(parsed) ? new OutputFile(name, Name, others)
        : throw new InputException(Name, "This command's report is a web page, and not a workbook.", "End its name in .html.");
}
