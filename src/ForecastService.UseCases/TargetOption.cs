using ForecastService.Core.TimeSeries;
using ForecastService.Data;

namespace ForecastService.UseCases;

/// <summary>The series that <c>--targets</c> names.</summary>
public static class TargetOption
{
    /// <summary>A value is one name if the file has that name, commas and all, and otherwise a list.</summary>
    public static string[] Read(IEnumerable<string> given, Series series) =>
    [
        .. given.SelectMany(text => ColumnNames.Find(series.Names, text) is null
                ? text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                : [text])
            .SelectMany(name => ColumnNames.Variables(series.Names, name).DefaultIfEmpty(name)),
    ];
}
