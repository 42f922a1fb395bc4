using ForecastService.Core.Faults;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Data;

/// <summary>Reads files of actuals and somebody else's forecasts.</summary>
public static class OutsideReader
{
    public static OutsideFile Read(IReadOnlyList<string> paths, ReadOptions options, IReadOnlyList<(string Actual, string Forecast)> pairs) =>
        Pair(SeriesReader.Read(paths, options), pairs);

    public static OutsideFile Read(Stream content, string name, ReadOptions options, IReadOnlyList<(string Actual, string Forecast)> pairs) =>
        Pair(SeriesReader.Read(content, name, options), pairs);

    private static OutsideFile Pair(SeriesFile file, IReadOnlyList<(string Actual, string Forecast)> pairs)
    {
        Series all = file.Series;
        int Find(string name) => ColumnNames.Find(all.Names, name)
            ?? throw new InputException(name, $"There is no column '{name}'.", $"The columns are {string.Join(", ", all.Names)}.");
        Series actuals = all with { Names = [.. pairs.Select(p => all.Names[Find(p.Actual)])], Values = [.. pairs.Select(p => all.Values[Find(p.Actual)])] };
        return new OutsideFile(actuals, actuals with { Values = [.. pairs.Select(p => all.Values[Find(p.Forecast)])] }, null, file.Warnings, file.Settled);
    }
}
