using System.CommandLine;
using ForecastService.Core.Faults;
using ForecastService.Data.Output;

namespace ForecastService.Cli.Models;

/// <summary>
/// How <c>--out</c> names its intervals. Nixtla's libraries find them only after the name of their forecast's column.
/// </summary>
internal sealed class ColumnsOption : Option<string>
{
    public ColumnsOption()
        : base("--columns")
    {
        Description = "Name the intervals in --out lo-90, or for Nixtla's tools forecast-lo-90. [default: plain]";
        AcceptOnlyFromAmong([.. ForecastTable.Namings]);
    }

    /// <summary>What stands before <c>lo-90</c>.</summary>
    public string Prefix(ParseResult parsed, Option<string> output) =>
        parsed.GetValue(this) is not null && parsed.GetValue(output) is null
            ? throw new InputException(Name, $"{Name} names the columns of a file, and none is written.", $"Add {output.Name}.")
            : ForecastTable.PrefixOf(parsed.GetValue(this)) ?? "";
}
