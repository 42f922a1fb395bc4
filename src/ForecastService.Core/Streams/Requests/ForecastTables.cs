using System.Globalization;
using ForecastService.Core.Calendars;
using ForecastService.Core.Faults;
using ForecastService.Core.Forecasts;
using ForecastService.Core.TimeSeries;

namespace ForecastService.Core.Streams.Requests;

/// <summary>Reads the tables of a request that run over its forecast's steps: baselines or quantiles, rivals and locks.</summary>
internal sealed class ForecastTables(Roster roster, StreamShape shape, ForecastRequest request, RequestCheck check)
{
    /// <summary>The steps of the longest baseline. Shorter ones end in gaps.</summary>
    public int Length { get; set; }

    private StreamSettings Settings => roster.Settings;

    /// <summary>The names of the variables that a request forecasts.</summary>
    public static IEnumerable<string> Names(ForecastRequest request) =>
        request.Quantiles?.Values.SelectMany(table => table.Keys).Distinct() ?? request.Baseline?.Keys ?? [];

    /// <param name="start">Null if the request's times are at fault.</param>
    public VariableRequest[] Baselines(long? start)
    {
        if (Rows() is not { } rows)
            return [];
        string[] names = [.. Names(request).Where(roster.IsLive).OrderBy(roster.PlaceOf)];
        if (!names.Any(name => !roster.IsTotal(roster.PlaceOf(name))))
        {
            string[] parts = [.. Settings.Variables.Where((name, place) => roster.IsLive(name) && !roster.IsTotal(place))];
            check.Refuse($"{rows[0].Field}.{parts.FirstOrDefault()}".TrimEnd('.'), $"'{rows[0].Field}' has none of the stream's variables.",
                parts.Length == 0 ? "Name one." : $"Send one or more of {Wording.List(parts)}, spelt exactly so.");
            return [];
        }

        foreach (var (field, table) in rows)
        {
            foreach (string name in names.Where(table.ContainsKey))
                Length = Math.Max(Length, CheckLength(check.Values(table, field, name)!, field, name, start));
        }

        return [.. names.Select(name => Around(name, rows.Length == 1
            ? Padded(rows[0].Table[name])
            : [.. rows.SelectMany(row => Padded(row.Table.GetValueOrDefault(name, [])))]))];
    }

    /// <summary>A variable's baseline with its rivals and its locks.</summary>
    public VariableRequest Around(string name, double[] baseline) => new(roster.PlaceOf(name), baseline)
    {
        Rivals = request.Rivals is null ? [] : [.. Settings.Rivals.Select(rival => RivalOf(name, rival))],
        Locked = request.Locked?.GetValueOrDefault(name) is { } marks ? Locks(name, marks) : null,
    };

    public IEnumerable<string> Warnings(VariableRequest[] read)
    {
        IEnumerable<string> named = Names(request).Concat(request.PastBaseline?.Keys.Where(name => roster.PlaceOf(name) < 0) ?? [])
            .Concat(request.Locked?.Keys ?? []).Concat(request.Rivals?.Values.SelectMany(table => table.Keys) ?? []);
        IEnumerable<string> strangers = request.Series.Keys.Where(name => roster.PlaceOf(name) < 0)
            .Concat(named.Where(name => !roster.IsLive(name)));
        IEnumerable<string> warnings = RequestCheck.LeftOut(strangers, [], "the stream's")
            .Concat(RequestCheck.LeftOut(request.Rivals?.Keys ?? [], Settings.Rivals, "among the stream's rivals"))
            .Concat(RequestCheck.LeftOut(request.Future?.Keys ?? [], [], "among the stream's known inputs"));

        // Where variables come by themselves, they go by themselves too.
        HashSet<int> places = [.. read.Select(own => own.Variable)];
        return Settings.AddNew || request.IsFromFile || read.Length == shape.Width
            || Settings.Variables.Where((name, place) => !places.Contains(place) && !roster.IsTotal(place) && roster.IsLive(name))
                .ToArray() is not [_, ..] skipped
            ? warnings
            : warnings.Append($"Skipped, having no baseline in this request: {Wording.List(skipped)}.");
    }

    /// <returns>Null if the request has the wrong kind of forecast.</returns>
    private (string Field, IReadOnlyDictionary<string, double[]> Table)[]? Rows()
    {
        static string Words(IEnumerable<double> levels) =>
            string.Join(", ", levels.Order().Select(level => level.ToString(CultureInfo.InvariantCulture)));
        string had = request.Quantiles is { Count: > 0 } some ? Words(some.Keys) : "none";
        if (Settings.Quantiles.Count == 0 && request.Quantiles is not null)
            check.Refuse("quantiles", "This stream takes one forecast, not quantiles.", "Send 'baseline', or create a stream with 'quantiles'.");
        else if (Settings.Quantiles.Count == 0 && request.Baseline is null)
            check.Baseline(request, [], Settings.Horizon);
        else if (Settings.Quantiles.Count == 0)
            return [("baseline", request.Baseline!)];
        else if (request.Quantiles is not { } given || !given.Keys.Order().SequenceEqual(Settings.Quantiles))
            check.Refuse("quantiles", $"This stream takes the quantiles {Words(Settings.Quantiles)}, and the request has {had}.",
                "Send each of them in 'quantiles'.");
        else
            return [.. Settings.Quantiles.Select(level => ($"quantiles.{Words([level])}", given[level]))];
        return null;
    }

    /// <summary>A forecast may be shorter than the horizon. It may be longer only by the hour that a local day gains.</summary>
    private int CheckLength(double[] values, string field, string name, long? start)
    {
        int horizon = Settings.Horizon, extra = values.Length - horizon;
        bool isLongDay = extra > 0 && values.Length <= shape.LongestForecast && (start is not { } first
            || shape.ClockShift(first, first + values.Length) == -extra
            || (shape.Grid is FixedGrid { Zone: null, OffsetMinutes: not null } && values.Length == shape.LongestForecast));
        if (values.Length > 0 && (extra <= 0 || isLongDay))
            return values.Length;
        check.Refuse(
            $"{field}.{name}",
            $"The baseline of '{name}' has {Wording.Count(values.Length, "value")}; the horizon is {horizon}.",
            $"Send 1 to {horizon}{(shape.LongestForecast > horizon ? ", or a whole day of 25 hours where the stream's 'timezone' has one" : "")}.");
        return 0;
    }

    /// <summary>A copy, since the stream keeps it.</summary>
    private double[] Padded(double[] values) => Gaps.Slice(values, 0, Length);

    private double[]? RivalOf(string name, string rival)
    {
        if (request.Rivals!.GetValueOrDefault(rival) is not { } table || !table.ContainsKey(name))
            return null;
        double[] values = check.Values(table, $"rivals.{rival}", name)!;
        if (values.Length != Length && Length > 0)
            check.Refuse(
                $"rivals.{rival}.{name}",
                $"The rival '{rival}' of '{name}' has {Wording.Count(values.Length, "value")}; the forecast has {Length}.",
                $"Send exactly {Length}.");
        return values;
    }

    private bool[]? Locks(string name, double[] marks)
    {
        if (marks.Length != 1 && marks.Length != Length && Length > 0)
        {
            check.Refuse($"locked.{name}", $"'locked' has {Wording.Count(marks.Length, "value")} of '{name}'; the forecast has {Length}.",
                $"Send {Length}, or one for all.");
            return null;
        }

        bool[] locks = [.. Enumerable.Range(0, Length).Select(step => marks[step % marks.Length] is not (0 or double.NaN))];
        return locks.Contains(true) ? locks : null;
    }
}
