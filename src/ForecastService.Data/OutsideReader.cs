using ForecastService.Core.Faults;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.TimeSeries;
using ForecastService.Data.Grids;
using ForecastService.Data.KnownAhead;
using ForecastService.Data.Logs;
using ForecastService.Data.Numbers;
using ForecastService.Data.Quantiles;
using ForecastService.Data.Tables;

namespace ForecastService.Data;

/// <summary>Reads files of actuals and somebody else's forecasts. Columns that no pair names are not read.</summary>
public static class OutsideReader
{
    /// <summary>Reads files that continue one another; <c>-</c> is standard input.</summary>
    public static OutsideFile Read(IReadOnlyList<string> paths, ReadOptions options, IReadOnlyList<ColumnPair> pairs) =>
        Read(InputFiles.OfPaths(paths), options, pairs);

    /// <summary>Reads a stream to its end, synchronously, and leaves it open. Messages call it <paramref name="name"/>.</summary>
    public static OutsideFile Read(Stream content, string name, ReadOptions options, IReadOnlyList<ColumnPair> pairs) =>
        Read(InputFiles.OfStream(content, name), options, pairs);

    /// <param name="pairs">If there are none, those that two files have in common; of one file they are only suggested.</param>
    public static OutsideFile Read(InputFiles files, ReadOptions options, IReadOnlyList<ColumnPair> pairs)
    {
        Reading reading = files.Begin(options);
        pairs = pairs.Count > 0 ? pairs : ColumnSurvey.Of(files, options).CertainPairs();
        (string Name, int Pair)[] rivals = [.. pairs.SelectMany((pair, p) => pair.Rivals.Select(rival => (rival, p)))];
        (string, string)[] actualNames = [.. pairs.Select(pair => (pair.Actual, "--actual"))];
        QuantileSet[]? sets = null;
        bool hasActuals = files.Actuals is null;
        IReadOnlyList<(string, string)> Wanted(string[] header)
        {
            sets = reading.HasFirstFile ? sets : QuantileSet.Of(pairs, header, reading);
            if (options.IsLatest && !reading.HasFirstFile)
                hasActuals = files.Actuals is null && pairs.Any(pair => ColumnNames.Find(header, pair.Actual) is not null);
            return
            [
                .. hasActuals ? actualNames : [],
                .. (sets?.SelectMany(set => set.Columns) ?? pairs.Select(pair => pair.Forecast)).Select(name => (name, "--forecast")),
                .. rivals.Select(rival => (rival.Name, "--rival")),
            ];
        }

        Table table = Table.Read(files.Sources, Wanted, reading);
        KnownColumns inputs = KnownColumns.Take(table, reading);
        ActualsFile? apart = files.Actuals is null ? null : new ActualsFile(files.Actuals, actualNames, reading);
        NumberColumn[] actuals = apart?.Columns ?? (hasActuals ? table.Columns[..pairs.Count] : Absent(pairs, reading));
        NumberColumn[] forecasts = table.Columns[(hasActuals ? pairs.Count : 0)..];
        Check(actuals, forecasts, areApart: !hasActuals, reading);
        RowPositions positions = RowPositions.Of(table, reading);
        if (positions.Cutoffs is not null)
            positions = IssuedForecasts.FromFirstCutoff(positions, table.First.Issue, reading);
        if (apart is not null)
            positions = positions.BegunEarlier(options.ActualsBefore);
        (_, int[] placeOfId) = Gridding.Name(table, actuals, reading);

        var columns = new ForecastColumns(table, forecasts, sets?[0].Levels, reading);
        int[] rows = [];
        IssuedForecast[] issued;
        if (positions.Cutoffs is null)
        {
            NumberColumn[] beside = hasActuals && table.Quantiles is null ? actuals : [];
            rows = new Repeats(table, positions, [.. beside, .. columns.Columns, .. inputs.Columns], reading)
                .Merge(row => columns.SubjectOf(row));
            issued = [AsOneForecast(table, positions, rows, columns, placeOfId, reading)];
        }
        else
        {
            issued = IssuedForecasts.Gather(table, positions, columns, inputs, placeOfId, reading);
        }

        KnownTable? ahead =
            positions.Cutoffs is null ? inputs.Place(table, positions, rows, reading) : inputs.Latest(table, positions, reading);
        if (hasActuals && (positions.Cutoffs is not null || table.Quantiles is not null))
            rows = IssuedForecasts.MergeActuals(table, positions, actuals, reading);
        Series known = (apart?.Join(table, positions) ?? Gridding.Build(table, positions, rows, actuals, reading)) with
        {
            Known = ahead,
            Totals = reading.Totals?.Of(table, actuals, reading),
        };
        MissingCodes.Warn(known, reading);
        var log = new ForecastLog(
            known,
            rivals.Length == 0 ? issued : [.. issued.Select(forecast => WithRivals(forecast, pairs.Count, rivals))],
            HasIssueTimes: positions.Cutoffs is not null)
        {
            Quantiles = columns.Levels,
        };
        return new OutsideFile(log, reading.Warnings, reading.Settled) { Pairs = pairs, Detected = reading.Detected };
    }

