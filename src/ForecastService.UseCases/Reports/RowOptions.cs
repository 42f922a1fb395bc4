using ForecastService.Core.Faults;
using ForecastService.Data.Options;
using ForecastService.Data.Output;

namespace ForecastService.UseCases.Reports;

/// <summary>The options that shape a table of forecasts.</summary>
/// <param name="Prefix">What stands before the name of each interval's column.</param>
public sealed record RowOptions(string Prefix, bool HasReasons)
{
    public static OptionInfo Columns { get; } = OptionInfo.Choice(
        "columns", ForecastTable.Namings, "Name a table's intervals lo-90, or for Nixtla's tools forecast-lo-90. [default: plain]");

    public static OptionInfo Reasons { get; } =
        OptionInfo.Switch("reasons", "Add to the table what each stage added or took away, and the main cause in words.");

    public static IReadOnlyList<OptionInfo> All { get; } = [Columns, Reasons];

    public static RowOptions Read(OptionValues values) => new(
        ForecastTable.PrefixOf(values.Text(Columns.Name)) ?? throw values.Unreadable(Columns.Name, "plain or nixtla"),
        values.Flag(Reasons.Name) ?? false);

    /// <summary>For a caller that writes no table, and would otherwise pass over these options in silence.</summary>
    /// <param name="remedy">How to ask for one.</param>
    public static void Refuse(OptionValues values, IEnumerable<OptionInfo> options, string remedy) => InputException.ThrowIfAny(
    [
        .. options.Where(option => values.Given.ContainsKey(option.Name))
            .Select(option => new Fault(option.Flag, $"{option.Flag} is about the columns of a table, and none is written.", remedy)),
    ]);

    public RowExtras Extras(bool hasQuantiles) =>
        (HasReasons ? RowExtras.Reasons : RowExtras.None) | (hasQuantiles ? RowExtras.Quantile : RowExtras.None);
}
