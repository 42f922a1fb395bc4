using ForecastService.Core.Correction;
using ForecastService.Core.Scoring;
using ForecastService.Core.Streams;
using ForecastService.Data.Options;

namespace ForecastService.UseCases.Replays;

/// <summary>What <c>replay</c>, <c>correct</c> and <c>backfill</c> take as flags, and their routes as query parameters.</summary>
public sealed record ReplayOptions(LogOptions Log, KnownOptions Known, ScoredRange Range)
{
    public static IReadOnlyList<OptionInfo> All { get; } =
    [
        new("horizon", OptionKind.Whole, "H", "Steps in each of your forecasts. [default: the longest in a log]"),
        new("season", OptionKind.Whole, "STEPS", "Steps in a season. [default: from the frequency]"),
        new("tolerance", OptionKind.Real, "0.05",
            "The most that a variable's loss may exceed the baseline's, as a share. [default: 0.05]"),
        LossOption.Info,
        new("cap", OptionKind.Texts, "5%|200",
            "The most that a correction may be: a share of your forecast, or an amount; COLUMN=V for one variable. Repeat it for more."),
        OptionInfo.Switch("add-new", "Let the stream add the series that later forecasts bring."),
        LevelOption.Info,
        .. ScoredRange.Options,
        .. KnownOptions.All,
        .. LogOptions.All,
    ];

    /// <summary>Wherever there is history.</summary>
    public static OptionInfo CreditOption { get; } = OptionInfo.Choice(
        "credit", ["true", "false"],
        "False starts the balance at zero, so that the bound holds for live forecasts by themselves. [default: true]");

    /// <summary>Where the stream is made for the one file.</summary>
    public static IReadOnlyList<OptionInfo> ForReplay { get; } =
    [
        new("live-from", OptionKind.Text, "TIME", "Take the forecasts that start earlier as history, and score and write only the rest."),
        CreditOption,
        .. All,
    ];

    public int? Horizon { get; init; }

    public int? Season { get; init; }

    public double? Tolerance { get; init; }

    public Loss? Loss { get; init; }

    public IReadOnlyList<string> Cap { get; init; } = [];

    public bool? AddNew { get; init; }

    public IReadOnlyList<decimal> Levels { get; init; } = [];

    public string? LiveFrom { get; init; }

    public bool? Credit { get; init; }

    public static ReplayOptions Read(OptionValues values) => new(
        LogOptions.Read(values), KnownOptions.Read(values), ScoredRange.Read(values))
    {
        Horizon = values.Whole("horizon"),
        Season = values.Whole("season"),
        Tolerance = values.Real("tolerance"),
        Loss = LossOption.Read(values),
        Cap = values.Texts("cap"),
        AddNew = values.Flag("add-new"),
        Levels = LevelOption.Read(values),
        LiveFrom = values.Text("live-from"),
        Credit = values.Flag(CreditOption.Name),
    };

    /// <summary>The same for a file whose latest forecasts are to be corrected.</summary>
    public ReplayOptions ForLatest() => this with { Log = Log with { Reading = Log.Reading with { IsLatest = true } } };

    /// <param name="variables">Null if they are not known yet.</param>
    /// <returns>Null if none is given.</returns>
    public Dictionary<string, CorrectionCap>? Caps(IReadOnlyList<string>? variables) => Cap.Count == 0
        ? null
        : new PerVariable(variables, [.. Log.Pairs.Select(pair => pair.Actual)])
            .Read("--cap", Cap, CorrectionCap.Parse, "cap", $"Give {CorrectionCap.Forms}, or COLUMN=5%.");

    /// <summary>The settings, with those that these options give.</summary>
    public StreamSettings Over(StreamSettings settings) => settings with
    {
        Season = Season ?? settings.Season,
        Tolerance = Tolerance ?? settings.Tolerance,
        Loss = Loss ?? settings.Loss,
        Cap = Caps(settings.Variables) ?? settings.Cap,
        AddNew = AddNew ?? settings.AddNew,
    };
}