    /// <summary>Reads only the actuals, of a log or of a file that has nothing else.</summary>
    /// <param name="names">Their columns; if there are none, all that hold numbers.</param>
    public static SeriesFile ReadActuals(InputFiles files, ReadOptions options, IReadOnlyList<string> names)
    {
        if (names.Count == 0)
            return SeriesReader.Read(files, options);
        Reading reading = files.Begin(options);
        Table table = Table.Read(files.Sources, _ => [.. names.Distinct().Select(name => (name, "--actual"))], reading);
        Variables.Check(table.Columns, reading);
        RowPositions positions = RowPositions.Of(table, reading);
        Series series = Gridding.Build(
            table, positions, IssuedForecasts.MergeActuals(table, positions, table.Columns, reading), table.Columns, reading);
        MissingCodes.Warn(series, reading);
        return new SeriesFile(series, reading.Warnings, reading.Detected, reading.Settled);
    }

    private static NumberColumn[] Absent(IReadOnlyList<ColumnPair> pairs, Reading reading)
    {
        reading.Warn($"There is no column {Quoting.List(pairs.Select(pair => pair.Actual))}, so the file brings no actuals.");
        return [.. pairs.Select(pair => new NumberColumn(pair.Actual, new MissingValues([]), reading))];
    }

    /// <summary>All the rows of a file without times of issue.</summary>
    private static IssuedForecast AsOneForecast(
        Table table, RowPositions positions, int[] rows, ForecastColumns columns, int[] placeOfId, Reading reading)
    {
        reading.Limits.CheckCells((double)placeOfId.Length * columns.PerSeries * columns.QuantileCount * positions.Length, reading.Name);
        IssuedForecast? placed = columns.Levels is null && table.Locked is null
            ? null
            : columns.Place(Enumerable.Range(0, rows.Length).Where(row => rows[row] >= 0), rows, 0, positions.Length, placeOfId);
        if (columns.Levels is not null)
            return placed!;

        // Point forecasts are series like the actuals, with the same absent rows and codes for no value.
        Series predicted = Gridding.Build(table, positions, rows, columns.Forecasts, reading);
        MissingCodes.Warn(predicted, reading);
        return new IssuedForecast(0, predicted.Values) { Locked = placed?.Locked };
    }

    /// <summary>Parts values that run over [id, column], where the rivals' columns follow the pairs' forecasts.</summary>
    private static IssuedForecast WithRivals(IssuedForecast all, int pairs, (string Name, int Pair)[] rivals)
    {
        double[][][] byId = [.. all.Values.Chunk(pairs + rivals.Length)];
        IReadOnlyList<double[]?> Values(int column, int pair) =>
            [.. byId.SelectMany(columns => Enumerable.Range(0, pairs).Select(p => p == pair ? columns[column] : null))];
        return all with
        {
            Values = [.. byId.SelectMany(columns => columns[..pairs])],
            IssueTimes = all.IssueTimes?.Chunk(pairs + rivals.Length).SelectMany(times => times[..pairs]).ToArray(),
            Locked = all.Locked?.Chunk(pairs + rivals.Length).SelectMany(steps => steps[..pairs]).ToArray(),
            Rivals = rivals.Index().ToDictionary(rival => rival.Item.Name, rival => Values(pairs + rival.Index, rival.Item.Pair)),
        };
    }

    private static void Check(NumberColumn[] actuals, NumberColumn[] forecasts, bool areApart, Reading reading)
    {
        NumberColumn[] beside = areApart ? [] : actuals;
        Variables.Check([.. actuals, .. forecasts], reading);
        InputException.ThrowIfAny(
        [
            .. actuals.CountBy(column => column.Name).Where(name => name.Value > 1).Select(name => new Fault(
                "--actual", $"{Quoting.Quote(name.Key)} is the actual of more than one pair.", "Correct one forecast of it at a time.")),
            .. beside.Zip(forecasts).Where(pair => pair.First.Index == pair.Second.Index).Select(pair => new Fault(
                "--forecast", $"{Quoting.Quote(pair.First.Name)} is both the actual and its forecast.", "Name two different columns.")),
            .. forecasts.Index().Skip(actuals.Length)
                .Where(rival => beside.Concat(forecasts[..rival.Index]).Any(column => column.Index == rival.Item.Index))
                .Select(rival => new Fault(
                    "--rival", $"{Quoting.Quote(rival.Item.Name)} is named twice.",
                    "A rival is another forecast, in a column of its own.")),
            .. forecasts[..actuals.Length].Where(column => column.Numbers == 0).Select(column => new Fault(
                "--forecast", $"{Quoting.Quote(column.Name)} has no values.", "Name a column that holds forecasts.")),
        ]);
    }
}
