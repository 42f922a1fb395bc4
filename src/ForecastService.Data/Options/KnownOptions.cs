using System.Globalization;
using ForecastService.Core.Calendars;
using ForecastService.Core.Correction;
using ForecastService.Core.Faults;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.TimeSeries;
using ForecastService.Data.KnownAhead;

namespace ForecastService.Data.Options;

/// <summary>The options that say what is known ahead: inputs, holidays and limits.</summary>
/// <param name="Holidays">As <see cref="HolidayList"/> reads them.</param>
public sealed record KnownOptions(
    IReadOnlyList<string> Inputs, string? Holidays, IReadOnlyList<string> Min, IReadOnlyList<string> Max)
{
    public static IReadOnlyList<OptionInfo> All { get; } =
    [
        new("known", OptionKind.Texts, "COLUMN",
            "A column whose values are given for the horizon, such as a price or a weather forecast. Repeat it for more."),
        new("holidays", OptionKind.Texts, "CC|FILE",
            "Holidays: a country such as US, a region such as DE-BY, a date, or a file of dates. Repeat it to add more.")
        {
            TakesCommas = true,
        },
        Limit("min", "least"),
        Limit("max", "most"),
    ];

    /// <summary>Whether <see cref="Holidays"/> may be a path. In a request it may not: it would name a file of the server's.</summary>
    public bool OpensFiles { get; init; }

    public static KnownOptions Read(OptionValues values) => new(
        values.Texts("known"),
        values.Texts("holidays") is [_, ..] holidays ? string.Join(',', holidays) : null,
        values.Texts("min"),
        values.Texts("max"));

    /// <summary>The options for reading a file, with the known inputs.</summary>
    public ReadOptions Reading(ReadOptions options) =>
        Inputs.Count > 0 ? options with { Known = [.. options.Known ?? [], .. Besides(options.Known ?? [])] } : options;

    /// <summary>The inputs that are not among these.</summary>
    public string[] Besides(IReadOnlyList<string> names) => [.. Inputs.Where(name => ColumnNames.Find(names, name) is null)];

    /// <summary>The holidays and the limits for a file's series, with a warning where those do not fit it.</summary>
    /// <param name="targets">All variables if empty.</param>
    public (HolidayCalendar? Holidays, StatedLimits? Limits) For(
        Series series, IReadOnlyList<string> targets, ReadOptions settled, List<string> warnings)
    {
        if (targets.FirstOrDefault(name => ColumnNames.Find(series.Known?.Inputs ?? [], name) is not null) is { } both)
            throw new InputException(
                "--targets", $"'{both}' is both a target and a known input.", "What is known ahead needs no forecast.");
        Series forecast = targets.Count == 0 ? series : series.Only(targets);
        StatedLimits? limits = Limits(forecast.Names, settled.Remembered?.Columns ?? [], earlier: null);
        string[] beyond = limits is null
            ? []
            : [.. forecast.Names.Where((name, v) => forecast.Values[v].Any(limits.Around(default, name).IsBrokenBy))];
        if (beyond.Length > 0)
            warnings.Add($"The file has values beyond the limits in {Wording.List(beyond)}. No forecast will reach those.");
        HolidayCalendar? calendar = Calendar(series.Grid, series.Start, series.Start + series.Rows);
        warnings.AddRange(calendar is null ? [] : HolidayWarnings(calendar, series));
        return (calendar, limits);
    }

    public HolidayCalendar? Calendar(TimeGrid grid, long first, long last)
    {
        if (Holidays is null)
            return null;
        InputException.ThrowIfAny([.. HolidayCalendar.Check(grid, "--holidays")]);
        (int, int) years = (grid.WallClock(first)!.Value.Year, grid.WallClock(last)!.Value.Year);
        return HolidayList.Read(Holidays, OpensFiles ? "--holidays" : "holidays", years, OpensFiles);
    }

    private static OptionInfo Limit(string name, string which) => new(
        name, OptionKind.Texts, "V", $"The {which} that forecasts and intervals may be; COLUMN=V for one variable. Repeat it for more.");

    private static IEnumerable<string> HolidayWarnings(HolidayCalendar calendar, Series series)
    {
        int firstYear = calendar.Dates.Values.Min(dates => dates.Min().Year);
        if (series.Grid.WallClock(series.Start)?.Year < firstYear)
            yield return $"The holidays of '{calendar.Label()}' are listed from {firstYear}; earlier days are taken for ordinary ones.";
        foreach (string warning in calendar.Warnings(series.Grid, series.Start + series.Rows - 1))
            yield return warning;
        if (series.Grid is FixedGrid { Step: < Millis.Day, Zone: null, OffsetMinutes: 0 })
            yield return "The file's times are in UTC, so holidays start at midnight UTC. --timezone gives the local clock.";
    }

    /// <param name="variables">Null if they are not known yet.</param>
    /// <param name="columns">The file's columns of values. In a long file, the only one stands for all its series.</param>
    public StatedLimits? Limits(IReadOnlyList<string>? variables, IReadOnlyList<string> columns, StatedLimits? earlier)
    {
        static double? Parse(string text) =>
            double.TryParse(text.TrimEnd('%'), NumberStyles.Float, CultureInfo.InvariantCulture, out double limit) && double.IsFinite(limit)
                ? limit
                : null;
        Dictionary<string, double> Read(string flag, IReadOnlyList<string> texts) =>
            new PerVariable(variables, columns).Read(flag, texts, Parse, "limit", "Give a number such as 100, or COLUMN=100.");

        StatedLimits? stated = StatedLimits.Of(Read("--min", Min), Read("--max", Max), earlier);
        InputException.ThrowIfAny([.. stated?.Check(variables ?? [.. stated.Min.Keys.Union(stated.Max.Keys)], "--") ?? []]);
        return stated;
    }
}
