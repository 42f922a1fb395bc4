using System.Globalization;
using System.Text.Json.Serialization;
using ForecastService.Api.Hosting;
using ForecastService.Core.Forecasts;
using ForecastService.Core.Streams;
using Table = System.Collections.Generic.IReadOnlyDictionary<string, double[]>;

namespace ForecastService.Api.Forecasts;

/// <summary>A window to forecast from, in your own units.</summary>
/// <param name="Series">The values of each variable, oldest first, with null for a gap. More history than needed is fine.</param>
/// <param name="End">The time of the last value.</param>
/// <param name="Start">The first time to forecast, where a delay lies between it and the end.</param>
/// <param name="Level">Interval levels, in percent.</param>
/// <param name="Baseline">Your own forecast, to be corrected: one horizon of values for each variable.</param>
/// <param name="PastBaseline">Your latest forecast for each time of the series. A stream remembers it instead.</param>
/// <param name="Rivals">Other forecasts of the same steps, by rival and then by variable. Any may be missing.</param>
/// <param name="Replace">In a stream: take back the forecast with the same start, if none of its actuals has come.</param>
/// <param name="Future">
/// One horizon of values for each known input, whose past is in the series. In JSON they may be true and false, or words.
/// </param>
/// <param name="Quantiles">In a stream of quantiles, in place of the baseline: your forecasts by quantile, such as '0.9', then by variable.</param>
/// <param name="Locked">The values to serve unchanged: by variable, true for all its steps, or true or false for each.</param>
internal sealed record ForecastBody(
    Table Series,
    string? End,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Start = null,
    IReadOnlyList<decimal>? Level = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] Table? Baseline = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] Table? PastBaseline = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] IReadOnlyDictionary<string, Table>? Rivals = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] bool Replace = false,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] Table? Future = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] IReadOnlyDictionary<string, Table>? Quantiles = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] Table? Locked = null)
{
    private const int MostQuantiles = 100;

    public static ForecastBody Of(ForecastRequest request) =>
        new(request.Series, request.End, request.Start, request.Levels, request.Baseline,
            request.PastBaseline, request.Rivals, request.Replace)
        {
            Future = request.Future,
        };

    /// <summary>Every protocol's window is read here.</summary>
    public static ForecastInput Read(IWindowFields fields, int mostVariables)
    {
        ForecastRequest request = ReadActuals(fields, mostVariables).Request with
        {
            Start = fields.Time("start"),
            Levels = fields.Levels("level"),
            Baseline = fields.Table("baseline", mostVariables),
            PastBaseline = fields.Table("pastBaseline", mostVariables),
            Rivals = fields.Tables("rivals", StreamSettings.MostRivals, mostVariables),
            Replace = fields.Flag("replace"),
            Future = fields.Table("future", mostVariables),
            Quantiles = ReadQuantiles(fields, mostVariables),
            Locked = fields.Marks("locked", mostVariables),
        };
        return new ForecastInput(request, fields.Faults);
    }

    public static ForecastInput ReadActuals(IWindowFields fields, int mostVariables) =>
        new(
            new ForecastRequest { Series = fields.Table("series", mostVariables) ?? [], End = fields.Time("end") },
            fields.Faults);

    public static ForecastInput Parse(ReadOnlyMemory<byte> body, int mostVariables)
    {
        RequestMemory.ClaimForJson(body.Span);
        try
        {
            if (PlainSeries.Lift(body.Span, mostVariables) is var (series, remainder))
            {
                ForecastInput rest = JsonFields.Parse(remainder, ReadJson);
                return rest with { Request = rest.Request with { Series = series } };
            }
        }
        catch (InputException)
        {
            // The full reader says where in the whole body the fault lies.
        }
        return JsonFields.Parse(body, ReadJson);

        ForecastInput ReadJson(JsonFields json) => json.ReadAll(fields => Read(fields, mostVariables));
    }

    private static Dictionary<double, Table>? ReadQuantiles(IWindowFields fields, int mostVariables)
    {
        if (fields.Tables("quantiles", MostQuantiles, mostVariables) is not { } tables)
            return null;

        Dictionary<double, Table> quantiles = [];
        foreach (var (name, table) in tables)
        {
            if (!double.TryParse(name, NumberStyles.Float, CultureInfo.InvariantCulture, out double level) || level is not (> 0 and < 1))
                fields.Faults.Add(new Fault("quantiles", $"'{name}' is no quantile.", "Name each by a number between 0 and 1, such as '0.9'."));
            else if (!quantiles.TryAdd(level, table))
                fields.Faults.Add(new Fault("quantiles", $"The quantile {name} is there twice.", "Give each once."));
        }

        return quantiles;
    }
}
