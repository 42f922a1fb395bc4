using System.Text.RegularExpressions;
using ForecastService.Core.Faults;
using ForecastService.Core.TimeSeries;
using ForecastService.Data.Formats;
using ForecastService.Data.Headers;
using ForecastService.Data.Layouts;
using ForecastService.Data.Logs;
using ForecastService.Data.Numbers;
using ForecastService.Data.Quantiles;

namespace ForecastService.Data;

/// <summary>What a file's columns seem to be for, before any has been named as an actual or a forecast.</summary>
/// <param name="Numbers">The columns that could hold forecasts.</param>
/// <param name="Ids">Those that name the series: as given, or else those that tell the rows apart.</param>
public sealed partial record ColumnSurvey(
    IReadOnlyList<string> Columns, IReadOnlyList<string> Numbers, string? Time, string? Issued, string? Lead, IReadOnlyList<string> Ids)
{
    /// <summary>The columns that could hold actuals.</summary>
    public IReadOnlyList<string> Actuals { get; private init; } = Numbers;

    /// <summary>A guess, which may be empty.</summary>
    public IReadOnlyList<ColumnPair> Pairs { get; init; } = [];

    /// <summary>Whether it seems to hold forecasts, and not only what happened.</summary>
    public bool HoldsForecasts =>
        (Issued ?? Lead) is not null || (Numbers.Count > 1 && Numbers.Any(name => LogWords.IsForecast(name) || QuantileName.LooksLopsided(name)));

    /// <summary>The columns that are named as quantiles, where a set has a column for each.</summary>
    public IReadOnlyList<string> QuantileColumns =>
        Numbers.Count(QuantileName.LooksLopsided) > 1 ? [.. Numbers.Where(name => QuantileName.LevelOf(name) is not null)] : [];

    /// <summary>Whether two files leave no doubt about the pairs.</summary>
    private bool IsCertain { get; init; }

    public static ColumnSurvey Of(InputFiles files, ReadOptions options)
    {
        Reading reading = files.Begin(options);
        ColumnSurvey survey = Of(files, reading);
        if (files.Actuals is not { } apart)
            return survey with { Pairs = PairGuess.Of(survey.Numbers) };

        string[] actuals = [.. Of(apart, ActualsFile.Begin(apart, reading)).Numbers.Except(survey.Ids)];
        ColumnPair[] same =
        [
            .. from forecast in survey.Numbers
               let column = ColumnNames.Find(actuals, forecast)
               where column is not null
               select new ColumnPair(actuals[column.Value], forecast),
        ];
        return survey with
        {
            Actuals = actuals,
            Pairs = same.Length > 0 ? same : PairGuess.Of(actuals, survey.Numbers),
            IsCertain = same.Length > 0 || (actuals.Length == 1 && survey.Numbers.Count == 1),
        };
    }

    /// <summary>The ids and the pairs as the options that name them.</summary>
    public string InOptions() => string.Join(' ',
    [
        .. Ids.Where(id => id != "unique_id").Select(id => $"--id {Word(id)}"),
        .. Pairs.Select(pair => $"--actual {Word(pair.Actual)} --forecast {Word(pair.Forecast)}"),
    ]);

    /// <exception cref="InputException">They are only a guess, which it suggests.</exception>
    internal IReadOnlyList<ColumnPair> CertainPairs() => IsCertain ? Pairs : throw new InputException(
        "--actual",
        "The columns of the actuals and of your forecasts were not named.",
        Pairs.Count > 0
            ? "Give --actual and --forecast for each variable"
                + (QuantileColumns.Count > 0 ? ", or --actual alone for all its quantiles" : "")
                + $". This file suggests: {InOptions()}"
            : $"Give --actual and --forecast for each variable, from {Quoting.List(Actuals.Union(Numbers), 50)}. "
                + "If the actuals are in another file, add --actuals-file.");

    private static ColumnSurvey Of(InputFiles files, Reading reading)
    {
        (Sheet sheet, ColumnRoles roles) = SheetLayouts.Arrange(
            Sheets.OpenAll(files.Sources, reading).First().Sheet,
            (arranged, heading) => ColumnRoles.Of(arranged, heading, wanted: [], reading),
            new MissingValues(reading.Options.Missing),
            reading);
        Heading top = roles.Heading;
        int[] free = [.. Enumerable.Range(0, top.Names.Length)
            .Except([.. roles.Ids, .. roles.Time?.All ?? [], .. roles.Issue.All, .. roles.Tags.Exclusive])
            .Where(column => ColumnNames.Find(reading.Options.Ignore, top.Names[column]) is null)];
        int[] labels = [.. free.Where(column => IdFinder.IsLabel(sheet, top, column))];
        int[] ids = roles.Ids.Length > 0 ? roles.Ids : new IdFinder(sheet, roles, free).Likeliest();
        return new ColumnSurvey(
            top.Names,
            [.. free.Except(labels)
                .Where(column => top.Body.KindOf(column) is CellKind.Number or CellKind.Missing or CellKind.Empty)
                .Where(column => top.Header is null || !HeaderWords.IsUnnamed(top.Label(column)))
                .Select(column => top.Names[column])],
            reading.Conventions.Time,
            roles.Issue.Times is { } issued ? top.Names[issued.Main] : reading.Conventions.Issued,
            reading.Conventions.Lead,
            [.. ids.Select(column => top.Names[column])]);
    }

    private static string Word(string name) => Plain().IsMatch(name) ? name : $"'{name.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    [GeneratedRegex(@"\A\w[\w.-]*\z")]
    private static partial Regex Plain();
}
