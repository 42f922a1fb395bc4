using System.Text.Json.Serialization;
using ForecastService.Core.Calendars;
using ForecastService.Core.Correction;
using ForecastService.Core.Faults;
using ForecastService.Core.KnownAhead;
using ForecastService.Core.Models;
using ForecastService.Core.Scoring;
using ForecastService.Core.Totals;

namespace ForecastService.Core.Streams;

/// <summary>What a stream forecasts, and within what. <see cref="StreamChange"/> has those that can be changed.</summary>
public sealed record StreamSettings
{
    public const double DefaultTolerance = 0.05;
    public const int MostVariables = 100_000, MostQuantiles = 99, LongestName = 400;
    /// <summary>The values of one forecast: variables × steps × quantiles.</summary>
    public const int MostCells = 1_200_000;
    public const int MostRivals = 200, MostRivalValues = 1_000_000, MostKnownValues = 200_000;

    /// <summary>Every variable that it has had. Each keeps its place for good.</summary>
    public required IReadOnlyList<string> Variables { get; init; }

    /// <summary>Those of the variables that are no longer forecast.</summary>
    public IReadOnlyList<string> Retired { get; init; } = [];

    /// <summary>How many of the last variables were added after its creation.</summary>
    public int Added { get; init; }

    public required int Horizon { get; init; }

    public required string Frequency { get; init; }

    /// <summary>The steps whose actuals are still unknown just before a forecast's first step.</summary>
    public int Delay { get; init; }

    /// <summary>Null takes the frequency's.</summary>
    public int? Season { get; init; }

    /// <summary>α: each variable's total loss stays within 1 + α times the baseline's.</summary>
    public double Tolerance { get; init; } = DefaultTolerance;

    /// <summary>For a set of quantiles, that of the one nearest the median.</summary>
    public Loss Loss
    {
        get => Quantiles.Count > 0 && HasSoundQuantiles ? Loss.Quantile(Quantiles.MinBy(level => Math.Abs(level - 0.5))) : field;
        init;
    } = Loss.Mse;

    /// <summary>The steps for which an actual may be late, or revised. Null takes <see cref="DefaultExpiry()"/>.</summary>
    public int? ExpireAfter { get; init; }

    /// <summary>The names of other forecasts that requests may carry.</summary>
    public IReadOnlyList<string> Rivals { get; init; } = [];

