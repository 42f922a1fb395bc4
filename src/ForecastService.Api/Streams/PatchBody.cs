using ForecastService.Core.Correction;
using ForecastService.Core.Streams;

namespace ForecastService.Api.Streams;

/// <summary>A change to a running stream. What it does not name is untouched, and open forecasts keep their holds.</summary>
internal sealed record PatchBody
{
    /// <summary>New variables, or retired ones, which resume their totals and budget.</summary>
    public IReadOnlyList<string>? Add { get; init; }

    /// <summary>Variables to forecast no longer. They keep their totals and budget, and their actuals still settle what is open.</summary>
    public IReadOnlyList<string>? Retire { get; init; }

    /// <summary>Variables that forget what they have learnt, and keep their totals and budget.</summary>
    public IReadOnlyList<string>? Relearn { get; init; }

    /// <summary>True serves the baseline while the stream goes on learning, and false resumes.</summary>
    public bool? Paused { get; init; }

    /// <summary>In place of the stream's caps; {} lifts them.</summary>
    public IReadOnlyDictionary<string, CorrectionCap>? Cap { get; init; }

    /// <summary>In place of the stream's lower limits; {} lifts them.</summary>
    public IReadOnlyDictionary<string, double>? Min { get; init; }

    /// <summary>In place of the stream's upper limits; {} lifts them.</summary>
    public IReadOnlyDictionary<string, double>? Max { get; init; }

    /// <summary>In place of the stream's rivals; [] drops them.</summary>
    public IReadOnlyList<string>? Rivals { get; init; }

    /// <summary>A lower tolerance, for forecasts from now on.</summary>
    public double? Tolerance { get; init; }

    /// <summary>The totals that it names get these parts. One without parts is retired.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Totals { get; init; }

    public static PatchBody Read(ISettingFields fields) => new()
    {
        Add = fields.Texts("add"),
        Retire = fields.Texts("retire"),
        Relearn = fields.Texts("relearn"),
        Paused = fields.Truth("paused"),
        Cap = StreamBody.ReadCaps(fields),
        Min = fields.NamedNumbers("min"),
        Max = fields.NamedNumbers("max"),
        Rivals = fields.Texts("rivals"),
        Tolerance = fields.Number("tolerance"),
        Totals = fields.NamedLists("totals"),
    };

    public StreamChange ToChange() => new()
    {
        Add = Add ?? [],
        Retire = Retire ?? [],
        Relearn = Relearn ?? [],
        Paused = Paused,
        Cap = Cap,
        Min = Min,
        Max = Max,
        Rivals = Rivals,
        Tolerance = Tolerance,
        Totals = Totals,
    };
}
