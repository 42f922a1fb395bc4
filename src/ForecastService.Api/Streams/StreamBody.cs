using System.Text.Json.Serialization;
using ForecastService.Core.Correction;
using ForecastService.Core.Models;
using ForecastService.Core.Streams;
using ForecastService.Data.KnownAhead;

namespace ForecastService.Api.Streams;

/// <summary>A stream's settings: a model, or variables, horizon and frequency.</summary>
public sealed record StreamBody
{
    /// <summary>
    /// The model whose live version makes the baseline or the first proposals. It supplies whatever is left out here.
    /// </summary>
    public string? Model { get; init; }

    public IReadOnlyList<string>? Variables { get; init; }

    public int? Horizon { get; init; }

    /// <summary>An ISO 8601 duration, 'business-day' or 'step'.</summary>
    public string? Frequency { get; init; }

    /// <summary>The steps whose actuals are still unknown just before a forecast's first step.</summary>
    public int? Delay { get; init; }

    /// <summary>The steps in a cycle; by default, the frequency's.</summary>
    public int? Season { get; init; }

    /// <summary>Each variable's total loss stays within 1 + tolerance times the baseline's. The default is 0.05.</summary>
    public double? Tolerance { get; init; }

    /// <summary>'mse', 'mae', or a quantile such as 'quantile:0.75', where a shortfall costs three times a surplus.</summary>
    public string? Loss { get; init; }

    /// <summary>The steps for which an actual may be late, or revised.</summary>
    public int? ExpireAfter { get; init; }

    /// <summary>The names of other forecasts that requests may carry, to be weighed against your own.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Rivals { get; init; }

    /// <summary>The names of inputs whose values requests give for the horizon, under 'future'.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Known { get; init; }

    /// <summary>The holidays to learn from: a code such as 'US' or 'DE-BY', dates, or both, as in 'DE,2024-12-24'.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Holidays { get; init; }

    /// <summary>By variable, or '*' for all: the least that forecasts and intervals may be.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, double>? Min { get; init; }

    /// <summary>Likewise, the most.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, double>? Max { get; init; }

    /// <summary>The zone of its clock, such as 'Europe/Berlin', so that days and holidays follow daylight saving.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Timezone { get; init; }

    /// <summary>Whether a variable that a request brings joins the stream.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public bool? AddNew { get; init; }

    /// <summary>The most that a correction may be: '5%' of the baseline or an amount, for all variables or by variable.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, CorrectionCap>? Cap { get; init; }

    /// <summary>The quantiles that each forecast has, such as [0.1, 0.5, 0.9]. Requests then give 'quantiles' for 'baseline'.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<double>? Quantiles { get; init; }

    /// <summary>Each total's parts, which are variables or other totals. A total need not be among 'variables'.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Totals { get; init; }

    internal static StreamBody Read(ISettingFields fields) => new()
    {
        Model = fields.Text("model"),
        Variables = fields.Texts("variables"),
        Horizon = fields.Whole("horizon"),
        Frequency = fields.Text("frequency"),
        Delay = fields.Whole("delay"),
        Season = fields.Whole("season"),
        Tolerance = fields.Number("tolerance"),
        Loss = fields.Text("loss"),
        ExpireAfter = fields.Whole("expireAfter"),
        Rivals = fields.Texts("rivals"),
        Known = fields.Texts("known"),
        Holidays = fields.Text("holidays"),
        Min = fields.NamedNumbers("min"),
        Max = fields.NamedNumbers("max"),
        Timezone = fields.Text("timezone"),
        AddNew = fields.Truth("addNew"),
        Cap = ReadCaps(fields),
        Quantiles = fields.Numbers("quantiles"),
        Totals = fields.NamedLists("totals"),
    };

    internal static Dictionary<string, CorrectionCap>? ReadCaps(ISettingFields fields)
    {
        CorrectionCap Read(string text)
        {
            CorrectionCap? cap = CorrectionCap.Parse(text);
            if (cap is null)
                fields.Faults.Add(new Fault("cap", $"'{text}' is no cap.", $"Give {CorrectionCap.Forms}."));
            return cap ?? default;
        }

        return fields.NamedTexts("cap", StatedLimits.All)?.OrderBy(cap => cap.Key, StringComparer.Ordinal)
            .ToDictionary(cap => cap.Key, cap => Read(cap.Value));
    }

    internal static StreamBody Of(string? model, StreamSettings settings) => new()
    {
        Model = model,
        Variables = settings.Variables,
        Horizon = settings.Horizon,
        Frequency = settings.Frequency,
        Delay = settings.Delay,
        Season = settings.Season,
        Tolerance = settings.Tolerance,
        Loss = settings.Loss.Name,
        ExpireAfter = settings.ExpireAfter,
        Rivals = settings.Rivals.Count > 0 ? settings.Rivals : null,
        Known = settings.Known.Count > 0 ? settings.Known : null,
        Holidays = settings.Holidays?.Source,
        Timezone = settings.TimeZone,
        Min = settings.Limits?.Min is { Count: > 0 } min ? min : null,
        Max = settings.Limits?.Max is { Count: > 0 } max ? max : null,
        AddNew = settings.AddNew ? true : null,
        Cap = settings.Cap,
        Quantiles = settings.Quantiles.Count > 0 ? settings.Quantiles : null,
        Totals = settings.Totals,
    };

    /// <summary>What is missing without a model gets a stand-in, so that the rest can still be checked.</summary>
    internal StreamSettings Resolve(ModelSpec? model)
    {
        StreamSettings given = model is null
            ? new StreamSettings { Variables = ["none"], Horizon = 1, Frequency = "step" }
            : StreamSettings.For(model);
        IReadOnlyList<string> variables = Variables ?? given.Variables;
        return given with
        {
            Variables = [.. variables, .. Totals?.Keys.Except(variables) ?? []],
            Horizon = Horizon ?? given.Horizon,
            Frequency = Frequency ?? given.Frequency,
            Delay = Delay ?? given.Delay,
            Season = Season ?? given.Season,
            Tolerance = Tolerance ?? given.Tolerance,
            Loss = Core.Scoring.Loss.Parse(Loss ?? "") ?? given.Loss,
            ExpireAfter = ExpireAfter,
            TimeZone = Timezone,
            Rivals = Rivals ?? [],
            Known = Known ?? given.Known,
            Holidays = Holidays is null || Holidays == given.Holidays?.Source ? given.Holidays : HolidayList.Read(Holidays, "holidays"),
            Limits = StatedLimits.Of(Min, Max, given.Limits?.Only(variables)),
            AddNew = AddNew ?? false,
            Cap = Cap is { Count: > 0 } ? Cap : null,
            Quantiles = [.. Quantiles?.Order().ToArray() ?? []],
            Totals = Totals is { Count: > 0 } ? Totals : null,
        };
    }
}