    /// <summary>The names of the inputs whose values requests give for the horizon.</summary>
    public IReadOnlyList<string> Known { get; init; } = [];

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public HolidayCalendar? Holidays { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public StatedLimits? Limits { get; init; }

    /// <summary>Whose clock its times are on. Without one it keeps the offset of its first time, if that has any.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? TimeZone { get; init; }

    /// <summary>Whether a variable that a request brings joins the stream.</summary>
    public bool AddNew { get; init; }

    /// <summary>The most that a correction may be, keyed as <see cref="StatedLimits"/> are.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, CorrectionCap>? Cap { get; init; }

    /// <summary>The quantiles that each forecast has, ascending; empty for point forecasts. Each is judged by its own pinball loss.</summary>
    public IReadOnlyList<double> Quantiles { get; init; } = [];

    /// <summary>Each total's direct parts, which are variables or other totals. Totals are among <see cref="Variables"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Totals { get; init; }

    internal bool KnowsAhead => Known.Count > 0 || Holidays is not null;

    private bool HasSoundQuantiles =>
        Quantiles.Count <= MostQuantiles && Quantiles.All(level => level is >= 0.001 and <= 0.999)
            && Quantiles.Zip(Quantiles.Skip(1)).All(pair => pair.First < pair.Second);

    /// <summary>Seven horizons, but at least 48 steps, and beyond 336 steps only two horizons.</summary>
    public static int DefaultExpiry(int horizon) => Math.Clamp(7 * horizon, 48, Math.Max(336, 2 * horizon));

    /// <summary>The same, but shorter for a fleet, since each forecast stays in memory that long.</summary>
    public int DefaultExpiry()
    {
        const int OpenValues = 1_200_000;
        long cells = Math.Max(1, (long)Variables.Count * Horizon * Math.Max(1, Quantiles.Count));
        int usual = AddNew ? Math.Max(2 * Horizon, 12) : DefaultExpiry(Horizon);
        return Variables.Count <= StreamShape.FewVariables ? usual : (int)Math.Min(usual, Math.Max(OpenValues / cells, Math.Max(4, Horizon)));
    }

    /// <summary>The settings of a stream that starts from a model.</summary>
    public static StreamSettings For(ModelSpec model) => new()
    {
        Variables = model.TargetNames(),
        Horizon = model.Horizon,
        Frequency = model.Grid.Frequency,
        Delay = model.Delay,
        Season = model.Season,
        Loss = model.Loss,
        Known = model.Known?.Names ?? [],
        Holidays = model.Known?.Holidays,
        Limits = model.Limits,
    };

    /// <summary>The settings of a new stream of the variables that this one now forecasts.</summary>
    public StreamSettings Live()
    {
        if (Retired.Count + Added == 0)
            return this;
        HashSet<string> retired = [.. Retired];
        string[] live = [.. Variables.Where(name => !retired.Contains(name))];
        HashSet<string> keys = ByVariable.KeysOf(live);

        // A retired total still passes its parts on to those above it.
        IEnumerable<string> PartsOf(string total) =>
            Totals![total].SelectMany(part => !IsGone(part) ? [part] : Totals.ContainsKey(part) ? PartsOf(part) : []);
        bool IsGone(string name) => retired.Contains(name) || (Totals!.ContainsKey(name) && !PartsOf(name).Any());
        var totals = Totals?.Keys.Where(total => !IsGone(total))
            .ToDictionary(total => total, IReadOnlyList<string> (total) => [.. PartsOf(total)]);
        return this with
        {
            Variables = live,
            Retired = [],
            Added = 0,
            Limits = Limits?.Only(live),
            Cap = Cap?.Where(cap => keys.Contains(cap.Key)).ToDictionary(),
            Totals = totals is { Count: > 0 } ? totals : null,
        };
    }

    /// <param name="prefix">What goes before a setting's name in a fault: <c>--</c> on the command line.</param>
    public IReadOnlyList<Fault> Check(string prefix = "")
    {
        if (CheckTotals(prefix) is [_, ..] unsound)
            return unsound;
        if (Retired.Count > 0)
            return Live().Check(prefix);
        List<Fault> faults = [];
        void Require(bool condition, string field, string problem, string remedy) =>
            faults.AddRange(condition ? [] : [new Fault(prefix + field, problem, remedy)]);
        void RequireWithin(int? value, string field, int least, int most) =>
            Require(!(value < least
                || value > most), field, $"{prefix}{field} is {value}.", $"Give a whole number from {least} to {most}.");

        Require(Variables.Count <= MostVariables && (AddNew || Variables.Count > 0), "variables",
            $"There are {Variables.Count} variables.", $"Give 1 to {MostVariables}.");
        Require(!Variables.Any(string.IsNullOrWhiteSpace)
            && Variables.Distinct().Count() == Variables.Count, "variables", "A name is blank or repeated.", "Name each variable once.");
        Require(Variables.All(name => name.Length <= LongestName), "variables", $"A name is over {LongestName} characters long.", "Shorten it.");
        Require(HasSoundQuantiles, "quantiles", "The quantiles are out of range, repeated or too many.",
            $"Give up to {MostQuantiles} different ones from 0.001 to 0.999, in ascending order.");
        long perStep = (long)Math.Clamp(Variables.Count, 1, MostVariables) * Math.Clamp(Quantiles.Count, 1, MostQuantiles);
        Require(perStep <= MostCells, "quantiles", $"That makes {perStep} values for each step.", $"Give at most {MostCells}.");
        RequireWithin(Horizon, "horizon", 1, (int)Math.Clamp(MostCells / perStep, 1, ModelLimits.Horizon));
        long mostRivals = Math.Min(MostRivals, MostRivalValues / Math.Max(1, (long)Variables.Count * Horizon));
        Require(Rivals.Count <= mostRivals, "rivals", $"There are {Rivals.Count} rivals.",
            $"Give at most {mostRivals} for so many variables and steps.");
        Require(!Rivals.Any(string.IsNullOrWhiteSpace) && Rivals.Distinct().Count() == Rivals.Count,
            "rivals", "A rival's name is blank or repeated.", "Name each rival once.");

        // Limits and caps may be set for variables that have yet to come.
        string[] Named(IEnumerable<string>? keys) => [.. Variables, .. AddNew ? keys ?? [] : []];
        faults.AddRange(CheckKnown(prefix).Concat(Limits?.Check(Named(Limits.Min.Keys.Concat(Limits.Max.Keys)), prefix) ?? []));
        faults.AddRange(Cap is null ? [] : ByVariable.Check(Cap.Keys, Named(Cap.Keys), prefix + "cap"));
        RequireWithin(Delay, "delay", 0, ModelLimits.Context);
        RequireWithin(Season, "season", 1, ModelLimits.Context);
        RequireWithin(ExpireAfter, "expireAfter", 1, ModelLimits.Context);
        Require(Tolerance is >= 1e-6 and <= 100, "tolerance", $"{prefix}tolerance is out of range.",
            "Give a share above 0, such as 0.05 for at most 5% more loss.");
        Require(TimeZone is null || Frequency != "step", "timezone", "Steps without times have no time zone.", "Leave it out.");
        try
        {
            TimeGrid.CheckFrequency(Frequency, prefix + "frequency");
            if (TimeZone is not null)
                TimeZones.Find(TimeZone, prefix + "timezone");
        }
        catch (InputException fault)
        {
            faults.AddRange(fault.Faults);
        }

        return faults;
    }

    private IReadOnlyList<Fault> CheckTotals(string prefix)
    {
        try
        {
            return Totals is not null
                && Hierarchy.Of(Totals, Variables, prefix + "totals").Order.Except(Variables).FirstOrDefault() is { } stranger
                ? [new Fault(prefix + "totals", $"The total '{stranger}' is not among the variables.", "Add it to them.")]
                : [];
        }
        catch (InputException fault)
        {
            return fault.Faults;
        }
    }

    private IEnumerable<Fault> CheckKnown(string prefix)
    {
        string field = $"{prefix}known";
        long most = Math.Min(KnownSpec.MostInputs, MostKnownValues / Math.Max(1, (long)Variables.Count * Horizon));
        if (Known.Count > most)
            yield return new Fault(
                field, $"There are {Known.Count} known inputs.", $"Give at most {most} for so many variables and steps.");
        else if (Known.Any(string.IsNullOrWhiteSpace) || Known.Distinct().Count() < Known.Count)
            yield return new Fault(field, "A known input's name is blank or repeated.", "Name each input once.");
        else if (Variables.FirstOrDefault(name => KnownName.Parse(name, Known) is not null) is { } both)
            yield return new Fault(field, $"'{both}' is both a variable and a known input.", "What is known ahead needs no forecast.");
        foreach (Fault fault in Holidays is not null && Frequency == "step"
            ? HolidayCalendar.Check(new StepGrid(), $"{prefix}holidays")
            : [])
            yield return fault;
    }

    /// <summary>Whether a model, such as a newly promoted version, can make this stream's forecasts.</summary>
    public bool Suits(ModelSpec model) =>
        !model.IsPanel && model.Horizon == Horizon && model.Delay == Delay && model.Grid.Frequency == Frequency
            && Quantiles.Count == 0 && !Variables.Except(Retired).Except(Totals?.Keys ?? []).Except(model.TargetNames()).Any();
}
