using ForecastService.Core.TimeSeries;
using ForecastService.Data.Grids;
using ForecastService.Data.KnownAhead;
using ForecastService.Data.Numbers;
using ForecastService.Data.Tables;

namespace ForecastService.Data;

/// <summary>Reads files as series. Whatever cannot be read, or could be read in two ways, is an <c>InputException</c>.</summary>
public static class SeriesReader
{
    /// <summary>Reads files that continue one another; <c>-</c> is standard input.</summary>
    public static SeriesFile Read(IReadOnlyList<string> paths, ReadOptions options) => Read(InputFiles.OfPaths(paths), options);

    /// <summary>Reads a stream to its end, synchronously, and leaves it open. Messages call it <paramref name="name"/>.</summary>
    public static SeriesFile Read(Stream content, string name, ReadOptions options) =>
        Read(InputFiles.OfStream(content, name), options);

    public static SeriesFile Read(InputFiles files, ReadOptions options)
    {
        Reading reading = files.Begin(options);
        Table table = Table.Read(files.Sources, wanted: null, reading);
        KnownColumns known = KnownColumns.Take(table, reading);
        NumberColumn[] columns = Variables.Choose(table, reading);
        RowPositions positions = RowPositions.Of(table, reading);
        bool hasCutoffs = ColumnNames.Find(table.First.Heading.Names, "cutoff") is not null;
        int[] rows = new Repeats(table, positions, [.. columns, .. known.Columns], reading)
            .Merge(row => table.IdOf(row), copiesAreExpected: hasCutoffs && table.Ids is not null);
        Series series = Gridding.Build(table, positions, rows, columns, reading);
        series = series with
        {
            Known = known.Place(table, positions, rows, reading),
            Totals = reading.Totals?.Of(table, columns, reading),
        };
        MissingCodes.Warn(series, reading);
        return new SeriesFile(series, reading.Warnings, reading.Detected, reading.Settled)
        {
            HasOtherTimes = table.First.OtherTimes.Any(),
        };
    }
}
